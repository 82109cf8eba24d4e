"""Estimates from a sample of entities, against the whole population's score."""

import json

import numpy as np
import pytest

import clustscore as cs
from benchmarks import sampling
from tests.helpers import close, noisy_labels, refusal, results, write


@pytest.mark.parametrize("key", sampling.KEYS)
def test_a_uniform_sample_of_every_entity_gives_the_score_itself(key):
    t, p = (dict(enumerate(side.tolist())) for side in noisy_labels(3000, 600))
    found = cs.extrapolate(t, p, index=key, sampling="uniform")
    assert found.estimate == close(cs.INDICES[key](t, p), 1e-3)
    assert found.low < found.estimate < found.high


@pytest.mark.parametrize("how", ["size", "uniform"])
def test_intervals_cover_and_the_naive_precision_flatters(how):
    held, _, bias, naive = sampling.simulate(how, 40, entities=3000)[:, 0]
    assert held > 0.85
    assert naive > 0.04 > 0.02 > abs(bias)


def test_the_command_and_the_refusals(here):
    t, p = (
        dict(zip(map(str, range(900)), side.tolist(), strict=True))
        for side in noisy_labels(900, 200)
    )
    sample = {key: label for key, label in t.items() if label < 40}
    files = write(here / "t.json", json.dumps(sample)), write(here / "p.json", json.dumps(p))
    (found,) = results(*files, "--sampling", "uniform")
    assert found["intervals"]["pair_f1"] == close(
        vars(cs.extrapolate(sample, p, index="pair_f1", sampling="uniform"))
    )
    assert "ari cannot be extrapolated" in refusal(
        "compare", *files, "--sampling", "size", "--index", "ari"
    )
    with pytest.raises(cs.InputError, match=r"lacks 1 id of the reference \('lost'\)"):
        cs.extrapolate(sample | {"lost": 1}, p)
    assert np.isfinite(cs.extrapolate(sample | {"lost": 1}, p, missing="noise").estimate)
