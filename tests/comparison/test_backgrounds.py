"""Background beside other rules, against the definitions worked out on a few pixels."""

import numpy as np

import clustscore as cs
from tests.helpers import close, write


def test_a_void_is_kept_when_a_counted_table_is_given_another():
    # Each of the objects 6 and 7 lies wholly in a void, so neither is spurious.
    reference, predicted = [1, 1, 254, 254, 255, 255], [5, 5, 6, 6, 7, 7]
    table = cs.Confusion.from_labels(
        [*reference, 0, 0], [*predicted, 6, 7], background=0, ignore=254
    )
    assert cs.INDICES["pq"](table, ignore=255) == 1


def test_a_pin_keeps_objects_apart_at_any_threshold():
    reference, predicted = [1, 1, 2, 2, 3, 3], [5, 5, 6, 6, 7, 7]
    result = cs.compare(reference, predicted, indices="pq", iou=0.75, pinned={1: 6})
    assert [each["matched"] for each in result.to_dict()["objects"]] == [1]


def test_neither_background_nor_noise_is_a_predicted_cluster():
    reference, predicted = [1, 1, 1, 1, 0], [5, 5, 0, -1, 6]
    result = cs.compare(reference, predicted, background=0, noise=-1, indices="nca")
    assert result.unmatched == [6]


def test_a_row_of_zeros_among_shares_is_a_point_in_no_cluster():
    predicted = cs.Clustering.from_memberships(np.array([[0.75, 0.25], [0, 0], [0, 1], [0, 1]]))
    assert cs.acc([0, 0, 1, 1], predicted) == close((0.75 + 0 + 1 + 1) / 4)


def test_mentions_that_one_side_lacks_can_be_left_out(here):
    key = write(here / "key.jsonl", '{"doc_key": "d", "clusters": [[[0, 0], [1, 1], [2, 2]]]}')
    response = write(here / "response.jsonl", '{"doc_key": "d", "clusters": [[[0, 0], [1, 1]]]}')
    sides = cs.read(key), cs.read(response)
    assert cs.INDICES["muc_recall"](*sides) == 1 / 2
    assert cs.INDICES["muc_recall"](*sides, missing="drop") == 1


def test_a_point_of_no_size_is_in_no_cluster():
    sizes = {"sample_weight": [1, 1, 0], "weights_as": "sizes"}
    table = cs.Confusion.from_labels([0, 1, 2], [5, 6, 7], **sizes)
    assert (table.rows, table.columns) == ((0, 1), (5, 6))
