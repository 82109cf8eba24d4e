"""What could mislead a reader of the scores."""

import unicodedata
from collections.abc import Iterator, Mapping

from clustscore.support.arrays import Array
from clustscore.support.wording import amount, listing, plural, quoted, suggestion
from clustscore.table.counts import Counts
from clustscore.table.labels import Label, is_among

_RULES = {
    "ignore": "Left out {points} with the ignored reference label {label}.",
    "missing reference": "Left out {points} with no reference label.",
    "missing predicted": "Left out {points} with no predicted label.",
    "missing as noise": "Counted {points} with no predicted label as unassigned.",
    "noise": "Counted {points} with the noise label {label} as unassigned.",
    "drop noise": "Left out {points} that had no predicted cluster, which flatters the scores.",
}
_LOOKS_MISSING = ["", "nan", "NaN", "None", "<NA>"]
_LARGE_GAP = 0.15
_MOST_TEXTS = 200_000


def notes_on(table: Counts, scores: Mapping[str, float]) -> Iterator[str]:
    yield from _on_rules(table)
    yield from _on_shape(table, scores)
    for side, labels in zip(("reference", "predicted"), table.clusters, strict=True):
        if labels.dtype == object:
            yield from _on_spelling(side, labels)


def _on_rules(table: Counts) -> Iterator[str]:
    for (rule, label), points in table.touched.items():
        if points:
            yield _RULES[rule].format(points=plural(points, "point"), label=quoted(label))
        elif rule in ("ignore", "noise"):
            labels = (table.rows if rule == "ignore" else table.columns)[:1000].tolist()
            if str(label).lstrip("-").isdigit():
                # A number that merely looks alike is another cluster, not a slip of the keys.
                labels = [other for other in labels if str(other) == str(label)]
            hint = suggestion(label, labels)
            left = " in the points left" if rule == "noise" and any(table.touched.values()) else ""
            absent = f"The {rule} label {quoted(label)} never occurs{left}"
            yield f"{absent}, so it changed nothing.{hint}"
    if table.noise is None and (minus_one := is_among(table.columns, [-1, "-1"])).any():
        label = table.columns[minus_one].tolist()[0]
        yield (
            f"The predicted label -1 ({plural(table.column_sums[minus_one].sum(), 'point')}) is "
            f"scored as a cluster. If it means unassigned, pass noise={label!r}."
        )


def _on_shape(table: Counts, scores: Mapping[str, float]) -> Iterator[str]:
    k, k_predicted = table.cells.k_reference, table.cells.k_predicted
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
    if len(odd := labels[is_among(labels, _LOOKS_MISSING)]):
        yield f"The {side} label {quoted(odd[0])} is text, so it is a cluster and not missing."
    if len(labels) > _MOST_TEXTS:
        yield f"The {side} labels are too many to check for near-identical spellings."
        return
    first_of: dict[str, Label] = {}
    alike = []
    for label in labels.tolist():
        first = first_of.setdefault(
            unicodedata.normalize("NFKC", str(label)).casefold().strip(), label
        )
        if first is not label:
            alike.append(f"{first!a} and {label!a}")
    if alike:
        yield (
            f"Some {side} labels differ only in case, spacing, type or Unicode form, and count as "
            f"different clusters: {listing(alike, most=3)}."
        )
