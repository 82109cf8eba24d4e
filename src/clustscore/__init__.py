"""How close is a clustering to the reference, where does it go wrong, and how sure can you be?

>>> import clustscore as cs
>>> cs.nca(["a", "a", "b", "b"], [7, 7, 7, 3])
0.5
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from clustscore.pickles import retired

__version__ = "0.4.0"

retired.install()

# Each name loads on first use, so the command can catch Ctrl-C before anything slow is imported.
# Those that are not listed here are indices.
_HOMES = {
    "CoverageWarning": "errors",
    "DegenerateWarning": "errors",
    "InputError": "errors",
    "Clustering": "labellings.clustering",
    "Confusion": "counting.confusion",
    "Index": "indices.index",
    "INDICES": "indices.known",
    "index": "indices.users",
    "Cluster": "findings.account",
    "align": "findings.alignment",
    "match_objects": "findings.objects",
    "outcomes": "findings.outcomes",
    "dendrogram_purity": "findings.hierarchy.purity",
    "Chance": "inference.chance_level",
    "chance": "inference.chance_level",
    "Difference": "inference.differences",
    "difference": "inference.differences",
    "extrapolate": "inference.extrapolation",
    "Interval": "inference.intervals",
    "interval": "inference.intervals",
    "read": "reading.read",
    "Agreement": "results.agreements",
    "agreement": "results.agreements",
    "Audit": "results.audits",
    "audit": "results.audits",
    "Benchmark": "results.benchmarks",
    "Comparison": "results.comparisons",
    "compare": "results.comparing",
    "Cuts": "results.cuts",
    "score_cuts": "results.cuts",
    "Leaderboard": "results.leaderboards",
    "compare_many": "results.comparing",
    "Levels": "results.levels",
    "compare_levels": "results.comparing_levels",
    "Study": "results.studies",
    "study": "studies.study",
    "benchmark": "suite.run",
}

if TYPE_CHECKING:
    from clustscore.counting.confusion import Confusion
    from clustscore.errors import CoverageWarning, DegenerateWarning, InputError
    from clustscore.findings.account import Cluster
    from clustscore.findings.alignment import align
    from clustscore.findings.hierarchy.purity import dendrogram_purity
    from clustscore.findings.objects import match_objects
    from clustscore.findings.outcomes import outcomes
    from clustscore.indices.index import Index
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
    from clustscore.indices.known import INDICES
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
    from clustscore.indices.overlap import average_f1, omega, onmi, onmi_lfk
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
    from clustscore.indices.reduced import nrmi, rmi
    from clustscore.indices.users import index
    from clustscore.inference.chance_level import Chance, chance
    from clustscore.inference.differences import Difference, difference
    from clustscore.inference.extrapolation import extrapolate
    from clustscore.inference.intervals import Interval, interval
    from clustscore.labellings.clustering import Clustering
    from clustscore.reading.read import read
    from clustscore.results.agreements import Agreement, agreement
    from clustscore.results.audits import Audit, audit
    from clustscore.results.benchmarks import Benchmark
    from clustscore.results.comparing import compare, compare_many
    from clustscore.results.comparing_levels import compare_levels
    from clustscore.results.comparisons import Comparison
    from clustscore.results.cuts import Cuts, score_cuts
    from clustscore.results.leaderboards import Leaderboard
    from clustscore.results.levels import Levels
    from clustscore.results.studies import Study
    from clustscore.studies.study import study
    from clustscore.suite.run import benchmark
else:

    def __getattr__(name):
        if name in ("plot", "sklearn"):
            return import_module(f"clustscore.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'clustscore' has no attribute {name!r}")
        if name in _HOMES:
            value = getattr(import_module(f"clustscore.{_HOMES[name]}"), name)
        else:
            value = import_module("clustscore.indices.catalogue").built_in_named(name)
        globals()[name] = value
        return value

    def __dir__():
        return [*__all__, "__version__"]

    # Kernels that were asked for and cannot be had are an error at once.
    if os.environ.get("CLUSTSCORE_KERNELS"):
        import_module("clustscore.kernels")


__all__ = [
    "INDICES",
    "Agreement",
    "Audit",
    "Benchmark",
    "Chance",
    "Cluster",
    "Clustering",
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
    "Levels",
    "Study",
    "acc",
    "afm",
    "agreement",
    "align",
    "ami",
    "ami_geometric",
    "ami_max",
    "ami_min",
    "ari",
    "audit",
    "average_f1",
    "ba",
    "bcubed_f1",
    "bcubed_precision",
    "bcubed_recall",
    "benchmark",
    "ca",
    "chance",
    "compare",
    "compare_levels",
    "compare_many",
    "completeness",
    "dendrogram_purity",
    "difference",
    "element_centric",
    "extrapolate",
    "fm",
    "fm_limit",
    "homogeneity",
    "index",
    "interval",
    "inverse_purity",
    "jaccard",
    "match_objects",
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
    "nrmi",
    "nvi",
    "omega",
    "onmi",
    "onmi_lfk",
    "outcomes",
    "pair_correlation",
    "pair_f1",
    "pair_precision",
    "pair_recall",
    "psi",
    "purity",
    "rand",
    "rand_limit",
    "read",
    "rmi",
    "score_cuts",
    "split_join",
    "spsi",
    "study",
    "vi",
]
