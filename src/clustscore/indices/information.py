"""Indices from information theory, in nats."""

from functools import partial
from math import inf

import numpy as np

from clustscore.indices.arithmetic import choose, ratio, sqrt
from clustscore.indices.catalogue import built_in, paper
from clustscore.indices.entropy import entropies, expected_entropies
from clustscore.table.cells import Cells
from clustscore.table.splits import Number

index = partial(built_in, family="information", for_overlap="onmi", grows_with_noise=True)
VINH = "Vinh, Epps and Bailey (2010)"
ROSENBERG = "Rosenberg and Hirschberg (2007)"
ADJUSTED = (-inf, 1.0)


@index(
    title="Mutual information",
    symbol="MI",
    formula="Σ_ij c[i,j] / n · log(n c[i,j] / (a[i] b[j]))",
    source=paper(6),
    bounds=(0.0, inf),
    perfect=None,
    grows_with_noise=False,
    is_linear=True,
)
def mi(table: Cells) -> Number:
    """What the prediction tells about the reference, in nats. Its best value depends on k."""
    return entropies(table).mutual


@index(
    title="Normalised mutual information",
    symbol="NMI",
    formula="mi / ((H + H′) / 2)",
    source=paper(17),
    is_linear=True,
)
def nmi(table: Cells) -> Number:
    """Shared information as a share of the mean entropy. By chance alone it rises with k.

    It equals the V-measure.

    >>> nmi(["a", "a", "b", "b"], [7, 3, 7, 3])
    0.0
    """
    return _nmi(table)


@index(
    title="Adjusted mutual information",
    symbol="AMI",
    formula="(mi − E mi) / ((H + H′) / 2 − E mi)",
    source=f"{paper(23)}; {VINH}",
    bounds=ADJUSTED,
    twin="nmi",
    is_linear=True,
)
def ami(table: Cells) -> Number:
    """Shared information above chance, so that predicting more clusters earns nothing by itself."""
    return ratio(_above_chance(table), expected_entropies(table).variation / 2)


@index(
    title="Size-corrected mutual information",
    symbol="NCMI",
    formula="nmi of c[i,j] / a[i]",
    source=paper(33),
)
def ncmi(table: Cells) -> Number:
    """Normalised mutual information when every reference cluster weighs the same."""
    return _nmi(table.balanced)


@index(
    title="Homogeneity",
    symbol="h",
    formula="mi / H",
    source=ROSENBERG,
    limit=1.0,
    grows_with_noise=False,
    is_linear=True,
)
def homogeneity(table: Cells) -> Number:
    """How far each predicted cluster holds one reference cluster only. Splitting never costs."""
    return ratio(entropies(table).mutual, entropies(table).reference)


@index(
    title="Completeness",
    symbol="c",
    formula="mi / H′",
    source=ROSENBERG,
    limit=1.0,
    is_linear=True,
)
def completeness(table: Cells) -> Number:
    """How far each reference cluster stays in one predicted cluster. One big cluster scores 1."""
    return ratio(entropies(table).mutual, entropies(table).predicted)


@index(
    title="Variation of information",
    symbol="VI",
    formula="H + H′ − 2 mi",
    source="Meilă (2007)",
    bounds=(0.0, inf),
    greater_is_better=False,
    is_linear=True,
)
def vi(table: Cells) -> Number:
    """Information lost and gained in going from one partition to the other, in nats: a distance."""
    return entropies(table).variation


@index(
    title="Normalised variation of information",
    symbol="NVI",
    formula="vi / (H + H′ − mi)",
    source=VINH,
    greater_is_better=False,
)
def nvi(table: Cells) -> Number:
    """Variation of information as a share of the joint entropy: a distance."""
    h = entropies(table)
    return ratio(h.variation, h.variation + h.mutual)


@index(
    title="Normalised information distance",
    symbol="NID",
    formula="1 − nmi_max",
    source=VINH,
    greater_is_better=False,
    is_linear=True,
)
def nid(table: Cells) -> Number:
    """The share of the larger entropy that the other side does not explain: a distance."""
    h = entropies(table)
    return 1 - ratio(h.mutual, np.maximum(h.reference, h.predicted))


@index(
    title="NMI by the smaller entropy",
    symbol="NMI_min",
    formula="mi / min(H, H′)",
    source=VINH,
    is_linear=True,
)
def nmi_min(table: Cells) -> Number:
    """Shared information as a share of the smaller entropy. Nested partitions score 1."""
    h = entropies(table)
    return ratio(h.mutual, np.minimum(h.reference, h.predicted))


@index(
    title="NMI by the larger entropy",
    symbol="NMI_max",
    formula="mi / max(H, H′)",
    source=VINH,
    is_linear=True,
)
def nmi_max(table: Cells) -> Number:
    """Shared information as a share of the larger entropy: the strictest NMI."""
    h = entropies(table)
    return ratio(h.mutual, np.maximum(h.reference, h.predicted))


@index(
    title="NMI by the geometric mean",
    symbol="NMI_sqrt",
    formula="mi / √(H H′)",
    source=f"{VINH}; Strehl and Ghosh (2002)",
    is_linear=True,
)
def nmi_geometric(table: Cells) -> Number:
    """Shared information as a share of the geometric mean of the entropies."""
    h = entropies(table)
    return ratio(h.mutual, sqrt(h.reference * h.predicted))


@index(
    title="AMI by the smaller entropy",
    symbol="AMI_min",
    formula="(mi − E mi) / (min(H, H′) − E mi)",
    source=VINH,
    bounds=ADJUSTED,
    twin="nmi_min",
    is_linear=True,
)
def ami_min(table: Cells) -> Number:
    """Shared information above chance, relative to the smaller entropy."""
    chance = expected_entropies(table)
    return ratio(_above_chance(table), np.minimum(chance.reference_left, chance.predicted_left))


@index(
    title="AMI by the larger entropy",
    symbol="AMI_max",
    formula="(mi − E mi) / (max(H, H′) − E mi)",
    source=VINH,
    bounds=ADJUSTED,
    twin="nmi_max",
    is_linear=True,
)
def ami_max(table: Cells) -> Number:
    """Shared information above chance, relative to the larger entropy."""
    chance = expected_entropies(table)
    return ratio(_above_chance(table), np.maximum(chance.reference_left, chance.predicted_left))


@index(
    title="AMI by the geometric mean",
    symbol="AMI_sqrt",
    formula="(mi − E mi) / (√(H H′) − E mi)",
    source=VINH,
    bounds=ADJUSTED,
    twin="nmi_geometric",
    is_linear=True,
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
