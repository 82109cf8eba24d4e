"""What could mislead a reader of the scores."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from clustscore.counting.doubts import doubts_on_types, labels_by_owner, split_by_type
from clustscore.counting.pins import is_tied
from clustscore.findings.groups import notes_on_groups, pooled_only
from clustscore.findings.rule_notes import notes_on_rules, points_text
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import degenerate, points_for, sees_mentions
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array
from clustscore.support.terms import either, option
from clustscore.support.wording import (
    Doubt,
    Gist,
    Note,
    amount,
    listing,
    plural,
    quoted,
)
from clustscore.table.covers import SetTable
from clustscore.table.labels import Label, is_among, look_of
from clustscore.table.meetings import are_equal
from clustscore.table.sides import SetSide
from clustscore.table.table import Table
from clustscore.views.mentions import Mentions
from clustscore.views.partitions import Partitions

_LOOKS_MISSING = ["", "nan", "NaN", "None", "NA", "<NA>"]
_NOT_NUMBERS = ["inf", "-inf", "Inf", "-Inf", "Infinity", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?"]
_NOT_NUMBERS += ["#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"]
_PUNCTUATION = ".,;:!?\"'`"
_R_MISSING_INTEGER = -(2**31)
_LARGE_GAP = 0.15
_MOST_TEXTS = 200_000


def notes_on(
    table: Table,
    values: Mapping[Declaration, float | None],
    left_out: Sequence[Declaration],
    on_repeats: str | None,
) -> Iterator[Note]:
    """`values` are what `scores_of` found, and `left_out` the indices that it passed over."""
    indices = list(values)
    scores = {index.key: value or 0.0 for index, value in values.items()}
    yield from map(Note, _on_masks(table, indices))
    yield from map(note_on_reading, table.facts.notes)
    if on_repeats:
        yield Note(on_repeats)
    yield from notes_on_rules(table, values)
    yield from _on_table(table, indices, scores)
    yield from map(Note, _on_indices(table, values, left_out))


def note_on_reading(text: str) -> Note:
    return Note(text, is_routine=not isinstance(text, Doubt))


def notes_on_volume(points: Points) -> Iterator[str]:
    """For arrays. A file has a note of its own on that."""
    if len(points.shape or ()) > 2 and points.groups is None and not points.facts.notes:
        yield (
            "The arrays are scored as one volume. If their first axis counts separate images, "
            "pass groups=np.indices(reference.shape)[0] and local_labels=True."
        )


def is_all_background(table: Table) -> bool:
    """Whether no point is left, and some were in the background of both sides."""
    touched = table.facts.touched
    return not table.n and any(touched[key] for key in touched if key[0] == "background")


def notes_on_blank(table: Table) -> Iterator[Note]:
    yield Note(
        "Both sides are all background, so nothing was missed and nothing is spurious. With "
        "nothing to score, every score is 0 by convention."
    )
    yield from map(note_on_reading, table.facts.notes)
    yield from notes_on_rules(table, {})


def notes_on_copy(table: Table) -> Iterator[str]:
    """For one of several predictions: a file of them often holds the reference too."""
    if isinstance(table, SetTable):
        is_equal = are_equal(table)
    else:
        is_equal = bool(Mentions.of(table).cells.is_identical(singletons=False))
    if is_equal and table.n:
        how = either("leave it out", "leave it out, by naming the other files, or columns with -p")
        yield (
            "This prediction groups the points exactly as the reference does. If it is only a copy "
            f"of that, {how}."
        )


def _on_table(
    table: Table, indices: Sequence[Declaration], scores: Mapping[str, float]
) -> Iterator[Note]:
    yield from map(Note, _on_pins(table))
    if isinstance(table, SetTable):
        yield from _on_sets(table, table.reference, "reference")
        yield from _on_sets(table, table.predicted, "prediction")
    if any(index.family == "coreference" for index in indices):
        yield Note(_on_singletons(table))
    yield from map(Note, _on_links(table, scores))
    if not all(map(sees_mentions, indices)) and table.facts.points != "mentions":
        yield from _on_shape(table, scores)
    yield from notes_on_groups(table, indices)
    yield from _on_types(table)
    yield from _on_spelling("reference", table.reference.labels)
    yield from _on_spelling("predicted", table.predicted.labels)


def _on_indices(
    table: Table, values: Mapping[Declaration, float | None], left_out: Sequence[Declaration]
) -> Iterator[str]:
    if left_out:
        yield f"Left out {_keys(left_out)}: {_why_left_out(table, left_out)}."
    if undefined := [index for index, value in values.items() if value is None]:
        yield degenerate(*undefined)
    if pooled := pooled_only(table, list(values)):
        yield f"The groups have no {_keys(pooled)}: that needs whole counts, and theirs are not."


def _keys(indices: Sequence[Declaration]) -> str:
    return ", ".join(index.key for index in indices)


def _why_left_out(table: Table, indices: Sequence[Declaration]) -> str:
    if table.overlap:
        return "they have no meaning where a point is in several clusters"
    if any(index.views.of(table).lacks_reference(index) for index in indices):
        return "they need a reference cluster, and no point is in one"
    return "they need whole counts here, which this table does not have"


def _on_masks(table: Table, indices: Sequence[Declaration]) -> Iterator[str]:
    """It goes before all others, as the scores then answer another question than was meant."""
    if table.facts.points != "pixels" or table.has_background:
        return
    if points_for(*indices) == "pixels":
        yield (
            "Every label is scored as an object. If one is the background, name it, as in "
            f"{option('background', 0)}."
        )
        return
    sides = table.reference, table.predicted
    if all(2 * side.sums[side.having([0])].sum() > table.n for side in sides):
        flags = either('background=0, indices="objects"', "--background 0 --index objects")
        yield (
            "Both images are mostly 0, which is scored as a cluster like any other. To score "
            f"objects on a background, pass {flags}."
        )


def _on_pins(table: Table) -> Iterator[str]:
    if table.pins.pairs:
        yield f"The matching holds {plural(len(table.pins.pairs), 'pinned pair')}."
    if table.pins.known and is_tied(table.pins.known):
        yield (
            "The known points fit several matchings equally well, so the one that suits the other "
            f"points best was pinned. Choose another with {option('pinned')}."
        )


def _on_sets(table: Table, side: SetSide, name: str) -> Iterator[Note]:
    several = side.sums[side.set_sizes > 1].sum()
    none = side.sums[side.set_sizes == 0].sum()
    if table.overlap or none:
        text = (
            f"In the {name}, {amount(several)} of {points_text(table, table.n)} "
            f"{'is' if several == 1 else 'are'} in several clusters, and {amount(none)} in none."
        )
        sentence = f"In the {name}, a point may be in several clusters, or in none."
        figure = f"{amount(several)} in several, {amount(none)} in none"
        yield Note(text, gist=Gist(("sets", name), sentence, figure))


def _on_singletons(table: Table) -> str:
    if table.facts.dropped_singletons:
        return "Scored without singletons, which is how most coreference results are published."
    return (
        "Scored with singletons. Most coreference results are published without: pass "
        f"{option('singletons', 'drop')}."
    )


def _on_links(table: Table, scores: Mapping[str, float]) -> Iterator[str]:
    if "conll" in scores and not any(key.startswith("muc") for key in scores):
        cells = Mentions.of(table).cells
        if cells.n == cells.k_reference or cells.column_sums.sum() == cells.k_predicted:
            yield "One side has no links, so MUC, a third of conll, is 0 by convention."


def _on_shape(table: Table, scores: Mapping[str, float]) -> Iterator[Note]:
    if table.overlap and not scores.keys() & {"nca", "ca", "acc"}:
        return
    k, k_predicted = Partitions.of(table).cells.shape
    counts = f"{amount(k_predicted)} against {amount(k)}"
    if k_predicted > k:
        more = "There are more predicted clusters than reference ones"
        cost = " Points in unmatched clusters count as errors, so NCA can fall below 0."
        cost = cost if "nca" in scores else ""
        yield Note(f"{more} ({counts}).{cost}", gist=Gist(("more",), f"{more}.{cost}", counts))
    elif k_predicted < k:
        fewer = "There are fewer predicted clusters than reference ones"
        left = plural(k - k_predicted, "reference cluster")
        gist = Gist(("fewer",), f"{fewer}, so some of those can have no match.", counts)
        yield Note(f"{fewer} ({counts}), so at least {left} can have no match.", gist=gist)
    yield from (_on_nca(scores, k, k_predicted))


def _on_nca(scores: Mapping[str, float], k: int, k_predicted: int) -> Iterator[Note]:
    if scores.get("nca", 0) < 0 and k > 1:
        text = (
            "NCA is below 0: so many points lie outside their matched cluster that putting all "
            "points in one cluster would score higher."
        )
        yield Note(text, gist=Gist(("below 0",), text, ""))
    elif scores.get("ari", -1) - scores.get("nca", 1) > _LARGE_GAP and k_predicted <= k:
        text = (
            "ARI is well above NCA. ARI is driven by the large classes, while NCA counts every "
            "class equally."
        )
        yield Note(text, gist=Gist(("above nca",), text, ""))


def _on_types(table: Table) -> Iterator[Note]:
    for whose, labels in labels_by_owner(table).items():
        for doubt in doubts_on_types(whose, labels):
            sentence = f"Some labels of {whose} differ only in type, and count as different."
            example, *_ = split_by_type(labels)
            yield Note(str(doubt), gist=Gist(("types", whose), sentence, example))


def _on_spelling(side: str, labels: Array) -> Iterator[Note]:
    if labels.dtype != object and len(labels) and labels[0] == _R_MISSING_INTEGER:
        yield Note(f"The {side} label {labels[0]} is how R stores NA, but it counts as a cluster.")
    if labels.dtype != object or (len(labels) and isinstance(labels[0], tuple)):
        return
    if len(odd := labels[is_among(labels, _LOOKS_MISSING)]):
        yield _on_label(side, odd[0], "is text, so it is a cluster and not missing")
    if len(odd := labels[is_among(labels, _NOT_NUMBERS)]):
        yield _on_label(side, odd[0], "looks like an error, and counts as a cluster")
    if len(labels) > _MOST_TEXTS:
        yield Note(f"The {side} labels are too many to check for near-identical spellings.")
        return
    first_of: dict[str, Label] = {}
    alike: dict[str, list[str]] = {}
    for label in labels.tolist():
        plain = unicodedata.normalize("NFKC", str(label)).casefold().strip()
        first = first_of.setdefault(plain.strip(_PUNCTUATION) or plain, label)
        if first is not label and label is not None and not _differ_in_type_only(first, label):
            alike.setdefault(_difference(first, label), []).append(f"{first!a} and {label!a}")
    for how, pairs in alike.items():
        fault = f"Some {side} labels differ only {how}, and count as different clusters"
        gist = Gist(("spelling", side, how), f"{fault}.", listing(pairs, most=1))
        yield Note(f"{fault}: {listing(pairs, most=3)}.", gist=gist)


def _on_label(side: str, label: Label, fault: str) -> Note:
    gist = Gist(("label", side, fault), f"A {side} label {fault}.", quoted(label))
    return Note(f"The {side} label {quoted(label)} {fault}.", gist=gist)


def _differ_in_type_only(first: Label, second: Label) -> bool:
    return type(first) is not type(second) and look_of(first) == look_of(second)


def _difference(first: Label, second: Label) -> str:
    a, b = str(first), str(second)
    if a != b and a.strip() == b.strip():
        return "by spaces"
    if a != b and a.strip(_PUNCTUATION) == b.strip(_PUNCTUATION):
        return "by punctuation"
    return "in case, spacing, type or Unicode form"
