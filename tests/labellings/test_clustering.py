"""Shapes of containers, near misses, and the Clustering type."""

import pickle

import numpy as np
import pytest
import xarray as xr
from scipy import sparse

import clustscore as cs
from tests.helpers import close

C = cs.Clustering


@pytest.mark.parametrize("option", ["noise", "ignore", "background"])
def test_a_look_alike_label_is_an_error(option):
    texts = ["0"] * 3 + ["1"] * 3 + ["-1"] * 3
    with pytest.raises(cs.InputError, match=r'-1 does not occur.*"-1"'):
        cs.nca(texts, texts, **{option: -1})
    assert cs.nca(list("aaabbbccc"), texts, noise="-1") == 1 / 2


@pytest.mark.parametrize("missing", ["raise", "drop", "noise", "background"])
def test_sides_that_share_no_id_are_an_error(missing):
    with pytest.raises(cs.InputError, match=r"1, 2, .* '1', '2'"):
        cs.nca({1: 0, 2: 0, 3: 1}, {"1": 0, "2": 0, "3": 1}, missing=missing)


def test_coordinates_are_ids():
    labels = xr.DataArray([0, 0, 1, 1, 2, 2], coords={"cell": range(6)})
    assert cs.ari(labels, labels.isel(cell=[0, 2, 4, 1, 3, 5])) == 1


def test_a_missing_value_inside_a_tuple_makes_the_label_missing():
    labels = [("a", float("nan")), ("a", float("nan")), ("b", 1), ("b", 1)]
    with pytest.raises(cs.InputError, match="2 of 4 reference labels are missing"):
        cs.ari(labels, [0, 0, 1, 1])


@pytest.mark.parametrize("outer", [list, lambda each: dict(zip("ab", each, strict=True))])
@pytest.mark.parametrize("inner", [tuple, list, set, np.array])
def test_members_in_any_collection(outer, inner):
    t, p = (outer(map(inner, side)) for side in ([(0, 1), (2, 3, 4)], [(0, 2), (1, 3, 4)]))
    assert cs.ari(t, p) == -1 / 4


def test_a_shape_is_read_only_if_one_reading_is_a_partition():
    assert cs.ari({0: {"a"}, 1: {"a"}, 2: {"b"}}, {frozenset([0, 1]), frozenset([2])}) == 1
    assert cs.ari([("a", 1), ("a", 1), ("a", 2)], np.array([[0], [0], [1]])) == 1
    with pytest.raises(cs.InputError, match=r"from_clusters or Clustering\.from_memberships"):
        cs.ari(*[{0: [0, 1], 1: [1]}] * 2)


def test_label_images_pair_by_pixel():
    assert cs.ari(np.array([[1, 1, 1], [2, 2, 3]]), np.array([[1, 1, 2], [2, 2, 3]])) == close(
        7 / 22
    )
    with pytest.raises(cs.InputError, match="one-hot"):
        cs.ari(*[np.eye(3, dtype=int)] * 2)


COVER = {"x": {0}, "y": {0, 1}, "z": {1}}


@pytest.mark.parametrize(
    "cover",
    [
        C.from_clusters([["x", "y"], ["y", "z"]]),
        C.from_pairs(list("xyyz"), [0, 0, 1, 1]),
        C.from_memberships(COVER),
        C.from_memberships(sparse.csr_array([[1, 0], [1, 1], [0, 1]]), ids=list("xyz")),
    ],
)
def test_the_constructors_agree(cover):
    assert (len(cover), cover.k, cover.ids, cover.notes) == (3, 2, list("xyz"), [])
    assert pickle.loads(pickle.dumps(cover)).to_dict() == COVER


def test_positions_and_points_in_no_cluster():
    assert (C.from_labels(list("aba")).ids, C.from_labels([5, 6]).to_dict()) == (
        None,
        {0: 5, 1: 6},
    )
    assert C.from_clusters({"a": [1]}, points=[1, 2]).to_dict() == {1: "a", 2: None}
    with pytest.raises(cs.InputError, match="'x' is repeated"):
        C.from_labels([0, 1], ids=["x", "x"])
