"""What would mislead a study's reader is said. The right values are counted by hand."""

import sys

import numpy as np
import pytest

import clustscore as cs
from tests.helpers import write

TRUTH = np.arange(600) % 3


def notes_of(study):
    return " ".join(study.notes)


def test_stacked_references_are_noted_and_the_advice_gives_seeds(here):
    runs = [(TRUTH + seed) % 3 for seed in range(5)]
    columns = {"reference_column": "y_true", "predicted_column": "y_pred", "indices": "ari"}
    np.savez("a.npz", y_true=np.tile(TRUTH, (5, 1)), y_pred=runs)
    assert "save the reference once" in notes_of(cs.study("{method}.npz", **columns))
    np.savez("a.npz", y_true=TRUTH, y_pred=runs)
    assert [run.ari for run in cs.study("{method}.npz", **columns).runs] == [1] * 5


@pytest.mark.parametrize(
    ("gap", "options"), [(-1, {"noise": -1, "noise_as": "drop"}), (None, {"missing": "drop"})]
)
def test_points_that_every_run_drops_are_counted(gap, options):
    runs = [
        {"method": "a", "labels": [gap] * 150 + TRUTH[150:].tolist()},
        {"method": "b", "labels": TRUTH[:450].tolist() + [gap] * 150},
    ]
    assert "up to 25% of them" in notes_of(cs.study(TRUTH, runs, **options))


def test_a_method_whose_folder_has_no_matching_file_is_named(here):
    for folder in ("runs/a", "runs/b"):
        (here / folder).mkdir(parents=True)
    np.savetxt("truth.txt", TRUTH, fmt="%d")
    np.savetxt("runs/a/seed0.txt", TRUTH, fmt="%d")
    np.save("runs/b/seed0.npy", TRUTH)
    assert "1 folder in which" in notes_of(cs.study("truth.txt", "runs/{method}/seed{seed}.txt"))
    assert "folder" not in notes_of(cs.study("truth.txt", "runs/{method}/seed{seed}.*"))


def test_one_number_in_two_spellings_is_noted():
    runs = [{"method": "a", "res": res, "labels": TRUTH} for res in ("1", "1.0", "10")]
    assert "'res=1' and 'res=1.0'" in notes_of(cs.study(TRUTH, runs))
    assert "spell" not in notes_of(cs.study(TRUTH, runs[1:]))


def test_row_numbers_are_no_method(here):
    write(here / "s.csv", "Unnamed: 0,dataset,a,b\n0,x,.5,.6\n1,y,.5,.6\n")
    study = cs.study(scores="s.csv", indices="ari")
    assert [each.method for each in study.ranking["ari"]] == ["b", "a"]


def test_a_comma_beside_decimal_points_is_not_guessed():
    with pytest.raises(cs.InputError, match="'1,234', which is not a number"):
        cs.study(scores={"method": ["a", "b"], "speed": ["1,234", "987.5"]}, indices="speed")


def test_the_aggregates_of_pandas_are_reported_cells():
    table = {"method": ["a"], "ari_mean": [0.5], "ari_std": [0.1], "ari_count": [7]}
    cell = cs.study(scores=table).table["ari"]["data"]["a"]
    assert (cell.mean, cell.sd, cell.runs, cell.reported) == (0.5, 0.1, 7, True)


def test_a_sweep_names_the_rival_that_was_not_tested():
    scores = {"a": [0.8, 0.81, 0.82, 0.83, 0.84], "b": [0.5, 0.51, 0.52, 0.53, 0.54]}
    scores["c"] = [0.7, 0.9, 0.81, 0.86]
    rows = [
        {"method": method, "mu": 0.1, "seed": seed, "ari": score}
        for method, own in scores.items()
        for seed, score in enumerate(own)
    ]
    assert "a is ahead of b; not tested: c" in str(cs.study(scores=rows, along="mu"))


@pytest.mark.parametrize("columns", [["km_{seed}", "ward"], ["km_*", "ward"], ["k*", "w*"]])
def test_every_pattern_of_columns_must_give_the_method(here, columns):
    np.savez("x.npz", truth=TRUTH, km_0=TRUTH, km_1=TRUTH, ward=TRUTH)
    with pytest.raises(cs.InputError, match="which method"):
        cs.study("x.npz", reference_column="truth", predicted_column=columns)
    study = cs.study(
        "x.npz", reference_column="truth", predicted_column=["{method}_{seed}", "ward"]
    )
    assert [run.method for run in study.runs] == ["km", "km", "ward"]


@pytest.mark.parametrize(
    ("field", "name"), [("dataset", "Average"), ("method", "All"), ("seed", "std")]
)
def test_a_row_of_summaries_is_noted(field, name):
    rows = [
        {"dataset": "x", "method": method, "seed": 0, "ari": 0.5} for method in ("a", "Average")
    ]
    assert "sums up" not in notes_of(cs.study(scores=rows))
    assert f"other: '{name}'" in notes_of(cs.study(scores=[*rows, rows[0] | {field: name}]))


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_link_to_a_runs_folder_is_noted(here):
    (here / "a/run0").mkdir(parents=True)
    (here / "a/latest").symlink_to("run0")
    for path in ("truth.txt", "a/run0/labels.txt"):
        np.savetxt(path, TRUTH, fmt="%d")
    assert "count twice" in notes_of(cs.study("truth.txt", "{method}/{seed}/labels.txt"))
    assert "count twice" not in notes_of(cs.study("truth.txt", "{method}/run{seed}/labels.txt"))


def test_a_reported_row_that_clashes_with_runs_is_named():
    runs = [{"method": "a", "seed": seed, "labels": TRUTH} for seed in (0, 1)]
    with pytest.raises(cs.InputError, match=r"reported in row 1 .* another name"):
        cs.study(TRUTH, runs, scores=[{"method": "a", "ari": 0.5}], indices="ari")
    study = cs.study(TRUTH, runs, scores=[{"method": "theirs", "ari": 0.5}], indices="ari")
    assert [each.mean for each in study.ranking["ari"]] == [1, 0.5]


def test_columns_that_a_pattern_misses_or_takes_by_chance_are_noted(here):
    np.savez("x.npz", truth=TRUTH, km_0=TRUTH, n_genes=TRUTH, ward=TRUTH, id=np.arange(600))
    study = cs.study("x.npz", reference_column="truth", predicted_column="{method}_{seed}")
    assert "no pattern matches: 'ward'." in notes_of(study)
    assert "'genes' is the seed" in notes_of(study)


def test_a_wide_table_may_have_deviations():
    table = {"dataset": ["x"], "a": [0.8], "a_std": [0.01], "b": [0.6]}
    cells = cs.study(scores=table, indices="ari").table["ari"]["x"]
    assert {name: cell.sd for name, cell in cells.items()} == {"a": 0.01, "b": None}


def test_a_reference_without_runs_is_noted():
    study = cs.study({"x": TRUTH, "y": TRUTH}, [{"dataset": "x", "method": "a", "labels": TRUTH}])
    assert "No run has the reference y" in notes_of(study)


def test_a_blank_data_set_is_not_made_up():
    with pytest.raises(cs.InputError, match="no dataset in row 2"):
        cs.study(scores={"dataset": ["x", None], "method": ["a", "b"], "ari": [0.8, 0.9]})


def test_a_method_without_folders_for_its_seeds_is_named(here):
    for folder in ("runs/km/s0", "runs/ward"):
        (here / folder).mkdir(parents=True)
    for path in ("truth.txt", "runs/km/s0/labels.txt", "runs/ward/labels.txt"):
        np.savetxt(path, TRUTH, fmt="%d")
    study = cs.study("truth.txt", "runs/{method}/s{seed}/labels.txt")
    assert "matches a file: runs/ward." in notes_of(study)


@pytest.mark.parametrize(
    ("options", "is_pooled", "is_flattered"),
    [
        ({}, False, False),
        ({"groups": np.zeros(600), "local_labels": True}, False, False),
        ({"groups": np.arange(600) // 100}, True, False),
        ({"groups": np.arange(600) // 100, "local_labels": True}, True, True),
    ],
)
def test_groups_are_said_to_be_pooled(options, is_pooled, is_flattered):
    notes = notes_of(cs.study(TRUTH, [{"method": "lumps", "labels": TRUTH * 0}], **options))
    assert ("all its groups together" in notes) == is_pooled
    assert ("can put the wrong method first" in notes) == is_flattered
