"""How close is a clustering to the reference, where does it go wrong, and how sure can you be?

>>> import clustscore as cs
>>> cs.nca(["a", "a", "b", "b"], [7, 7, 7, 3])
0.5
"""

from importlib import import_module
from typing import TYPE_CHECKING

from clustscore.errors import CoverageWarning, DegenerateWarning, InputError
from clustscore.indices.base import Index
from clustscore.indices.catalogue import INDICES, index
from clustscore.indices.information import (
    ami,
    ami_geometric,
    ami_max,
    ami_min,
    completeness,
    homogeneity,
    mi,
    ncmi,
    nid,
    nmi,
    nmi_geometric,
    nmi_max,
    nmi_min,
    nvi,
    vi,
)
from clustscore.indices.matched import (
    acc,
    ba,
    ca,
    inverse_purity,
    nba,
    nca,
    nca_onto,
    npa,
    psi,
    purity,
    spsi,
)
from clustscore.indices.pairs import (
    afm,
    ari,
    fm,
    fm_limit,
    jaccard,
    ncfm,
    ncr,
    nfm,
    nr,
    pair_correlation,
    pair_f1,
    pair_precision,
    pair_recall,
    rand,
    rand_limit,
)
from clustscore.indices.pointwise import (
    bcubed_f1,
    bcubed_precision,
    bcubed_recall,
    element_centric,
    split_join,
)
from clustscore.table.confusion import Confusion

__version__ = "0.1.0"

# These load on first use, which keeps the import nearly as quick as NumPy's.
_LAZY = {
    "Cluster": "comparison.account",
    "align": "comparison.alignment",
    "Leaderboard": "comparison.leaderboard",
    "compare_many": "comparison.leaderboard",
    "Comparison": "comparison.result",
    "compare": "comparison.result",
    "Cuts": "hierarchy",
    "score_cuts": "hierarchy",
    "Chance": "inference.chance_level",
    "chance": "inference.chance_level",
    "Difference": "inference.differences",
    "difference": "inference.differences",
    "Interval": "inference.intervals",
    "interval": "inference.intervals",
    "Audit": "properties.audits",
    "audit": "properties.audits",
    "Benchmark": "suite.results",
    "benchmark": "suite.run",
}

if TYPE_CHECKING:
    from clustscore.comparison.account import Cluster
    from clustscore.comparison.alignment import align
    from clustscore.comparison.leaderboard import Leaderboard, compare_many
    from clustscore.comparison.result import Comparison, compare
    from clustscore.hierarchy import Cuts, score_cuts
    from clustscore.inference.chance_level import Chance, chance
    from clustscore.inference.differences import Difference, difference
    from clustscore.inference.intervals import Interval, interval
    from clustscore.properties.audits import Audit, audit
    from clustscore.suite.results import Benchmark
    from clustscore.suite.run import benchmark
else:

    def __getattr__(name):
        if name in ("plot", "sklearn"):
            return import_module(f"clustscore.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module 'clustscore' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"clustscore.{_LAZY[name]}"), name)
        return value

    def __dir__():
        return [*__all__, "__version__"]


__all__ = [
    "INDICES",
    "Audit",
    "Benchmark",
    "Chance",
    "Cluster",
    "Comparison",
    "Confusion",
    "CoverageWarning",
    "Cuts",
    "DegenerateWarning",
    "Difference",
    "Index",
    "InputError",
    "Interval",
    "Leaderboard",
    "acc",
    "afm",
    "align",
    "ami",
    "ami_geometric",
    "ami_max",
    "ami_min",
    "ari",
    "audit",
    "ba",
    "bcubed_f1",
    "bcubed_precision",
    "bcubed_recall",
    "benchmark",
    "ca",
    "chance",
    "compare",
    "compare_many",
    "completeness",
    "difference",
    "element_centric",
    "fm",
    "fm_limit",
    "homogeneity",
    "index",
    "interval",
    "inverse_purity",
    "jaccard",
    "mi",
    "nba",
    "nca",
    "nca_onto",
    "ncfm",
    "ncmi",
    "ncr",
    "nfm",
    "nid",
    "nmi",
    "nmi_geometric",
    "nmi_max",
    "nmi_min",
    "npa",
    "nr",
    "nvi",
    "pair_correlation",
    "pair_f1",
    "pair_precision",
    "pair_recall",
    "psi",
    "purity",
    "rand",
    "rand_limit",
    "score_cuts",
    "split_join",
    "spsi",
    "vi",
]
