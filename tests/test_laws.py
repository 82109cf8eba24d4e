"""What holds under every mix of options. Each law's oracle is another route to the same points."""

import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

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


def scores(make_table, keys=KEYS):
    """The score of every index that takes the table; None if the table is refused."""
    try:
        table = make_table()
    except cs.InputError:
        return None
    found = {}
    for key in keys:
        # A repeated mention stays in its first entity, which is a matter of order.
        if cs.INDICES[key].family == "coreference" and isinstance(table.rows[0], frozenset):
            continue
        with suppress(cs.InputError):
            found[key] = cs.INDICES[key](table)
    return found


def assert_same(ours, theirs):
    assert ours == (None if theirs is None else close(theirs, 1e-6))


@given(cases(), st.randoms())
def test_the_order_of_the_points_changes_nothing(case, random):
    shuffled = case.take(random.sample(case.points, len(case.points)))
    assert_same(scores(shuffled.table), scores(case.table))


@given(cases(), st.permutations([20, 30, 40]))
def test_renaming_clusters_changes_nothing(case, names):
    def renamed(label):
        if isinstance(label, tuple):
            return tuple(map(renamed, label))
        return names[label - 2] if label in (2, 3, 4) else label

    sides = {side: list(map(renamed, case.columns[side])) for side in ("reference", "predicted")}
    assert_same(scores(replace(case, columns=case.columns | sides).table), scores(case.table))


@given(cases(weights=(0, 1, 2, 3)))
def test_whole_weights_are_repeats(case):
    weights = case.columns.get("sample_weight", [1] * len(case.points))
    repeated = case.without("sample_weight").take(np.repeat(case.points, weights))
    assert_same(scores(repeated.table), scores(case.table))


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
    expected = scores(case.table)
    assert_same(scores(lambda: case.table(lambda x: np.array(x, dtype=float))), expected)
    assert_same(scores(lambda: case.table(lambda x: dict(enumerate(x)))), expected)
    assert_same(scores(lambda: from_frame(case)), expected)
    assert_same(scores(lambda: from_files(case)), expected)


@given(cases())
def test_summed_batches_are_the_whole(case):
    case = case.without("singletons")
    batches = case.take(case.points[::2]), case.take(case.points[1::2])
    if all(scores(batch.table, []) is not None for batch in batches):
        assert_same(scores(lambda: sum(batch.table() for batch in batches)), scores(case.table))


@given(cases(), st.data())
def test_a_group_is_its_own_points(case, data):
    groups = data.draw(st.permutations([at % 2 for at in case.points]))
    case = replace(case, columns=case.columns | {"groups": groups})
    if not case.rules.get("local_labels"):
        case = case.without("singletons")
    if not scores(case.table, ["nca"]):
        return
    result = cs.compare(case.table(), indices="all")
    for (group, table), record in zip(
        case.table().groups.items(), result.to_dict()["groups"], strict=True
    ):
        points = [at for at in case.points if groups[at] == group]
        own = scores(case.without("groups", "local_labels").take(points).table)
        assert_same(scores(lambda table=table: table), own)
        # The report scores all the groups at once.
        shared = record["scores"].keys() & own.keys()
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
