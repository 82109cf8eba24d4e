"""Images with no objects, and missed objects in JSON, against what can be counted by eye."""

import pickle

import numpy as np
import pytest

import clustscore as cs
from tests.helpers import command, results

BLANK = np.zeros((8, 8), int)
TRUTH, FOUND = BLANK.copy(), BLANK.copy()
TRUTH[0, :4], TRUTH[2, :2], TRUTH[4, :5] = 1, 2, 3
FOUND[0, :4], FOUND[4, :2] = 5, 6
OBJECTS = "--background", "0", "--index", "objects"


def folders(here, *pairs):
    for side, name in enumerate(("truth", "found")):
        (here / name).mkdir()
        for at, pair in enumerate(pairs):
            np.save(here / name / f"{at}.npy", pair[side])
    return "truth", "found"


@pytest.mark.parametrize("indices", ["objects", None])
def test_two_blank_images_get_a_plain_statement(indices):
    result = cs.compare(BLANK, BLANK, background=0, indices=indices, interval=True)
    assert {*result.scores.values()} == {0}
    assert "Both sides are all background" in str(result)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize("form", ["text", "json", "csv"])
@pytest.mark.parametrize("index", ["objects", "nca"])
@pytest.mark.parametrize("files", [("truth", "found"), ("truth/0.npy", "found/0.npy")])
def test_the_command_says_so_in_every_form(here, files, index, form):
    folders(here, (BLANK, BLANK), (BLANK, BLANK))
    outputs = "--format", form, "--html", "page.html", "--outcomes", "outcomes.csv"
    done = command(
        "compare", *files, "--background=0", "--index", index, "--read-as=image", *outputs
    )
    assert done.exit_code == 0, done.output
    assert "Both sides are all background" in done.output


def test_a_blank_prediction_of_a_blank_image_ranks_beside_others():
    runs = {"some": FOUND, "none": BLANK}
    board = cs.compare_many(BLANK, runs, background=0, indices="objects", interval=True)
    assert [board[name].objects[0].spurious for name in runs] == [2, 0]
    assert "all background" in board.to_html()


def test_json_has_the_missed_objects_and_a_blank_pair_in_a_folder_changes_nothing(here):
    (result,) = results(*folders(here, (BLANK, BLANK), (TRUTH, FOUND)), *OBJECTS)
    assert result["scores"]["object_f1"] == result["group_means"]["object_f1"] == 2 / 5
    keys = "group", "label", "size", "best_iou", "nearest", "fate"
    assert result["missed_objects"] == [
        dict(zip(keys, ("1.npy", "2", 2, 0, None, "missed altogether"), strict=True)),
        dict(zip(keys, ("1.npy", "3", 5, 0.4, "6", "too little overlap"), strict=True)),
    ]
    alone = cs.compare(TRUTH, FOUND, background=0, indices="objects").to_dict()["missed_objects"]
    assert alone == [record | {"group": None} for record in result["missed_objects"]]
