"""Each field's own tools as oracles. They are heavy, so `make peers` runs these, and CI."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import clustscore as cs
from benchmarks import sampling
from tests.helpers import close, noisy_labels
from tests.oracles.mentions import objects_in

pytestmark = [pytest.mark.peers, pytest.mark.filterwarnings("ignore")]


@pytest.fixture(params=range(5))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.fixture
def covers(rng):
    t, p = noisy_labels(61, 5, seed=rng)
    return [
        [{*np.flatnonzero((x == at) | (rng.random(61) < 0.1)).tolist()} for at in range(5)]
        for x in (t, p)
    ]


def by_point(cover):
    return {x: {at for at, cluster in enumerate(cover) if x in cluster} for x in range(61)}


def test_networkit(covers):
    import networkit

    sides = [networkit.Cover(61) for _ in covers]
    for side, cover in zip(sides, covers, strict=True):
        side.setUpperBound(5)
        for at, cluster in enumerate(cover):
            for x in cluster:
                side.addToSubset(at, x)
    distance = networkit.community.OverlappingNMIDistance().getDissimilarity(
        networkit.Graph(61), *sides
    )
    assert cs.onmi(*covers) == close(1 - distance, 1e-9)


def test_cdlib(covers):
    from cdlib import NodeClustering, evaluation

    sides = [NodeClustering(list(map(list, cover)), None, overlap=True) for cover in covers]
    expected = {
        "onmi": evaluation.overlapping_normalized_mutual_information_MGH(*sides).score,
        "onmi_lfk": evaluation.overlapping_normalized_mutual_information_LFK(*sides).score,
        "omega": evaluation.omega(*sides).score,
    }
    assert cs.compare(*covers, indices=list(expected)).scores == close(expected, 1e-9)


def test_bcubed_and_clusim(covers, monkeypatch):
    import bcubed
    from clusim import clustering, sim

    # CluSim expects a dense matrix where SciPy now gives a sparse one.
    monkeypatch.setattr(
        sparse.csr_matrix, "tolist", lambda self: self.toarray().tolist(), raising=False
    )

    t, p = map(by_point, covers)
    expected = {
        "bcubed_precision": bcubed.precision(p, t),
        "bcubed_recall": bcubed.recall(p, t),
        "element_centric": sim.element_sim(
            *(clustering.Clustering(elm2clu_dict=x) for x in (t, p))
        ),
    }
    assert cs.compare(*covers, indices=list(expected)).scores == close(expected, 1e-6)


def test_scorch(rng):
    from scorch import scores

    labels = [side.tolist() for side in noisy_labels(80, 12, 0.6, rng)]
    found = cs.compare(*labels, indices="coreference", background=0).scores
    peers = {
        "muc": scores.muc,
        "bcubed": scores.b_cubed,
        "ceafe": scores.ceaf_e,
        "ceafm": scores.ceaf_m,
        "blanc": scores.blanc,
    }
    for key, peer in peers.items():
        ours = [found[f"{key}_{part}"] for part in ("recall", "precision", "f1")]
        assert ours == close(list(peer(*map(objects_in, labels))), 1e-9)


def test_stardist_and_scikit_image(rng):
    from skimage.metrics import variation_of_information
    from stardist.matching import matching

    t, p = (side.reshape(20, 20) for side in noisy_labels(400, 40, 0.6, rng))
    result = cs.compare(t, p, background=0, indices="objects", iou=[0.05, 0.2, 0.5, 0.75])
    assert len(result.objects) == 4
    for found in result.objects:
        peer = matching(t, p, thresh=found.iou)
        assert (found.matched, found.missed, found.spurious) == (peer.tp, peer.fn, peer.fp)
        assert (found.f1, found.average_precision, found.pq) == close(
            (peer.f1, peer.accuracy, peer.panoptic_quality), 1e-6
        )
    halves = cs.compare(t, p, indices=["vi_split", "vi_merge"]).scores
    assert list(halves.values()) == close(variation_of_information(t, p) * np.log(2), 1e-9)


@pytest.mark.parametrize(("how", "weights"), [("size", "cluster_size"), ("uniform", "uniform")])
def test_er_evaluation(rng, how, weights):
    from er_evaluation import estimators

    t, p = map(pd.Series, sampling.population(2000))
    sample = t[t.isin(rng.choice(2000, 200))]
    peers = {
        "pair_precision": estimators.pairwise_precision_estimator,
        "pair_recall": estimators.pairwise_recall_estimator,
        "pair_f1": estimators.pairwise_f_estimator,
        "bcubed_precision": estimators.b_cubed_precision_estimator,
        "bcubed_recall": estimators.b_cubed_recall_estimator,
    }
    for key, peer in peers.items():
        found = cs.extrapolate(sample.to_dict(), p.to_dict(), index=key, sampling=how)
        # Its B-cubed is a mean over entities, and ours over records.
        by_record = sample.value_counts().sort_index() ** (how == "uniform")
        expected, _ = peer(p, sample, by_record if "bcubed" in key else weights)
        assert found.estimate == close(expected, 1e-9), key


def test_clustering_mi(rng):
    import clustering_mi

    t, p = noisy_labels(300, 6, 0.6, rng)
    p = p + 6 * (rng.random(300) < 0.2)
    assert cs.rmi(t, p) == close(clustering_mi.mutual_information(p, t) * np.log(2) / 300, 1e-5)
    assert cs.nrmi(t, p) == close(
        clustering_mi.normalized_mutual_information(p, t, normalization="second"), 1e-5
    )
