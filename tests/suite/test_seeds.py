"""A benchmark over several seeds, and its study. The oracle is scikit-learn, fitted by hand."""

import json
import pickle
import shutil
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
from sklearn.random_projection import GaussianRandomProjection

import clustscore as cs
from clustscore.suite.methods import CLASSICS
from clustscore.suite.preparing import preprocessed
from tests.helpers import ROOT, close, command, expected_rows

STORED = ROOT / "tests" / "stored"
# Without clusters, so that every seed finds others.
RAW = np.random.default_rng(0).uniform(size=(60, 4))
POINTS = preprocessed(RAW, 0)
TRUTH = 1 + (RAW[:, 0] * 4).astype(int)
CLOUD = {"cloud": (RAW, TRUTH)}
LINE = {"line": (np.arange(12.0)[:, None], np.repeat([1, 2], 6))}


def run(methods, suite=CLOUD, indices="ari", **options):
    return cs.benchmark(methods, suite=suite, indices=indices, jobs=1, **options)


def k_means(seed, k=4):
    return KMeans(k, n_init=1, random_state=seed)


def by_hand(make, seeds, points=POINTS):
    return [adjusted_rand_score(TRUTH, make(seed).fit_predict(points)) for seed in seeds]


def function(x, k, random_state=None):
    return KMeans(k, n_init=1, random_state=random_state).fit_predict(x)


def projected(seed):
    inner = make_pipeline(GaussianRandomProjection(2, random_state=seed))
    return make_pipeline(inner, AgglomerativeClustering(4))


def test_readings_and_cells_equal_the_means_of_fits_by_hand():
    own = k_means(42)
    methods = {
        "unset": k_means(None),
        "own": own,
        "generator": k_means(np.random.RandomState(3)),
        "function": function,
        "partial": partial(function, random_state=7),
        "nested": projected(9),
        "KMeans": "KMeans",
        "Ward": "Ward",
        "closed": lambda x, k: function(x, k, 11),
    }
    expected = dict.fromkeys(list(methods)[:5], by_hand(k_means, range(5))) | {
        "nested": by_hand(projected, range(5)),
        "KMeans": by_hand(lambda seed: k_means(seed).set_params(n_init=10), range(5)),
        "Ward": by_hand(lambda _: AgglomerativeClustering(4), [0]),
        "closed": by_hand(k_means, [11]),
    }
    assert len(set(expected["unset"])) == len(set(expected["nested"])) == 5
    result = run(methods, seeds=5)
    assert {r.method: r.value for r in result.readings} == close(
        {name: np.mean(scores) for name, scores in expected.items()}
    )
    for name, scores in expected.items():
        assert [each.ari for each in result.study.runs if each.method == name] == close(scores)
    cell = result.study.table["ari"]["custom/cloud"]["own"]
    assert (cell.runs, cell.sd) == (5, close(np.std(expected["own"], ddof=1)))
    assert own.random_state == 42
    replaced, once = result.notes[1:3]
    assert all(name in replaced for name in ("own", "generator", "partial", "nested"))
    assert "Ward" in once
    assert "closed" in once
    assert pickle.loads(pickle.dumps(result)).study.to_dict() == result.study.to_dict()


def test_gauss_mix_equals_mixtures_by_hand():
    def mixture(seed):
        return GaussianMixture(4, n_init=100, random_state=seed)

    expected = by_hand(mixture, range(2), POINTS.astype(float))
    assert expected[0] != expected[1]
    assert [each.ari for each in run(["GaussMix"], seeds=2).study.runs] == close(expected)


def test_with_one_seed_a_method_keeps_its_own():
    methods = {
        "own": k_means(42),
        "partial": partial(function, random_state=7),
        "required": lambda x, k, random_state: function(x, k, random_state),
    }
    result = run(methods)
    assert [r.value for r in result.readings] == close(by_hand(k_means, [42, 7, 0]))
    assert not result.notes


def test_the_reference_with_the_best_mean_counts_and_not_each_seeds_best(here):
    references = [1 + k_means(seed).fit_predict(POINTS) for seed in (0, 1)]
    references.append(1 + k_means(6, k=12).fit_predict(POINTS))
    (here / "suite/toy").mkdir(parents=True)
    np.savetxt("suite/toy/cloud.data.gz", RAW)
    for at, labels in enumerate(references):
        np.savetxt(f"suite/toy/cloud.labels{at}.gz", labels, fmt="%d")
    result = run({"m": k_means(None)}, "suite", ["ari", "nmi"], seeds=5)
    chosen = set()
    for key, score in {"ari": adjusted_rand_score, "nmi": normalized_mutual_info_score}.items():
        scores = np.array(
            [
                [score(y, k_means(seed, y.max()).fit_predict(POINTS)) for seed in range(5)]
                for y in references
            ]
        )
        best = scores.mean(axis=1).argmax()
        chosen.add(best)
        assert scores[best].mean() < scores.max(axis=0).mean()
        assert [each[key] for each in result.study.runs] == close(scores[best].tolist())
        assert [s.value for s in result.ranking if s.index == key] == close([scores[best].mean()])
    assert len(chosen) == 2
    assert "Of several reference partitions" in result.study.to_latex()


def flaky(x, k, random_state):
    if random_state == 1:
        raise ValueError("unlucky")
    if random_state == 3:
        time.sleep(600)
    return x[:, 0] > 0


def broken(x, k, random_state):
    raise ValueError("always")


def test_a_seed_that_fails_or_hangs_never_pays(here):
    result = run([flaky, broken], LINE, "nca", seeds=5, timeout=2, out="run")
    assert [(r.method, r.value) for r in result.readings] == [("flaky", close((3 - 2) / 5))]
    assert [(s.value, s.covered) for s in result.ranking] == [(close(0.2), 1), (-1, 0)]
    assert [f.reason for f in result.failures[:2]] == [
        "with seed 1 raised ValueError: unlucky",
        "with seed 3 timed out after 2 s",
    ]
    study = result.study
    cells = study.table["nca"]["custom/line"]
    assert (cells["flaky"].mean, cells["broken"]) == (close(3 / 5), None)
    assert [(each.mean, each.covered) for each in study.ranking["nca"]] == [(close(0.6), 1), (0, 0)]
    assert [f.seed for f in study.failures] == [1, 3, 0, 1, 2, 3, 4]
    assert "(2 failed)" in study.to_latex()
    assert run([flaky], LINE, "nca", seeds=3, out="run")._reused == 2


def test_a_benchmark_in_which_every_fit_failed_has_a_study():
    study = run([broken], LINE, seeds=2).study
    assert study.to_dict()["table"] == {"ari": {"custom/line": {"broken": None}}}
    assert all([str(study), study.to_latex(), study.to_markdown(), study.to_html()])


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.gz")}


def test_a_folder_goes_from_one_seed_to_five_and_back(here):
    methods = {"unset": k_means(None), "zero": k_means(0), "own": k_means(42), "Ward": "Ward"}
    one, first_files = run(methods, out="run"), files_in(here / "run")
    five, files = run(methods, out="run", seeds=5), files_in(here / "run")
    assert five._reused == 3
    assert [r.value for r in five.readings[:3]] == close([np.mean(by_hand(k_means, range(5)))] * 3)
    assert len(files) == 16
    assert "unset/custom/seed4/cloud.result4.gz" in files
    changed = [name for name in first_files if files[name] != first_files[name]]
    assert changed == ["own/custom/cloud.result4.gz"]

    again = run(methods, out="run", seeds=5)
    assert (again._reused, again.to_dict()) == (16, five.to_dict())
    assert again.study.to_dict() == five.study.to_dict()
    back = run(methods, out="run")
    assert (back._reused, back.to_dict()) == (3, one.to_dict())
    assert files_in(here / "run") == files | first_files

    stored = run(["unset"], results="run", seeds=5)
    assert [r.value for r in stored.readings] == close(by_hand(k_means, [0]))
    assert "stored" in stored.notes[0]


@pytest.mark.parametrize("commit", ["d4bc21a", "1807c96", "9c13e84"])
def test_the_folder_of_a_release_resumes_without_a_refit(here, commit):
    shutil.copytree(STORED / "runs" / commit, "run")
    manifest = json.loads((here / "run/manifest.json").read_text())
    released = files_in(here / "run")
    methods = ["GaussMix", "Ward"]
    assert run(methods, STORED / "suite", out="run")._reused == 2
    assert json.loads((here / "run/manifest.json").read_text())["fits"] == manifest["fits"]
    assert run(methods, STORED / "suite", out="run", seeds=2)._reused == 2
    assert released.items() < files_in(here / "run").items()


@pytest.mark.parametrize("commit", ["d4bc21a", "1807c96", "9c13e84"])
def test_the_pickle_of_a_release_has_a_study_of_its_readings(commit):
    content, _ = pickle.loads((STORED / f"{commit}.pickle").read_bytes())["benchmark"]
    result = pickle.loads(content)
    medians = {each.method: each.median for each in result.study.ranking["nca"]}
    assert medians == {standing.method: standing.value for standing in result.ranking}
    assert "toprule" in result.study.to_latex()


def test_the_command_resumes_five_seeds_and_prints_the_studys_table(here):
    words = "benchmark", "--suite", STORED / "suite", "--method=KMeans", "--method=Ward"
    words += "--seeds=5", "--out=run", "--jobs=1", "--index=ari"
    latex, markdown = command(*words, "--format=latex"), command(*words, "--format=markdown")
    study = run(["KMeans", "Ward"], STORED / "suite", seeds=5, out="run").study
    assert latex.stdout.strip() == study.to_latex().strip()
    assert markdown.stdout.strip() == study.to_markdown().strip()
    assert "over 5 runs" in latex.stdout
    assert "Reused 6 fits" in markdown.stderr


@pytest.mark.parametrize("seeds", [0, -1, 2.5, True, None, "5", [0, 1], range(5)])
def test_seeds_is_a_count(seeds):
    with pytest.raises(cs.InputError, match="seeds=5 takes the seeds 0 to 4"):
        run(["Ward"], seeds=seeds)


def table_3(paper_data):
    rows = expected_rows(paper_data, "table3.csv")
    return {(method, key): median for method, key, _, median in map(dict.values, rows)}


def test_the_study_of_the_papers_benchmark_has_the_medians_of_table_3(paper_data):
    folders = {"suite": paper_data / "suite", "results": paper_data / "results"}
    ranking = cs.benchmark(preset="paper", **folders).study.ranking
    found = {(each.method, key): f"{each.median:.2f}" for key in ranking for each in ranking[key]}
    assert found == table_3(paper_data)


def test_a_study_of_the_papers_files_has_the_medians_of_table_3(paper_data, here):
    """The files' names do not say which result goes with which reference, so copies do."""
    columns = {classic.stored_as: name for name, classic in CLASSICS.items()}
    fields = [list(row.values())[:4] for row in expected_rows(paper_data, "readings.csv")]
    for battery, name, labels, k in set(map(tuple, fields)):
        folder = here / f"{battery}-{name}" / labels
        folder.mkdir(parents=True)
        shutil.copy(paper_data / f"suite/{battery}/{name}.{labels}.gz", folder / "truth.txt.gz")
        for path in paper_data.glob(f"results/*/{battery}/{name}.result{k}.gz"):
            for column, values in pd.read_csv(path, usecols=columns.__contains__).items():
                np.save(folder / f"{columns[column]}.npy", values.to_numpy())
    patterns = "{dataset}/{setting}/truth.txt.gz", "{dataset}/{setting}/{method}.npy"
    expected = table_3(paper_data)
    keys = sorted({key for _, key in expected})
    runs = cs.study(*patterns, indices=keys).runs
    found = {}
    # The best reference is chosen by the first index, and the paper chooses for each anew.
    for key in keys:
        ranking = cs.study(scores=runs, indices=key, tuning="best").ranking[key]
        found |= {(each.method, key): f"{each.median:.2f}" for each in ranking}
    assert found == expected
