"""Pickle one of everything with a released commit, for tests/stored/.

python -m tools.samples COMMIT
"""

import pickle
import sys
import warnings
from operator import attrgetter

import numpy as np

import clustscore as cs
from clustscore.scorer import scorer
from tests.stored.described import described, largest_cell
from tools.releases import ROOT, started

STORED = ROOT / "tests" / "stored"
TRUTH = [*"aaaaabbbbbcccc", "unsure"]
FOUND = [0, 0, 0, 0, 1, 1, 1, 1, 1, -1, 2, 2, 3, None, 0]
RULES = {"ignore": "unsure", "noise": -1, "missing": "noise"}


def of_every_release():
    table = cs.Confusion.from_labels(TRUTH, FOUND, **RULES)
    used = cs.compare(table, interval=True, chance=True, rng=0)
    benchmark = cs.benchmark(results=STORED / "results", suite=STORED / "suite", indices="nca")
    yield "table", table
    yield "fractional table", cs.Confusion([[1.5, 0, 0.5], [0, 0, 2]], rows=["x", "y"])
    yield "comparison", cs.compare(table, indices=["nca", "vi", largest_cell])
    yield "comparison that was looked at", looked_at(used)
    yield "cluster", used.clusters[0]
    yield "leaderboard", looked_at(cs.compare_many(TRUTH, {"x": FOUND, "y": TRUTH}, **RULES))
    yield "interval", used.intervals["nca"]
    yield "chance", used.chance["nca"]
    yield "difference", cs.difference(TRUTH, FOUND, TRUTH, rng=0, **RULES)
    yield "cuts", cs.score_cuts([0, 0, 1], [[0, 1, 1.0, 2], [2, 3, 2.0, 3]], index="ari")
    yield "audit", cs.audit("acc")
    yield "benchmark", looked_at(benchmark)
    yield "indices", list(cs.INDICES.values())
    yield "own index", largest_cell
    yield "index of a function", cs.index("total", title="Points", bounds=(0, 99))(attrgetter("n"))
    yield "scorer", scorer("nca", noise=-1)


def since_the_second():
    groups, weights = [0, 1, 2] * 5, np.arange(1, 16) / 2
    cover = cs.Clustering.from_clusters({"a": [0, 1, 2], "b": [2, 3]}, points=range(5))
    other = cs.Clustering.from_clusters([[0, 1], [1, 2, 3, 4]])
    soft = cs.Clustering.from_memberships(
        [[0.5, 0.5], [1, 0], [0, 1], [0.2, 0.8], [0, 1]], range(5)
    )
    sizes = {"sample_weight": weights, "weights_as": "sizes"}
    local = {"groups": groups, "local_labels": True, "background": 0, "missing": "background"}
    known = {"known": [True] + [False] * 14, "pinned": {"b": 1}}
    yield "groups", looked_at(cs.compare(TRUTH, FOUND, groups=groups, **sizes, **RULES))
    yield "objects", looked_at(cs.compare(FOUND[::-1], FOUND, indices="objects", **local))
    yield "pins", looked_at(cs.compare(TRUTH, FOUND, **known, **RULES))
    yield "overlap", looked_at(cs.compare(cover, other))
    yield "shares", cs.Confusion.from_labels(cover, soft)
    yield "clustering", cover
    yield "agreement", cs.agreement({"x": TRUTH, "y": TRUTH[::-1], "z": groups})
    yield "matched objects", cs.match_objects([1, 1, 0, 2], [1, 1, 3, 0])
    yield "scorer with a background", scorer("pq", background=0)


def looked_at(result):
    """Looking fills the caches, which were pickled too."""
    described(result)
    return result


def write(commit):
    warnings.simplefilter("ignore", cs.CoverageWarning)
    samples = dict(of_every_release())
    if hasattr(cs, "Clustering"):
        samples |= since_the_second()
    pickles = {name: pickle.dumps(sample, protocol=4) for name, sample in samples.items()}
    content = {name: (pickles[name], described(sample)) for name, sample in samples.items()}
    (STORED / f"{commit}.pickle").write_bytes(pickle.dumps(content, protocol=4))


if __name__ == "__main__":
    if sys.argv[1] == "--write":
        write(sys.argv[2])
    else:
        sys.exit(started(sys.argv[1], "tools.samples", "--write", sys.argv[1]).wait())
