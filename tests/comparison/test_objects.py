"""Objects by threshold, the void, and what befell each object."""

from fractions import Fraction

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import close
from tests.oracles.mentions import objects_in

VOID = 9
PIXELS = st.lists(
    st.tuples(st.sampled_from([0, 1, 2, 3, VOID, VOID]), st.integers(0, 4)), min_size=1, max_size=14
).map(lambda pixels: np.transpose(pixels).tolist())


def kirillov(truth, found):
    """The sum of IoUs, and the numbers of matched, missed and spurious objects."""
    void = {at for at, label in enumerate(truth) if label == VOID}
    ours = [pixels for pixels in objects_in(truth) if pixels != void]
    ious, spurious = [], 0
    for theirs in objects_in(found):
        each = [Fraction(len(theirs & one), len((theirs - void) | one)) for one in ours]
        if max(each, default=0) > Fraction(1, 2):
            ious.append(max(each))
        elif 2 * len(theirs & void) <= len(theirs):
            spurious += 1
    return np.array([sum(ious), len(ious), len(ours) - len(ious), spurious])


def pq_of(ious, matched, missed, spurious):
    return float(ious / (matched + Fraction(missed + spurious, 2))) if matched else 0


def test_an_object_that_lies_mostly_in_the_void_is_not_spurious():
    images = np.array([[[1, 1, 0, 255, 255, 255]] * 2, [[1, 1, 2, 2, 2, 2]] * 2])
    scores = cs.compare(*images, background=0, ignore=255, indices="objects").scores
    assert scores["pq"] == scores["object_f1"] == 1


@given(st.lists(PIXELS, min_size=1, max_size=3), st.booleans())
def test_the_void_matches_kirillovs_definition(images, local):
    truth, found = np.concatenate(images, axis=1)
    assume(all({*t} - {0, VOID} for t, _ in images))
    each = [kirillov(*image) for image in images]
    whole = sum(each) if local else kirillov(truth.tolist(), found.tolist())
    groups = np.repeat(range(len(images)), [len(t) for t, _ in images])
    options = {"background": 0, "ignore": VOID, "local_labels": local}
    result = cs.compare(truth, found, indices="pq", groups=groups, **options)
    assert result.scores["pq"] == close(pq_of(*whole))
    assert result.group_means["pq"] == close(np.mean([pq_of(*one) for one in each]))
    assert [one.scores["pq"] for one in result.groups.values()] == close([pq_of(*x) for x in each])
    (record,) = cs.match_objects(result.table, iou=0.5001)
    assert [record.matched, record.missed, record.spurious] == whole[1:].tolist()
    batches = [
        cs.Confusion.from_labels(t, p, groups=[at] * len(t), **options)
        for at, (t, p) in enumerate(images)
    ]
    assert cs.INDICES["pq"](sum(batches)) == close(pq_of(*whole))
