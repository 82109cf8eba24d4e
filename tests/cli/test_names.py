"""Text and pages show the folders that tell files apart. JSON and CSV keep the plain names."""

import json
import pickle
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import clustscore as cs
from tests.helpers import command

LABELS = {"truth.npy": [0, 0, 1, 1], "gmm/seed0.npy": [1, 1, 0, 0], "ward/labels.npy": [0, 0, 0, 1]}
FILES = "gmm/seed0.npy", "ward/labels.npy"
COMMANDS = ["compare", "truth.npy"], ["agreement"]


@pytest.fixture(autouse=True)
def files(here):
    for name, labels in LABELS.items():
        Path(name).parent.mkdir(exist_ok=True)
        np.save(name, labels)


@pytest.mark.parametrize("start", COMMANDS)
def test_only_the_folders_that_differ_are_shown(here, start):
    text = command(*start, *(here / name for name in FILES), "--html", "page.html").stdout
    page = Path("page.html").read_text()
    for name in map(str, map(Path, FILES)):
        assert f" {name}" in text
        assert f">{name}<" in page
    assert here.name not in text


@pytest.mark.parametrize("start", COMMANDS)
def test_a_shared_folder_is_not_shown(start):
    np.save("gmm/seed1.npy", [0, 1, 1, 1])
    text = command(*start, "gmm/seed0.npy", "gmm/seed1.npy").stdout
    assert "seed1.npy" in text
    assert "gmm" not in text


def test_a_name_that_has_its_folder_gets_no_second():
    np.save("gmm/labels.npy", [0, 1, 1, 1])
    text = command("compare", "truth.npy", *map(Path, ["gmm/labels.npy", "ward/labels.npy"])).stdout
    assert f" {Path('ward/labels.npy')}" in text


def test_folders_of_files_show_theirs_too():
    folders = "truth", "gmm/masks", "ward/found"
    for folder, labels in zip(folders, LABELS.values(), strict=True):
        Path(folder).mkdir()
        np.save(Path(folder, "a.npy"), labels)
    assert f" {Path('ward/found')}" in command("compare", *folders).stdout


def test_json_and_csv_keep_their_names():
    names = ["seed0.npy", "labels.npy"]
    ranked, agreed = (command(*start, *FILES, "--format", "json").stdout for start in COMMANDS)
    assert [each["predicted"] for each in json.loads(ranked)["results"]] == names
    assert json.loads(agreed)["names"] == names
    for start in COMMANDS:
        rows = command(*start, *FILES, "--format", "csv").stdout.splitlines()[1:]
        assert {row.split(",")[1] for row in rows} == {*names}


@pytest.mark.parametrize(
    ("start", "kind"), [*zip(COMMANDS, [cs.Leaderboard, cs.Agreement], strict=True)]
)
def test_a_pickle_keeps_what_was_shown(start, kind):
    with patch.object(kind, "to_html", autospec=True, return_value="") as to_html:
        command(*start, *FILES, "--html", "page.html")
    (result,) = to_html.call_args.args
    assert str(Path(FILES[1])) in str(pickle.loads(pickle.dumps(result)))
