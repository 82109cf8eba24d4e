"""How well `extrapolate` does on samples of 200 entities of skewed size, by simulation.

python -m benchmarks.sampling
"""

import sys

import numpy as np

import clustscore as cs
from clustscore.inference.extrapolation import KEYS


def population(entities):
    """Sizes follow Zipf's law up to 100 records. The linker splits a tenth of the records off,
    and joins a third of the entities in pairs."""
    rng = np.random.default_rng(0)
    sizes = rng.zipf(2, 4 * entities)
    reference = np.repeat(np.arange(entities), sizes[sizes <= 100][:entities])
    joined = np.where(reference < entities // 3, reference // 2, reference)
    return reference, np.where(rng.random(len(joined)) < 0.1, -1 - reference, joined)


def simulate(how, trials, entities=50_000):
    """For each index: the coverage, the mean width, the bias, and the bias of the plain score."""
    (reference, predicted), rng, found = population(entities), np.random.default_rng(1), []
    truth, sizes = cs.compare(reference, predicted, indices=KEYS).scores, np.bincount(reference)
    whole = cs.Clustering.from_labels(predicted, ids=np.arange(len(predicted)))
    for _ in range(trials):
        drawn = rng.choice(
            entities, 200, replace=False, p=sizes / sizes.sum() if how == "size" else None
        )
        ids = np.flatnonzero(np.isin(reference, drawn))
        sample = cs.Clustering.from_labels(reference[ids], ids)
        plain = cs.compare(reference[ids], predicted[ids], indices=KEYS).scores
        ends = {key: cs.extrapolate(sample, whole, index=key, sampling=how) for key in KEYS}
        found.append(
            [
                [
                    end.low <= truth[key] <= end.high,
                    end.high - end.low,
                    end.estimate - truth[key],
                    plain[key] - truth[key],
                ]
                for key, end in ends.items()
            ]
        )
    return np.mean(found, axis=0).T


if __name__ == "__main__":
    print(
        "| Sampling | Index | Covers | Width | Bias | The plain score's bias |\n"
        + "| --- " * 6
        + "|"
    )
    least = 1
    for how in ("size", "uniform"):
        for key, (held, width, bias, naive) in zip(KEYS, simulate(how, 500).T, strict=True):
            least = min(least, held)
            print(
                f"| {how} | `{key}` | {held:.1%} | {width:.2f} | {bias:+z.3f} | {naive:+z.3f} |",
                flush=True,
            )
    sys.exit(bool(least < 0.9))
