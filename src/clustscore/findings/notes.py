"""What could mislead a reader of the scores."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from clustscore.counting.pins import is_tied
from clustscore.findings.groups import notes_on_groups, pooled_only
from clustscore.findings.objects import leads_with_objects
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import degenerate, points_for, sees_mentions
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array
from clustscore.support.terms import either, option
from clustscore.support.wording import (
    Doubt,
    Note,
    amount,
    listing,
    plural,
    points_in,
    quoted,
    suggestion,
)
from clustscore.table.covers import SetTable
from clustscore.table.labels import Label, is_among
from clustscore.table.sides import SetSide, Side
from clustscore.table.table import Table
from clustscore.views.mentions import Mentions
from clustscore.views.partitions import Partitions

_RULES = {
    "ignore": "Left out {points} with the ignored reference label {label}.",
    "missing reference": "Left out {points} with no reference label.",
    "missing predicted": "Left out {points} with no predicted label.",
    "missing as noise": "Counted {points} with no predicted label as unassigned.",
    "missing group": "Left out {points} with no group.",
    "noise": "Counted {points} with the noise label {label} as unassigned.",
    "drop noise": "Left out {points} that had no predicted cluster, which flatters the scores.",
    "known": "Left out {points} with a known label, and pinned the matching of those.",
    "background": "Left out {points} in the background of both sides.",
    "reference singletons": "The reference's singletons are background: {points}.",
    "predicted singletons": "The prediction's singletons are background: {points}.",
    "missed": "Missed: {points} in a reference {noun} and in no predicted one.",
    "spurious": "Spurious: {points} in a predicted {noun} and in no reference one.",
}
# In a report on objects, nearly every pair of images has these.
_TALLIES_OF_PIXELS = "background", "missed", "spurious"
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
    yield from _on_rules(table, indices)
    yield from map(Note, _on_table(table, indices, scores))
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


def _on_table(
    table: Table, indices: Sequence[Declaration], scores: Mapping[str, float]
) -> Iterator[str]:
    yield from _on_absent_background(table)
    yield from _on_minus_one(table)
    yield from _on_pins(table)
    if isinstance(table, SetTable):
        yield from _on_sets(table, table.reference, "reference")
        yield from _on_sets(table, table.predicted, "prediction")
    if any(index.family == "coreference" for index in indices):
        yield _on_singletons(table)
    yield from _on_links(table, scores)
    if not all(map(sees_mentions, indices)) and table.facts.points != "mentions":
        yield from _on_shape(table, scores)
    yield from notes_on_groups(table)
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


def _points(table: Table, total: float) -> str:
    if table.facts.weights_as or not table.facts.points:
        return points_in(total, weighted=bool(table.facts.weights_as))
    return plural(total, table.facts.points.removesuffix("s"))


def _on_rules(table: Table, indices: Sequence[Declaration]) -> Iterator[Note]:
    noun = "object" if points_for(*indices) == "pixels" else "cluster"
    touched = table.facts.touched
    for (rule, label), points in touched.items():
        if points:
            text = _RULES[rule].format(
                points=_points(table, points), label=quoted(label), noun=noun
            )
            yield Note(text, is_routine=leads_with_objects(indices) and rule in _TALLIES_OF_PIXELS)
        elif rule == "ignore":
            yield Note(_never_occurs(rule, label, table.reference))
        elif rule == "noise":
            where = " in the points left" if any(touched.values()) else ""
            yield Note(_never_occurs(rule, label, table.predicted, where))


def _never_occurs(rule: str, label: Label, side: Side, where: str = "") -> str:
    note = f"The {rule} label {quoted(label)} never occurs{where}, so it changed nothing."
    # A number that merely looks alike is another cluster, not a slip of the keys.
    if str(label).lstrip("-").isdigit():
        return note
    return note + suggestion(label, side.labels[:1000].tolist())


def _on_absent_background(table: Table) -> Iterator[str]:
    background = table.predicted.background
    if not table.has_background or background is None or not table.facts.touched:
        return
    for (_, label), points in table.facts.touched.items():
        if points and str(label) == str(background):
            return
    yield f"The background label {quoted(background)} never occurs, so it changed nothing."


def _on_minus_one(table: Table) -> Iterator[str]:
    side = table.predicted
    if side.noise is not None:
        return
    minus_one = [label for label in (-1, "-1") if label != side.background]
    found = side.having(minus_one)
    if found.any():
        label = side.labels[is_among(side.labels, minus_one)].tolist()[0]
        flag = either(f"noise={label!r}", "--noise -1")
        yield (
            f"The predicted label -1 ({_points(table, side.sums[found].sum())}) is scored as a "
            f"cluster. If it means unassigned, pass {flag}."
        )


def _on_pins(table: Table) -> Iterator[str]:
    if table.pins.pairs:
        yield f"The matching holds {plural(len(table.pins.pairs), 'pinned pair')}."
    if table.pins.known and is_tied(table.pins.known):
        yield (
            "The known points fit several matchings equally well, so the one that suits the other "
            f"points best was pinned. Choose another with {option('pinned')}."
        )


def _on_sets(table: Table, side: SetSide, name: str) -> Iterator[str]:
    several = side.sums[side.set_sizes > 1].sum()
    none = side.sums[side.set_sizes == 0].sum()
    if table.overlap or none:
        yield (
            f"In the {name}, {amount(several)} of {_points(table, table.n)} "
            f"{'is' if several == 1 else 'are'} in several clusters, and {amount(none)} in none."
        )


def _on_singletons(table: Table) -> str:
    if table.facts.dropped_singletons:
        return "Scored without singletons, as most coreference results are published."
    return (
        "Scored with singletons. Most coreference results are published without: pass "
        f"{option('singletons', 'drop')}."
    )


def _on_links(table: Table, scores: Mapping[str, float]) -> Iterator[str]:
    if "conll" in scores and not any(key.startswith("muc") for key in scores):
        cells = Mentions.of(table).cells
        if cells.n == cells.k_reference or cells.column_sums.sum() == cells.k_predicted:
            yield "One side has no links, so MUC, a third of conll, is 0 by convention."


def _on_shape(table: Table, scores: Mapping[str, float]) -> Iterator[str]:
    if table.overlap and not scores.keys() & {"nca", "ca", "acc"}:
        return
    k, k_predicted = Partitions.of(table).cells.shape
    if k_predicted > k:
        cost = " Points in unmatched clusters count as errors, so NCA can fall below 0."
        yield (
            f"There are more predicted clusters than reference ones ({amount(k_predicted)} against "
            f"{amount(k)}).{cost if 'nca' in scores else ''}"
        )
    elif k_predicted < k:
        yield (
            f"There are fewer predicted clusters than reference ones ({amount(k_predicted)} "
            f"against {amount(k)}), so at least {plural(k - k_predicted, 'reference cluster')} "
            "can have no match."
        )
    if scores.get("nca", 0) < 0 and k > 1:
        yield "NCA is below 0: the matched clusters hold less than an even spread would give them."
    elif scores.get("ari", -1) - scores.get("nca", 1) > _LARGE_GAP and k_predicted <= k:
        yield "ARI is well above NCA: it follows the large clusters, and small ones fare worse."


def _on_spelling(side: str, labels: Array) -> Iterator[str]:
    if labels.dtype != object and len(labels) and labels[0] == _R_MISSING_INTEGER:
        yield f"The {side} label {labels[0]} is how R stores NA, but it counts as a cluster."
    if labels.dtype != object or (len(labels) and isinstance(labels[0], tuple)):
        return
    if len(odd := labels[is_among(labels, _LOOKS_MISSING)]):
        yield f"The {side} label {quoted(odd[0])} is text, so it is a cluster and not missing."
    if len(odd := labels[is_among(labels, _NOT_NUMBERS)]):
        yield f"The {side} label {quoted(odd[0])} looks like an error, and counts as a cluster."
    if len(labels) > _MOST_TEXTS:
        yield f"The {side} labels are too many to check for near-identical spellings."
        return
    first_of: dict[str, Label] = {}
    alike: dict[str, list[str]] = {}
    for label in labels.tolist():
        plain = unicodedata.normalize("NFKC", str(label)).casefold().strip()
        first = first_of.setdefault(plain.strip(_PUNCTUATION) or plain, label)
        if first is not label and label is not None:
            alike.setdefault(_difference(first, label), []).append(f"{first!a} and {label!a}")
    for how, pairs in alike.items():
        yield (
            f"Some {side} labels differ only {how}, and count as different clusters: "
            f"{listing(pairs, most=3)}."
        )


def _difference(first: Label, second: Label) -> str:
    a, b = str(first), str(second)
    if a != b and a.strip() == b.strip():
        return "by spaces"
    if a != b and a.strip(_PUNCTUATION) == b.strip(_PUNCTUATION):
        return "by punctuation"
    return "in case, spacing, type or Unicode form"
