"""The command's output and exit status."""

import csv
import errno
import io
import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from unittest.mock import Mock

import pandas as pd
import pytest

import clustscore as cs
from clustscore.cli.commands import NAMES
from clustscore.cli.streams import emit
from tests.helpers import IRIS, close, command, results, write

KMEANS = "compare", IRIS, "-r", "species", "-p", "kmeans"


def test_kmeans_on_iris_gets_its_well_known_scores():
    lines = command(*KMEANS).stdout.splitlines()
    assert lines[0] == "species vs kmeans: 150 points, 3 reference and 3 predicted clusters"
    assert lines[2].startswith("NCA  0.840")
    assert lines[3] == "ACC  0.893   ARI 0.730   AMI 0.755   NMI 0.758   FM 0.821"
    assert lines[6].split()[:4] == ["virginica", "50", "2", "72%"]


def test_json_has_the_promised_keys_and_the_librarys_values():
    document = json.loads(
        command(*KMEANS, "--format=json", "--interval", "--chance", "--seed=3").stdout
    )
    (result,) = document["results"]
    assert document["schema"] == 1
    assert list(result) == [
        *("reference", "predicted", "n", "k_reference", "k_predicted", "scores", "clusters"),
        *("unmatched", "notes", "intervals", "chance", "loss", "objects"),
    ]
    frame = pd.read_csv(IRIS)
    assert (
        result
        == cs.compare(frame.species, frame.kmeans, interval=True, chance=True, rng=3).to_dict()
    )
    assert result["intervals"]["ari"] == vars(
        cs.interval(frame.species, frame.kmeans, index="ari", rng=3)
    )


def test_csv_has_a_ranked_row_for_each_prediction_and_notes_go_elsewhere():
    done = command("compare", IRIS, "-r", "species", "--index=vi", "--index=nca", "--format=csv")
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert list(rows[0]) == [
        "reference",
        "predicted",
        "n",
        "k_reference",
        "k_predicted",
        "vi",
        "nca",
    ]
    assert [row["predicted"] for row in rows] == [
        "gaussian_mixture",
        "single_linkage",
        "kmeans",
        "dbscan",
    ]
    assert "--noise -1" in done.stderr


@pytest.mark.parametrize(
    ("index", "threshold", "status"),
    [("nca", 0.84, 0), ("nca", 0.85, 1), ("vi", 0.6, 0), ("vi", 0.5, 1), ("nca", "nan", 2)],
)
def test_fail_under_follows_the_direction_of_the_index(index, threshold, status):
    assert command(*KMEANS, "--index", index, "--fail-under", threshold).exit_code == status


def test_predictions_with_one_column_name_are_told_apart_by_file(here):
    files = [
        write(here / name, f"label\n1\n1\n{last}\n").name
        for name, last in zip("tab", "221", strict=True)
    ]
    assert [(r["reference"], r["predicted"]) for r in results(*files)] == [("t", "a"), ("t", "b")]


def test_a_users_index_by_module_and_name(here):
    write(here / "mine.py", "import clustscore\npoints = clustscore.index('points')(lambda t: t.n)")
    assert results(*KMEANS[1:], "--index", "mine:points")[0]["scores"] == {"points": 150}


def test_the_stored_gaussian_mixture_on_x2(paper_data):
    files = (
        paper_data / "suite/wut/x2.labels0.gz",
        paper_data / "results/sklearn_gm/wut/x2.result3.gz",
    )
    assert results(*files)[0]["scores"]["acc"] == close(1 - 13 / 120)


def test_indices_lists_the_catalogue_in_every_format():
    assert [
        r["key"] for r in json.loads(command("indices", "--format=json").stdout)["indices"]
    ] == [*cs.INDICES]
    assert list(pd.read_csv(io.StringIO(command("indices", "--format=csv").stdout)).key) == [
        *cs.INDICES
    ]
    assert "Normalised clustering accuracy" in command("indices").stdout


@pytest.mark.parametrize("name", NAMES)
def test_help_has_examples(name):
    assert f"Examples:\n  clustscore {name}" in command(name, "--help").stdout
    assert f"\n  {name} " in command("--help").stdout


def run(*arguments, **environment):
    script = shutil.which("clustscore", path=sysconfig.get_path("scripts"))
    return subprocess.run(
        [script, *arguments], env=os.environ | environment, capture_output=True, check=True
    ).stdout


def test_an_ascii_terminal_gets_escapes_and_no_crash(here):
    assert rb"\u4e2d" in run(
        "compare", write(here / "a.csv", "t,p\n中,1\n中,1\nb,2\n"), PYTHONIOENCODING="ascii"
    )


def test_our_own_symbols_fall_back_to_ascii():
    assert b"<=0.001" in run(*KMEANS, "--chance", PYTHONIOENCODING="ascii")


def test_a_pipe_gets_utf8_whatever_the_systems_code_page(here):
    path = write(here / "a.csv", "t,p\nβ,1\nβ,1\nb,2\n")
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    assert "β".encode() in run("compare", path, **legacy)


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_is_one_error_on_every_system(monkeypatch, number):
    monkeypatch.setattr("builtins.print", Mock(side_effect=OSError(number, "")))
    with pytest.raises(BrokenPipeError):
        emit("report", "text")


@pytest.mark.parametrize("name", ["a.csv", "a[1].parquet", "[a]/b.parquet"])
def test_a_name_is_no_wildcard_and_needs_no_link(here, monkeypatch, name):
    (here / "[a]").mkdir()
    (here / "a").mkdir()
    for decoy in ("a1.parquet", "a/b.parquet"):
        pd.DataFrame({"t": [0, 0, 1], "p": [0, 1, 1]}).to_parquet(decoy)
    frame = pd.DataFrame({"t": [0, 0, 1], "p": [0, 0, 1]})
    frame.to_csv(name, index=False) if name.endswith("csv") else frame.to_parquet(name)
    monkeypatch.setattr(Path, "symlink_to", Mock(side_effect=PermissionError))
    assert "NCA  1.000" in command("compare", name).stdout
