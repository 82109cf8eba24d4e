"""Indices from information theory, in nats."""

from functools import partial
from math import inf

import numpy as np

from clustscore.indices.arithmetic import choose, ratio, sqrt
from clustscore.indices.catalogue import built_in, paper
from clustscore.indices.entropy import entropies, expected_entropies
from clustscore.table.cells import Cells
from clustscore.table.splits import Number

index = partial(built_in, "information")
VINH = "Vinh, Epps and Bailey (2010)"
ROSENBERG = "Rosenberg and Hirschberg (2007)"
ADJUSTED = (-inf, 1.0)


@index(
    "Mutual information",
    "MI",
    "Σ_ij c[i,j] / n · log(n c[i,j] / (a[i] b[j]))",
    paper(6),
    bounds=(0.0, inf),
    has_perfect=False,
)
def mi(table: Cells) -> Number:
    """What the prediction tells about the reference, in nats. Its best value depends on k."""
    return entropies(table).mutual


@index("Normalised mutual information", "NMI", "mi / ((H + H′) / 2)", paper(17))
def nmi(table: Cells) -> Number:
    """Shared information as a share of the mean entropy. By chance alone it rises with k.

    It equals the V-measure.

    >>> nmi(["a", "a", "b", "b"], [7, 3, 7, 3])
    0.0
    """
    return _nmi(table)


@index(
    "Adjusted mutual information",
    "AMI",
    "(mi − E mi) / ((H + H′) / 2 − E mi)",
    f"{paper(23)}; {VINH}",
    bounds=ADJUSTED,
    twin="nmi",
)
def ami(table: Cells) -> Number:
    """Shared information above chance, so that predicting more clusters earns nothing by itself."""
    return ratio(_above_chance(table), expected_entropies(table).variation / 2)


@index("Size-corrected mutual information", "NCMI", "nmi of c[i,j] / a[i]", paper(33))
def ncmi(table: Cells) -> Number:
    """Normalised mutual information when every reference cluster weighs the same."""
    return _nmi(table.balanced)


@index("Homogeneity", "h", "mi / H", ROSENBERG, limit=1.0)
def homogeneity(table: Cells) -> Number:
    """How far each predicted cluster holds one reference cluster only. Splitting never costs."""
    return ratio(entropies(table).mutual, entropies(table).reference)


@index("Completeness", "c", "mi / H′", ROSENBERG, limit=1.0)
def completeness(table: Cells) -> Number:
    """How far each reference cluster stays in one predicted cluster. One big cluster scores 1."""
    return ratio(entropies(table).mutual, entropies(table).predicted)


@index(
    "Variation of information",
    "VI",
    "H + H′ − 2 mi",
    "Meilă (2007)",
    bounds=(0.0, inf),
    greater_is_better=False,
)
def vi(table: Cells) -> Number:
    """Information lost and gained in going from one partition to the other, in nats: a distance."""
    return entropies(table).variation


@index(
    "Normalised variation of information",
    "NVI",
    "vi / (H + H′ − mi)",
    VINH,
    greater_is_better=False,
)
def nvi(table: Cells) -> Number:
    """Variation of information as a share of the joint entropy: a distance."""
    h = entropies(table)
    return ratio(h.variation, h.variation + h.mutual)


@index("Normalised information distance", "NID", "1 − nmi_max", VINH, greater_is_better=False)
def nid(table: Cells) -> Number:
    """The share of the larger entropy that the other side does not explain: a distance."""
    h = entropies(table)
    return 1 - ratio(h.mutual, np.maximum(h.reference, h.predicted))


@index("NMI by the smaller entropy", "NMI_min", "mi / min(H, H′)", VINH)
def nmi_min(table: Cells) -> Number:
    """Shared information as a share of the smaller entropy. Nested partitions score 1."""
    h = entropies(table)
    return ratio(h.mutual, np.minimum(h.reference, h.predicted))


@index("NMI by the larger entropy", "NMI_max", "mi / max(H, H′)", VINH)
def nmi_max(table: Cells) -> Number:
    """Shared information as a share of the larger entropy: the strictest NMI."""
    h = entropies(table)
    return ratio(h.mutual, np.maximum(h.reference, h.predicted))


@index("NMI by the geometric mean", "NMI_sqrt", "mi / √(H H′)", f"{VINH}; Strehl and Ghosh (2002)")
def nmi_geometric(table: Cells) -> Number:
    """Shared information as a share of the geometric mean of the entropies."""
    h = entropies(table)
    return ratio(h.mutual, sqrt(h.reference * h.predicted))


@index(
    "AMI by the smaller entropy",
    "AMI_min",
    "(mi − E mi) / (min(H, H′) − E mi)",
    VINH,
    bounds=ADJUSTED,
    twin="nmi_min",
)
def ami_min(table: Cells) -> Number:
    """Shared information above chance, relative to the smaller entropy."""
    chance = expected_entropies(table)
    return ratio(_above_chance(table), np.minimum(chance.reference_left, chance.predicted_left))


@index(
    "AMI by the larger entropy",
    "AMI_max",
    "(mi − E mi) / (max(H, H′) − E mi)",
    VINH,
    bounds=ADJUSTED,
    twin="nmi_max",
)
def ami_max(table: Cells) -> Number:
    """Shared information above chance, relative to the larger entropy."""
    chance = expected_entropies(table)
    return ratio(_above_chance(table), np.maximum(chance.reference_left, chance.predicted_left))


@index(
    "AMI by the geometric mean",
    "AMI_sqrt",
    "(mi − E mi) / (√(H H′) − E mi)",
    VINH,
    bounds=ADJUSTED,
    twin="nmi_geometric",
)
def ami_geometric(table: Cells) -> Number:
    """Shared information above chance, relative to the geometric mean of the entropies."""
    chance = expected_entropies(table)
    # √(H H′) − E mi as a difference of squares, whose terms do not cancel.
    squares = chance.mutual * chance.variation + chance.reference_left * chance.predicted_left
    room = ratio(squares, sqrt(chance.reference * chance.predicted) + chance.mutual)
    return ratio(_above_chance(table), room)


def _nmi(table: Cells) -> Number:
    h = entropies(table)
    return ratio(2 * h.mutual, h.reference + h.predicted)


def _above_chance(table: Cells) -> Number:
    """mi − E mi, from the side that leaves less unknown and so rounds less."""
    observed, chance = entropies(table), expected_entropies(table)
    return choose(
        chance.reference_left <= chance.predicted_left,
        chance.reference_left - observed.reference_left,
        chance.predicted_left - observed.predicted_left,
    )
