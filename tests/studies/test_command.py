"""clustscore study, and its CSV read back."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import close, command, refusal, write
from tests.studies.helpers import (
    GRID,
    TRUTH,
    assert_runs_equal_compare,
    printed,
    run_of,
    save,
    save_grid,
)

pytestmark = pytest.mark.usefixtures("here")


def assert_reads_back(sources, options=()):
    """It returns the study's JSON."""
    first = printed(*sources, *options)
    write(Path("own.csv"), command("study", *sources, *options, "--format", "csv").stdout)
    again = printed("--scores", "own.csv", *options)
    for key in ("runs", "table", "ranking", "over_seeds", "over_datasets", "tests"):
        assert again[key] == first[key]
    return first


def test_folders_of_seeds():
    runs = save_grid(seeds=5)
    found = assert_reads_back(GRID, ["--index", "nca", "--index", "ari"])
    assert_runs_equal_compare(found["runs"], runs, ["nca", "ari"])
    in_python = cs.study(*GRID, indices=["nca", "ari"]).to_dict()
    # Notes speak of flags in one and of arguments in the other.
    assert found == in_python | {"schema": 1, "notes": found["notes"]}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("tuning", ["each", "held-out", "true-k", "best"])
def test_a_sweep_of_resolutions_over_atlases(tuning):
    import anndata

    Path("data").mkdir()
    for at, name in enumerate(("lung", "gut")):
        obs = {"cell_type": TRUTH, "leiden_res.0.5": run_of(at, 0.1), "leiden_res.1": run_of(at)}
        frame = pd.DataFrame(obs, [f"c{n}" for n in range(60)]).astype(str).astype("category")
        anndata.AnnData(obs=frame).write_h5ad(f"data/{name}.h5ad")
    sources = "data/{dataset}.h5ad", "-r", "cell_type", "-p", "{method}_res.{resolution}"
    cells = assert_reads_back(sources, ["--tuning", tuning])["table"]["nca"]["lung"]
    cell = cells["leiden (resolution=0.5)" if tuning == "each" else "leiden"]
    assert (cell["mean"], cell["setting"]) == (
        close(cs.nca(TRUTH, run_of(0, 0.1))),
        "resolution=0.5",
    )


def test_random_graphs_that_each_have_their_own_truth():
    runs = {}
    for mu in (0.1, 0.5):
        for seed in range(5):
            truth, folder = run_of(seed, 1), f"lfr/mu{mu}/g{seed}"
            save(f"{folder}/community.dat", [f"{n}\t{k + 1}" for n, k in enumerate(truth, 1)])
            for method in ("louvain", "infomap"):
                labels = run_of(len(runs), mu, truth)
                save(f"{folder}/{method}.txt", [f"{n} {k}" for n, k in enumerate(labels, 1)][::-1])
                runs[f"mu={mu}", method, seed] = truth, labels
    sources = "lfr/mu{mu}/g{seed}/community.dat", "lfr/mu{mu}/g{seed}/{method}.txt"
    found = assert_reads_back(sources, ["--along", "mu", "--index", "ami"])
    assert_runs_equal_compare(found["runs"], runs, "ami")
    assert found["over_seeds"] == printed(*sources, "--paired", "--index", "ami")["over_seeds"]
    assert found["over_datasets"] is None


def test_archives_beside_published_scores():
    Path("out/a").mkdir(parents=True)
    runs = {("a", m, s): (TRUTH, run_of([s, len(m)])) for m in ("ours", "km") for s in range(5)}
    for (_, method, seed), (truth, labels) in runs.items():
        np.savez(f"out/a/{method}_{seed}.npz", y_true=truth, y_pred=labels)
    write(
        Path("published.csv"), "dataset,method,nca,nca_sd,runs\na,DEC,0.5,0.02,10\na,IDEC,0.6,,\n"
    )
    sources = ["out/{dataset}/{method}_{seed}.npz", "-r", "y_true", "-p", "y_pred"]
    sources += ["--scores", "published.csv"]
    found = assert_reads_back(sources, ["--against", "ours"])
    assert_runs_equal_compare([run for run in found["runs"] if not run["reported"]], runs)
    assert {*found["over_seeds"]["behind"]} == {"km", "DEC"}
    assert (
        "\\toprule" in command("study", *sources, "--against", "ours", "--format", "latex").stdout
    )


def test_seeds_within_an_array_read_back():
    save("truth.txt", TRUTH)
    np.save("km_3.npy", [run_of(seed) for seed in range(11)])
    assert len(assert_reads_back(["truth.txt", "{method}_{seed}.npy"])["runs"]) == 11


@pytest.mark.parametrize("names", [("1.0", "2.0"), ("0.10", "0.1"), ("01", "02"), ("1e3", "1e4")])
def test_names_that_are_all_numbers_read_back(names):
    save_grid(names, names, seeds=1)
    assert_reads_back(GRID)


def test_failures_read_back():
    save_grid(seeds=5)
    Path("runs/a/km/seed1.csv").write_text("")
    save("runs/c/km/seed0.csv", TRUTH)
    assert len(assert_reads_back(GRID, ["--keep-going"])["failures"]) == 2
    assert "--keep-going" in refusal("study", *GRID)


@pytest.mark.parametrize(
    "indices", [["all"], ["ari", "all"], ["coreference"], ["objects"]], ids=str
)
def test_sets_of_indices_read_back(indices):
    save_grid(["a"], seeds=1)
    assert_reads_back(GRID, [word for index in indices for word in ("--index", index)])


NAMES = st.sampled_from(
    [
        *("=x", "''=x", "-", "+1", "@a", "'a", "#a", "% a", "NA", "None", "007", "7", "1.0", "1e3"),
        *("a,b", "a;b", 'a"b', '"a"', "é", "a|b", "a\\b", "true", "method", "a (b)"),
    ]
)


@st.composite
def tables_of_scores(draw):
    data_sets, methods = (draw(st.lists(NAMES, min_size=2, max_size=3, unique=True)) for _ in "ab")
    choices = draw(st.lists(NAMES, min_size=1, max_size=2, unique=True))
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    records = [
        {"dataset": name, "method": method, "setting": setting, "seed": seed, "mu": at / 10}
        | {"k_reference": 3, "k_predicted": int(rng.integers(1, 6))}
        | {"ari": rng.random() if rng.random() < 0.95 else None}
        for at, name in enumerate(data_sets)
        for method in methods
        for setting in choices
        for seed in range(rng.choice([0, 1, 5, 5, 5]) if at else 5)
    ]
    reported = {"method": "paper", "ari": 0.5, "ari_sd": 0.1, "runs": 9}
    return records + [reported | {"dataset": d, "mu": at / 10} for at, d in enumerate(data_sets)]


@settings(max_examples=20)
@given(
    tables_of_scores(),
    st.sampled_from(["each", "held-out", "true-k", "best"]),
    st.sampled_from([[], ["--paired"], ["--along", "mu"], ["--absent", "drop"]]),
)
def test_any_study_reads_back_from_its_csv(records, tuning, more):
    pd.DataFrame(records).to_csv("given.csv", index=False)
    found = assert_reads_back(
        ["--scores", "given.csv"], ["--keep-going", "--tuning", tuning, *more]
    )
    assert len(found["runs"]) == len(records)


@pytest.mark.parametrize("name", ["=x", "'=x", "-", "#a", "NA", "007", "1.0", "a,b", '"a"'])
def test_odd_names_of_files_read_back(name):
    save_grid([name, "b"], [name, "km"], seeds=1)
    assert name in assert_reads_back(GRID)["table"]["nca"][name]


def test_a_name_before_a_pattern_is_the_method_unless_it_is_part_of_the_path():
    save("truth.txt", TRUTH)
    save("mine/0.txt", run_of(0))
    save("k=3/km.txt", run_of(1))
    runs = printed("truth.txt", "ours=mine/{seed}.txt", "k={k}/{method}.txt")["runs"]
    assert [(run["method"], run["setting"]) for run in runs] == [("ours", None), ("km", "k=3")]


def test_flags_on_labels_mean_what_they_do_in_compare():
    ids = [f"c{at}" for at in range(60)]
    save("truth.csv", cell=ids, label=TRUTH, size=TRUTH + 1)
    save("km.csv", cell=ids[:4:-1], label=run_of(0)[:4:-1])
    flags = "--id", "cell", "--weight", "size", "--noise", "0", "--missing", "noise"
    alone = command("compare", "truth.csv", "km.csv", *flags, "--format", "json")
    scores = json.loads(alone.stdout)["results"][0]["scores"]
    (run,) = printed("truth.csv", "{method}.csv", *flags)["runs"]
    assert {index: run[index] for index in scores} == close(scores)


def test_column_renames():
    write(Path("s.csv"), "algo,res,k,ari\nleiden,0.5,10,0.25\n")
    flags = "--column", "method=algo", "--column", "setting=res", "--column", "setting=k"
    assert list(printed("--scores", "s.csv", *flags)["table"]["ari"]["data"]) == [
        "leiden (res=0.5, k=10)"
    ]
    assert "FIELD=COLUMN" in refusal("study", "--scores", "s.csv", "--column", "algo")


def test_the_page_does_not_overwrite_a_run_or_a_reference():
    save_grid()
    for path in ("truth/a.csv", "runs/a/km/seed0.csv"):
        assert "overwrite" in refusal("study", *GRID, "--html", path)
