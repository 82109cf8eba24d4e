"""Pickle one of everything with a released commit, for tests/stored/.

python -m tools.samples COMMIT
"""

import pickle
import sys
import tempfile
import warnings
from operator import attrgetter
from pathlib import Path

import numpy as np

import clustscore as cs
from clustscore.sklearn import scorer
from tests.stored.described import described, largest_cell
from tools.releases import ROOT, started

STORED = ROOT / "tests" / "stored"
TRUTH = [*"aaaaabbbbbcccc", "unsure"]
FOUND = [0, 0, 0, 0, 1, 1, 1, 1, 1, -1, 2, 2, 3, None, 0]
RULES = {"ignore": "unsure", "noise": -1, "missing": "noise"}
LABELS_FILE = "name,kind,other\nann,x,1\nbob,x,2\ncat,y,2\ndan,?,2\n"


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


def from_files(scratch):
    """The file is gone when its pickle is opened. The folder is not, as it is read only then."""
    path = Path(scratch, "labels.csv")
    path.write_text(LABELS_FILE)
    yield "file", cs.read(path, "kind", id="name", na="?")
    yield "folder", cs.read(Path("tests", "stored", "folder"), header=False)


def since_the_third():
    truth = np.repeat([0, 1, 2], 20)
    rivals = {"rough": np.arange(60) // 8, "exact": truth, "near": np.roll(truth, 1)}
    mask = np.zeros((6, 8), dtype=int)
    mask[:3, :3], mask[3:, 4:] = 1, 2
    shifted = np.roll(mask, 2, axis=1)
    yield "leaderboard with behind", cs.compare_many(truth, rivals, interval=True, rng=0)
    yield "scenes", cs.compare(mask, shifted, indices="objects", background=0, iou=[0.3, 0.6])
    yield "without singletons", cs.compare(TRUTH, TRUTH[::-1], singletons="drop")
    yield "scorer without singletons", scorer("ari", singletons="drop")


def every_sample(scratch):
    """Those that the installed release can make."""
    samples = dict(of_every_release())
    if hasattr(cs, "Clustering"):
        samples |= since_the_second()
        samples |= from_files(scratch)
    if hasattr(cs, "outcomes"):
        samples |= since_the_third()
    return samples


def looked_at(result):
    """Looking fills the caches, which were pickled too."""
    described(result)
    return result


def write(commit):
    warnings.simplefilter("ignore", cs.CoverageWarning)
    with tempfile.TemporaryDirectory() as scratch:
        content = {
            name: (pickle.dumps(sample, protocol=4), described(sample))
            for name, sample in every_sample(scratch).items()
        }
    (STORED / f"{commit}.pickle").write_bytes(pickle.dumps(content, protocol=4))


if __name__ == "__main__":
    if sys.argv[1] == "--write":
        write(sys.argv[2])
    else:
        sys.exit(started(sys.argv[1], "tools.samples", "--write", sys.argv[1]).wait())
