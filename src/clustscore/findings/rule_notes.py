"""What the rules did to the points, and what they may have been meant to do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from clustscore.findings.thresholds import leads_with_objects
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import evaluate, points_for, sees_mentions
from clustscore.support.terms import either
from clustscore.support.wording import Gist, Note, listing, plural, points_in, quoted, suggestion
from clustscore.table.labels import Label, is_among
from clustscore.table.sides import Side
from clustscore.table.table import Table

_RULES = {
    "ignore": "Left out {points} with the ignored reference {labels}.",
    "missing reference": "Left out {points} with no reference label.",
    "missing predicted": "Left out {points} with no predicted label.",
    "missing as noise": "Counted {points} with no predicted label as unassigned.",
    "missing group": "Left out {points} with no group.",
    "noise": "Counted {points} with the noise {labels} as unassigned.",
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
_MOST_SUGGESTED = 5
# A smaller rise does not show in a report.
_LEAST_RISE = 0.001


def notes_on_rules(table: Table, values: Mapping[Declaration, float | None]) -> Iterator[Note]:
    yield from _on_touched(table, list(values))
    yield from _on_gain_from_noise(table, values)
    yield from map(Note, _on_absent_background(table))
    yield from _on_minus_one(table)


def points_text(table: Table, total: float) -> str:
    if table.facts.weights_as or not table.facts.points:
        return points_in(total, weighted=bool(table.facts.weights_as))
    return plural(total, table.facts.points.removesuffix("s"))


def _on_touched(table: Table, indices: Sequence[Declaration]) -> Iterator[Note]:
    """One note for each rule, however many labels it names."""
    by_rule: dict[str, dict[Label, float]] = {}
    for (rule, label), points in table.facts.touched.items():
        by_rule.setdefault(rule, {})[label] = points
    for rule, by_label in by_rule.items():
        present = {label: points for label, points in by_label.items() if points}
        absent = [label for label in by_label if label not in present]
        if present:
            yield _tally(table, indices, rule, present)
        if absent and rule == "ignore":
            text = _never_occur(rule, absent, table.reference)
            gist = Gist(("never ignored",), "An ignore label never occurs.", _labels(absent))
            yield Note(text, gist=gist)
        elif absent and rule == "noise":
            where = " in the points left" if any(table.facts.touched.values()) else ""
            text = _never_occur(rule, absent, table.predicted, where)
            gist = Gist(("no noise",), "The noise label never occurs.", _labels(absent))
            yield Note(text, gist=gist)


def _tally(
    table: Table, indices: Sequence[Declaration], rule: str, by_label: Mapping[Label, float]
) -> Note:
    noun = "object" if points_for(*indices) == "pixels" else "cluster"
    labels, points = _labels(list(by_label)), points_text(table, sum(by_label.values()))
    text, sentence = (
        _RULES[rule].format(points=amount, labels=labels, noun=noun)
        for amount in (points, f"the {table.facts.points or 'points'}")
    )
    is_routine = leads_with_objects(indices) and rule in _TALLIES_OF_PIXELS
    return Note(text, is_routine, Gist((rule, *map(repr, by_label)), sentence, points))


def _labels(labels: list[Label]) -> str:
    noun = "label" if len(labels) == 1 else "labels"
    return f"{noun} {listing(map(quoted, labels), len(labels))}"


def _never_occur(rule: str, labels: list[Label], side: Side, where: str = "") -> str:
    verb, they = ("occurs", "it") if len(labels) == 1 else ("occur", "they")
    note = f"The {rule} {_labels(labels)} never {verb}{where}, so {they} changed nothing."
    # A number that merely looks alike is another cluster, not a slip of the keys.
    words = [label for label in labels[:_MOST_SUGGESTED] if not str(label).lstrip("-").isdigit()]
    hints = (suggestion(word, side.labels[:1000].tolist()) for word in words)
    return note + next(filter(None, hints), "")


def _on_gain_from_noise(table: Table, values: Mapping[Declaration, float | None]) -> Iterator[Note]:
    if table.predicted.unassigned_at is None:
        return
    # No line has this label, so the unassigned points become a cluster like any other.
    as_cluster = replace(table, predicted=replace(table.predicted, noise=object()))
    rises = []
    for index, score in values.items():
        if score is None or index.unassigned != "singletons" or sees_mentions(index):
            continue
        before = evaluate(index, as_cluster) or 0.0
        if index.merit(score - before) >= _LEAST_RISE:
            rises.append(f"{index.heading} {score:z.3f} against {before:z.3f}")
    if rises:
        cause = (
            "Each noise point is scored as a cluster of its own. Here that gives a higher score "
            "than putting them all in one cluster"
        )
        gist = Gist(("gain from noise",), f"{cause}.", rises[0])
        yield Note(f"{cause}: {listing(rises)}.", gist=gist)


def _on_absent_background(table: Table) -> Iterator[str]:
    background = table.predicted.background
    if not table.has_background or background is None or not table.facts.touched:
        return
    for (_, label), points in table.facts.touched.items():
        if points and str(label) == str(background):
            return
    yield f"The background label {quoted(background)} never occurs, so it changed nothing."


def _on_minus_one(table: Table) -> Iterator[Note]:
    side = table.predicted
    if side.noise is not None:
        return
    minus_one = [label for label in (-1, "-1") if label != side.background]
    found = side.having(minus_one)
    if found.any():
        label = side.labels[is_among(side.labels, minus_one)].tolist()[0]
        flag = either(f"noise={label!r}", "--noise -1")
        points = points_text(table, side.sums[found].sum())
        rest = f"is scored as a cluster. If it means unassigned, pass {flag}."
        gist = Gist(("minus one", repr(label)), f"The predicted label -1 {rest}", points)
        yield Note(f"The predicted label -1 ({points}) {rest}", gist=gist)
