"""Other libraries as oracles, away from the limit cases on which they differ."""

import warnings
from importlib.util import find_spec

import igraph
import numpy as np
import pytest
from sklearn import metrics

import clustscore as cs
from tests.helpers import close, needs, noisy_labels

with warnings.catch_warnings(action="ignore"):
    from clusim import clustering, sim


@pytest.fixture(params=[(40, 2, 0.6), (150, 5, 0.8), (200, 9, 0.1)], ids=str)
def labels(request):
    return noisy_labels(*request.param)


def assert_agrees(labels, expected):
    assert cs.compare(*labels, indices=list(expected)).scores == close(expected, 1e-10)


def test_against_scikit_learn(labels):
    labels = labels[0], labels[1] % 4
    expected = {
        "rand": metrics.rand_score(*labels),
        "ari": metrics.adjusted_rand_score(*labels),
        "fm": metrics.fowlkes_mallows_score(*labels),
        "mi": metrics.mutual_info_score(*labels),
        "homogeneity": metrics.homogeneity_score(*labels),
        "completeness": metrics.completeness_score(*labels),
    }
    for mean in ("arithmetic", "min", "max", "geometric"):
        suffix = "" if mean == "arithmetic" else f"_{mean}"
        expected[f"nmi{suffix}"] = metrics.normalized_mutual_info_score(
            *labels, average_method=mean
        )
        expected[f"ami{suffix}"] = metrics.adjusted_mutual_info_score(*labels, average_method=mean)
    assert_agrees(labels, expected)


def test_against_genieclust(labels):
    needs(find_spec("genieclust"), "genieclust")
    from genieclust import compare_partitions as genie

    expected = {
        "nca": genie.normalized_clustering_accuracy(*labels),
        "npa": genie.normalized_pivoted_accuracy(*labels),
        "psi": genie.pair_sets_index(*labels),
        "nba": genie.pair_sets_index(*labels, clipped=False),
        "spsi": genie.pair_sets_index(*labels, simplified=True),
        "ari": genie.adjusted_rand_score(*labels),
        "afm": genie.adjusted_fm_score(*labels),
        "nmi": genie.normalized_mi_score(*labels),
        "ami": genie.adjusted_mi_score(*labels),
    }
    assert_agrees(labels, expected)


def test_against_igraph(labels):
    lists = [side.tolist() for side in labels]
    split_join = igraph.compare_communities(*lists, method="split-join") / (2 * len(lists[0]))
    assert_agrees(
        labels, {"vi": igraph.compare_communities(*lists, "vi"), "split_join": split_join}
    )


@pytest.mark.filterwarnings("ignore")
def test_against_clusim(labels):
    pair = [clustering.Clustering().from_membership_list(side.tolist()) for side in labels]
    both, one, other, neither = sim.count_pairwise_cooccurence(*pair)
    margins = (both + one) * (both + other) * (neither + one) * (neither + other)
    expected = {
        "jaccard": sim.jaccard_index(*pair),
        "pair_f1": sim.fmeasure(*pair),
        "element_centric": sim.element_sim(*pair),
        "vi": sim.vi(*pair) * np.log(2),
        # CluSim divides by the margins and not by their root.
        "pair_correlation": sim.pearson_correlation(*pair) * np.sqrt(float(margins)),
    }
    assert_agrees(labels, expected)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("fixed", ["reference", "neither"])
@pytest.mark.parametrize(("model", "name"), [("fixed_k", "num"), ("any", "all")])
def test_models_of_chance_against_clusim(labels, model, name, fixed):
    sizes = [np.bincount(side).tolist() for side in labels]
    # CluSim holds its second clustering fixed.
    expected = sim.expected_rand_index(
        len(labels[0]),
        name + "1" * (fixed == "reference"),
        len(sizes[1]),
        len(sizes[0]),
        sizes[1],
        sizes[0],
    )
    found = cs.chance(*labels, index="rand", model=model, fixed=fixed, n_resamples=9)
    assert found.expected == close(float(expected), 1e-10)
