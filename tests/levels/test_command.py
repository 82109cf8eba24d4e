"""The command and the report, against `compare_levels` and `compare`."""

import json
import pickle

import anndata
import numpy as np
import pandas as pd
import pytest

import clustscore as cs
from tests.helpers import close, command, refusal, results
from tests.levels.cases import LEVELS, RUNS

CELLS = pd.DataFrame({"barcode": [f"AAC{at}" for at in range(10)], **LEVELS, **RUNS})
BOTH = "-r", "cell_type", "-r", "lineage"
WRITERS = {
    "csv": lambda path: CELLS.to_csv(path, index=False),
    "tsv.gz": lambda path: CELLS.to_csv(path, sep="\t", index=False),
    "parquet": CELLS.to_parquet,
    "xlsx": lambda path: CELLS.to_excel(path, index=False),
    "jsonl": lambda path: CELLS.to_json(path, orient="records", lines=True),
    "npz": lambda path: np.savez(path, **LEVELS, **RUNS),
    "h5ad": lambda path: anndata.AnnData(obs=CELLS.set_index("barcode")).write_h5ad(path),
}


def levels(*arguments):
    done = command("levels", *arguments, "--format", "json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def scores_in(ranking):
    return {found["predicted"]: found["scores"] for found in ranking}


@pytest.mark.parametrize("ending", WRITERS)
def test_a_file_gives_what_its_columns_give_in_python(here, ending):
    WRITERS[ending](f"cells.{ending}")
    found, expected = levels(f"cells.{ending}", *BOTH), cs.compare_levels(LEVELS, RUNS).to_dict()
    assert list(found) == ["schema", "levels", "mixed", "pairs", "notes"]
    assert (found["mixed"], found["pairs"]) == (expected["mixed"], expected["pairs"])
    for level, board in expected["levels"].items():
        assert scores_in(found["levels"][level]["results"]) == scores_in(board["results"])


def test_files_that_pair_by_id_equal_compare_at_each_level(here):
    CELLS[["barcode", *LEVELS]].assign(size=range(1, 11)).to_csv("truth.csv", index=False)
    CELLS[["barcode", "fine"]][:0:-1].to_csv("fine.csv", index=False)
    CELLS[["barcode", "coarse"]][1:].to_csv("coarse.csv", index=False)
    files = "truth.csv", "fine.csv", "coarse.csv"
    assert "fine.csv lacks 1" in refusal("levels", *files, *BOTH)
    flags = "--missing", "noise", "--weight", "size", "--interval"
    for level, board in levels(*files, *BOTH, *flags)["levels"].items():
        alone = results(*files, "-r", level, *flags)
        for ours, theirs in zip(board["results"], alone, strict=True):
            assert ours["scores"] == close(theirs["scores"])
            assert (ours["behind"], ours["notes"]) == (theirs["behind"], theirs["notes"])


def test_an_ignored_word_is_left_out_where_one_level_has_it_as_a_number(here):
    rows = ["1,a,0", "1,b,1", "1,-1,1", "2,c,2", "-1,,0", "-1,,2"]
    (here / "cells.csv").write_text("\n".join(["lineage,type,found", *rows]))
    found = levels("cells.csv", "-r", "lineage", "-r", "type", "--ignore", "-1")
    (comparison,) = found["levels"]["type"]["results"]
    assert (comparison["n"], comparison["scores"]["nca"]) == (3, 1)


def test_read_columns_pair_by_their_ids(here):
    CELLS[["barcode", *LEVELS]].to_csv("truth.csv", index=False)
    CELLS[["barcode", "fine"]][::-1].to_csv("fine.csv", index=False)
    found = cs.compare_levels({at: cs.read("truth.csv", at) for at in LEVELS}, cs.read("fine.csv"))
    assert found.pairs == cs.compare_levels(LEVELS, RUNS["fine"]).pairs


def test_csv_has_a_leaderboard_s_rows_with_the_level_first(here):
    WRITERS["csv"]("cells.csv")
    header, *rows = command("levels", "cells.csv", *BOTH, "--format", "csv").stdout.splitlines()
    alone = command("compare", "cells.csv", "-r", "lineage", "-p", "coarse", "--format", "csv")
    assert [header, rows[0]] == [
        f"{first},{line}"
        for first, line in zip(["level", "lineage"], alone.stdout.splitlines(), strict=True)
    ]
    assert len(rows) == 4


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "There is no level. Name two or more, each with -r"),
        (["-r", "lineage"], "'lineage' is the only level"),
        (["-r", "lineage", "-r", "lineage"], "'lineage' is given twice"),
        (["-r", "lineage", "-r", "2"], "'lineage' is given twice"),
        (["-r", "lineage", "-r", "cell_typ"], "Did you mean 'cell_type'?"),
    ],
)
def test_bad_levels_are_named(here, flags, message):
    WRITERS["csv"]("cells.csv")
    assert message in refusal("levels", "cells.csv", *flags)


def test_compare_with_two_references_names_the_command(here):
    WRITERS["csv"]("cells.csv")
    assert "use clustscore levels" in " ".join(
        command("compare", "cells.csv", *BOTH).stdout.split()
    )


def test_the_report_names_all_that_tie_and_where_indices_disagree():
    runs = RUNS | {"again": RUNS["fine"], "lumped": [0] * 10}
    text = " ".join(str(cs.compare_levels(LEVELS, runs, indices=["nca", "inverse_purity"])).split())
    assert "For cell_type (4 classes), fine and again tie as best: NCA 0.889." in text
    assert text.count("prefers lumped.") == 2
    assert "The reference chose" in text
    assert "more predicted clusters" not in text


def test_a_note_names_its_levels_unless_it_holds_at_all():
    notes = "\n".join(cs.compare_levels(LEVELS, RUNS["fine"], ignore=["B"]).notes)
    assert "For lineage: Left out 4 points" in notes
    assert "For cell_type: No point has the ignored label 'B'" in notes


def test_a_note_on_several_predictions_stands_once_however_each_level_ranks_them():
    runs = {"coarse": [-1, *RUNS["coarse"][1:]], "fine": [-1, -1, *RUNS["fine"][2:]]}
    (note,) = cs.compare_levels(LEVELS, runs).notes
    assert note.startswith("The predicted label -1")


def test_with_local_labels_the_report_ranks_by_the_means_of_the_groups():
    fine, groups = [0, 1, 2, 3] * 3 + [0, 0, 1, 1] * 2, [0] * 12 + [1] * 4 + [2] * 4
    runs = {"large": [*fine[:12], *[0] * 8], "small": [0] * 12 + fine[12:]}
    levels = {"fine": fine, "coarse": [label // 2 for label in fine]}
    options = {"indices": "acc", "groups": groups, "local_labels": True}
    result = cs.compare_levels(levels, runs, **options)
    # When pooled, large has 16 of 20 points right, and small 11.
    assert list(result["fine"]) == ["large", "small"]
    assert "*0.750" in next(line for line in str(result).splitlines() if line.startswith("small "))


def test_the_page_keeps_names_as_text():
    page = cs.compare_levels(LEVELS, {"<b>$x_{$</b>": RUNS["fine"], "other": RUNS["coarse"]})
    assert "<b>$x" not in page.to_html()
    assert "&lt;b&gt;$x_{$" in page.to_html()


def test_the_plot_has_each_level_s_scores_by_number_of_clusters():
    ax = cs.plot.levels(cs.compare_levels(LEVELS, RUNS))
    curves = [line for line in ax.lines if not line.get_label().startswith("_")]
    for curve, labels in zip(curves, LEVELS.values(), strict=True):
        assert list(curve.get_xdata()) == [2, 4]
        assert list(curve.get_ydata()) == close([cs.nca(labels, run) for run in RUNS.values()])


def test_a_pickle_opens_whole():
    result = cs.compare_levels(LEVELS, RUNS, interval=True)
    again = pickle.loads(pickle.dumps(result))
    assert (again.to_dict(), str(again)) == (result.to_dict(), str(result))


def test_the_report_says_when_a_winner_is_scored_on_fewer_classes():
    levels = {"lineage": list("TTTTBBMM"), "state": list("aabbccdd")}
    runs = {"x": [0, 0, 1, 1, 2, 2, -1, -1], "y": [0, 0, 1, 1, 2, 2, 3, 2]}
    text = " ".join(str(cs.compare_levels(levels, runs, noise=-1, noise_as="drop")).split())
    assert "2 predictions: 8 points" in text
    assert "(4 classes), x is best: NCA 1.000. But x is scored on only 3 classes." in text


def test_a_level_that_is_scored_on_fewer_points_says_on_how_many():
    levels = {"lineage": list("TTTTBB"), "state": ["CD4", "CD8", None, "CD4", "naive", "naive"]}
    text = str(cs.compare_levels(levels, [0, 1, 1, 0, 2, 2], missing="drop"))
    assert "For lineage (2 classes)" in text
    assert "For state (3 classes, on 5 points)" in text
