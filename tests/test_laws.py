"""What holds under every mix of options. Each law's oracle is another route to the same points.

Two refusals agree too, so what must be accepted is worked out here, a point at a time.
"""

import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import close

pytestmark = pytest.mark.filterwarnings("ignore::clustscore.DegenerateWarning")
BACKGROUND, IGNORED, NOISE = 0, 1, -1
KEYS = list(cs.INDICES)
FOR_OVERLAP = {
    *("nca", "ca", "acc", "onmi", "onmi_lfk", "omega", "average_f1", "element_centric"),
    *("bcubed_precision", "bcubed_recall", "bcubed_f1"),
}


def family(name):
    return {key for key, index in cs.INDICES.items() if index.family == name}


class Point(NamedTuple):
    """The clusters that a point is in on each side, and its weight."""

    reference: set
    predicted: set
    weight: float


@dataclass
class Case:
    """Each point's reference, prediction and any marks. With overlap, a label is a tuple."""

    columns: dict[str, list]
    rules: dict
    overlaps: bool

    def take(self, points):
        columns = {name: [column[at] for at in points] for name, column in self.columns.items()}
        return replace(self, columns=columns)

    def without(self, *names):
        columns = {name: x for name, x in self.columns.items() if name not in names}
        return replace(
            self, columns=columns, rules={k: v for k, v in self.rules.items() if k not in names}
        )

    @property
    def points(self):
        return range(len(self.columns["reference"]))

    def table(self, container=list):
        given = {name: container(column) for name, column in self.columns.items()}
        if self.overlaps:
            given = {name: dict(enumerate(column)) for name, column in self.columns.items()}
            for side in ("reference", "predicted"):
                given[side] = cs.Clustering.from_memberships(given[side])
        return cs.Confusion.from_labels(**given, **self.rules)


def points_left(case):
    """The points that the rules keep, apart from the rule for singletons."""
    rules, size = case.rules, len(case.points)
    weights = case.columns.get("sample_weight", [1] * size)
    scopes = case.columns["groups"] if rules.get("local_labels") else [None] * size
    background = {BACKGROUND} if "background" in rules else set()
    noise = {NOISE} if "noise" in rules else set()
    if rules.get("missing") == "background":
        background.add(None)
    if rules.get("missing") == "noise":
        noise.add(None)

    left = []
    sides = case.columns["reference"], case.columns["predicted"]
    for *labels, weight, scope in zip(*sides, weights, scopes, strict=True):
        ours, theirs = (set(x) if case.overlaps else {x} for x in labels)
        is_ignored = "ignore" in rules and IGNORED in ours
        is_missing = None in ours - background or None in theirs - background - noise
        # A point predicted as background is missed, and one with no prediction is unassigned.
        is_unassigned = theirs <= noise | background and not (theirs and theirs <= background)
        is_dropped_noise = "noise_as" in rules and is_unassigned
        # A point with no label at all, such as a graph's isolated node, stays.
        is_background = ours and theirs and ours | theirs <= background
        if not weight or is_ignored or is_missing or is_dropped_noise or is_background:
            continue
        ours = {(scope, label) for label in ours - background}
        theirs = {(scope, label) for label in theirs - background - noise}
        left.append(Point(ours, theirs, weight))
    return left


def without_singletons(points):
    ours, theirs = Counter(), Counter()
    for point in points:
        ours.update(dict.fromkeys(point.reference, point.weight))
        theirs.update(dict.fromkeys(point.predicted, point.weight))
    left = []
    for point in points:
        reference = {cluster for cluster in point.reference if ours[cluster] > 1}
        predicted = {cluster for cluster in point.predicted if theirs[cluster] > 1}
        if reference or predicted:
            left.append(Point(reference, predicted, point.weight))
    return left


def are_whole(points):
    return all(point.weight % 1 == 0 for point in points)


def points_owed(case):
    """The points that must be counted. Without any, the case may be refused."""
    points = points_left(case)
    if "singletons" not in case.rules:
        return points
    return without_singletons(points) if are_whole(points) else []


def keys_owed(case):
    """The indices that must take the case. Others may."""
    points, keys = points_owed(case), set(KEYS)
    if not points:
        return set()
    if any(len(point.reference) > 1 or len(point.predicted) > 1 for point in points):
        keys &= FOR_OVERLAP
    if not any(point.reference for point in points):
        keys &= family("coreference") | family("objects")
    if not are_whole(points):
        keys -= {key for key in KEYS if cs.INDICES[key].needs_counts}
        if not all(point.reference and point.predicted for point in points):
            keys &= family("matching")
    return keys - left_aside(case)


def left_aside(case):
    """A repeated mention stays in its first entity, which is a matter of order."""
    return family("coreference") if case.overlaps else set()


@st.composite
def cases(draw, overlap=True, weights=(0, 1, 2, 3, 0.5)):
    n, overlaps = draw(st.integers(1, 14)), overlap and draw(st.booleans())

    def column(values):
        return draw(st.lists(values, min_size=n, max_size=n))

    def maybe(target, name, values):
        if draw(st.integers(0, 2)) == 2:
            target[name] = values() if callable(values) else draw(st.sampled_from(values))

    rules, labels = {}, [0, 1, 2, 3, 4]
    maybe(rules, "missing", ["drop", "noise", "background"])
    maybe(rules, "background", [BACKGROUND])
    maybe(rules, "ignore", [IGNORED])
    maybe(rules, "noise", [NOISE])
    maybe(rules, "noise_as", ["drop"])
    maybe(rules, "singletons", ["drop"])
    if "missing" in rules and not overlaps:
        labels.append(None)
    sides = {"reference": st.sampled_from(labels), "predicted": st.sampled_from([*labels, NOISE])}
    if overlaps:
        sides = {side: st.sets(x, max_size=2).map(sorted).map(tuple) for side, x in sides.items()}
    columns = {side: column(values) for side, values in sides.items()}
    maybe(columns, "sample_weight", lambda: column(st.sampled_from(weights)))
    maybe(columns, "groups", lambda: column(st.integers(0, 3)))
    if "groups" in columns:
        maybe(rules, "local_labels", [True])
    return Case(columns, rules, overlaps)


def scores(case, make_table=None):
    """The score of every index that takes the table; None if the table is refused.

    Nothing that the case is owed may be refused.
    """
    try:
        table = (make_table or case.table)()
    except cs.InputError:
        assert not points_owed(case)
        return None
    found = {}
    for key in cs.INDICES.keys() - left_aside(case):
        with suppress(cs.InputError):
            found[key] = cs.INDICES[key](table)
    assert found.keys() >= keys_owed(case)
    return found


def assert_same(ours, theirs):
    assert ours == (None if theirs is None else close(theirs, 1e-6))


@given(cases())
def test_the_points_counted_are_those_that_the_rules_keep(case):
    if points := points_owed(case):
        assert case.table().n == close(sum(point.weight for point in points))


@given(cases(), st.randoms())
def test_the_order_of_the_points_changes_nothing(case, random):
    shuffled = case.take(random.sample(case.points, len(case.points)))
    assert_same(scores(shuffled), scores(case))


@given(cases(), st.permutations([20, 30, 40]))
def test_renaming_clusters_changes_nothing(case, names):
    def renamed(label):
        if isinstance(label, tuple):
            return tuple(map(renamed, label))
        return names[label - 2] if label in (2, 3, 4) else label

    sides = {side: list(map(renamed, case.columns[side])) for side in ("reference", "predicted")}
    assert_same(scores(replace(case, columns=case.columns | sides)), scores(case))


@given(cases(weights=(0, 1, 2, 3)))
def test_whole_weights_are_repeats(case):
    weights = case.columns.get("sample_weight", [1] * len(case.points))
    repeated = case.without("sample_weight").take(np.repeat(case.points, weights))
    assert_same(scores(repeated), scores(case))


def from_frame(case):
    frame = pd.DataFrame(case.columns)
    weight, groups = (name if name in frame else None for name in ("sample_weight", "groups"))
    names = "reference", "predicted"
    return cs.Confusion.from_frame(frame, *names, weight=weight, groups=groups, **case.rules)


def from_files(case):
    """A file for each side, the second in another order."""
    frame = pd.DataFrame(case.columns, dtype=object).rename("cell{}".format).rename_axis("id")
    marks = {name: frame[name].to_dict() for name in frame.columns[2:]}
    with tempfile.TemporaryDirectory() as folder:
        frame["reference"].to_csv(Path(folder, "a.csv"))
        frame["predicted"][::-1].to_csv(Path(folder, "b.csv"))
        sides = [
            cs.read(Path(folder, name), side, id="id", header=True)
            for name, side in (("a.csv", "reference"), ("b.csv", "predicted"))
        ]
        return cs.Confusion.from_labels(*sides, **marks, **case.rules)


@given(cases(overlap=False))
def test_arrays_dicts_frames_and_files_agree(case):
    expected = scores(case)
    assert_same(scores(case, lambda: case.table(lambda x: np.array(x, dtype=float))), expected)
    assert_same(scores(case, lambda: case.table(lambda x: dict(enumerate(x)))), expected)
    assert_same(scores(case, lambda: from_frame(case)), expected)
    assert_same(scores(case, lambda: from_files(case)), expected)


@given(cases())
def test_summed_batches_are_the_whole(case):
    case = case.without("singletons")
    batches = case.take(case.points[::2]), case.take(case.points[1::2])
    if all(map(points_owed, batches)):
        assert_same(scores(case, lambda: sum(batch.table() for batch in batches)), scores(case))


@given(cases(), st.data())
def test_a_group_is_its_own_points(case, data):
    groups = data.draw(st.permutations([at % 2 for at in case.points]))
    case = replace(case, columns=case.columns | {"groups": groups})
    if not case.rules.get("local_labels"):
        case = case.without("singletons")
    if "nca" not in keys_owed(case):
        return
    result = cs.compare(case.table(), indices="all")
    for (group, table), record in zip(
        case.table().groups.items(), result.to_dict()["groups"], strict=True
    ):
        points = [at for at in case.points if groups[at] == group]
        alone = case.without("groups", "local_labels").take(points)
        own = scores(alone)
        assert_same(scores(alone, lambda table=table: table), own)
        # The report scores all the groups at once.
        shared = record["scores"].keys() & own.keys()
        assert shared >= {"nca", *result.scores} & keys_owed(alone)
        assert_same(
            {key: record["scores"][key] for key in shared}, {key: own[key] for key in shared}
        )


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=150)
@given(cases(), st.sampled_from(KEYS), st.data())
def test_nothing_but_input_error_is_raised(case, key, data):
    if data.draw(st.booleans()):
        known = [data.draw(st.booleans()) for _ in case.points]
        case = replace(case, columns=case.columns | {"known": known})
    case.rules["pinned"] = data.draw(st.sampled_from([None, None, "names", {2: 3}]))
    if "sample_weight" in case.columns:
        case.rules["weights_as"] = data.draw(st.sampled_from(["repeats", "sizes"]))
    is_owed = (
        key in keys_owed(case)
        and not any(case.columns.get("known", []))
        and case.rules["pinned"] is None
        and case.rules.get("weights_as") != "sizes"
    )
    if is_owed:
        assert np.isfinite(cs.compare(case.table(), indices=key).scores[key])
    uses = [
        lambda: np.array(
            list(cs.compare(case.table(), indices="all").to_dict()["scores"].values())
        ),
        lambda: len(str(cs.compare(case.table(), indices=key))),
        lambda: cs.interval(case.table(), index=key, n_resamples=20, rng=0).low,
        lambda: cs.chance(case.table(), index=key, n_resamples=20, rng=0).pvalue,
    ]
    for use in uses:
        try:
            found = use()
        except cs.InputError:
            continue
        assert np.isfinite(found).all()
