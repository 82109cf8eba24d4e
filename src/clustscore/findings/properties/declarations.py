"""All that is special about each property. Nothing else in the package knows one from another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from clustscore.findings.properties import checks, refining, shapes, tables, triangles
from clustscore.findings.properties.searches import Cases, Search


@dataclass(frozen=True)
class Strictness:
    # For a step that the score ought to reward, and that leaves it as it is.
    search: Search[Any]
    # What to say of an index that has such a step, after its name.
    shortfall: str


@dataclass(frozen=True)
class Property:
    key: str
    meaning: str
    # It holds if none of these finds a counterexample.
    searches: Sequence[Search[Any]]
    strictness: Strictness | None = None


_SQUARE = Cases(tables.general, tables.fractional, tables.simpler)
_DOMINANT = Cases(
    lambda: map(tables.max_dominant, tables.general()),
    lambda: map(tables.max_dominant, tables.fractional()),
    tables.simpler,
)
_ROW_SUMS = Cases(tables.row_sums)

PER = Property(
    "PER",
    "Renaming clusters changes nothing.",
    [Search(_SQUARE, checks.unchanged_by(checks.reorderings))],
)
SYM = Property(
    "SYM",
    "Swapping the reference and the prediction changes nothing.",
    [Search(_SQUARE, checks.unchanged_by(checks.swapping))],
)
SU = Property(
    "SU",
    "More points in the same proportions change nothing.",
    [Search(_SQUARE, checks.unchanged_by(checks.scalings))],
)
SC = Property(
    "SC",
    "The size of a class does not matter, only how it is shared out.",
    [Search(_SQUARE, checks.unchanged_by(checks.row_scalings))],
)
B1 = Property(
    "B1",
    "Identical partitions score 1, and all others less.",
    [Search(_SQUARE, checks.one_is_perfect)],
)
E0 = Property(
    "E0",
    "Shuffled labels score 0 on average.",
    [Search(Cases(tables.margins), checks.expects_zero)],
)
U0 = Property(
    "U0",
    "Spreading every cluster evenly scores 0.",
    [Search(_ROW_SUMS, checks.zero_on(tables.even_spread, "An even spread"))],
)
O0 = Property(
    "O0",
    "Putting all points in one cluster scores 0.",
    [Search(_ROW_SUMS, checks.zero_on(tables.one_cluster, "One cluster for all the points"))],
)
B0 = Property(
    "B0",
    "The lowest score is 0, whatever the cluster sizes.",
    [Search(_SQUARE, checks.not_negative), Search(_ROW_SUMS, checks.reaches_zero)],
)
MON = Property(
    "MON",
    "Correcting a misplaced point never lowers the score.",
    [
        Search(_DOMINANT, checks.never_lowered_by(checks.corrections)),
        Search(_DOMINANT, checks.unchanged_by(checks.sideways_moves)),
    ],
    Strictness(
        Search(Cases(_DOMINANT.whole, _DOMINANT.fractional), checks.raised_by(checks.corrections)),
        "is monotone, but not strictly",
    ),
)

_ANY_SHAPE = Cases(shapes.any_shape, simpler=shapes.simpler)
_NOT_SQUARE = Cases(shapes.not_square, shapes.fractional, shapes.simpler)
_TO_REFINE = Cases(shapes.to_refine, simpler=shapes.simpler)
_LABELLINGS = Cases(triangles.labellings)


def _widened(narrow: Property, cases: Cases[Any]) -> Property:
    """The same check on more cases. The paper's stay, as the wider property includes it."""
    (search,) = narrow.searches
    meaning = f"{narrow.meaning.removesuffix('.')}, for any numbers of clusters."
    return Property(f"{narrow.key}*", meaning, [Search(cases, search.check), search])


SPL = Property(
    "SPL",
    "Splitting a predicted cluster, with no class in it cut, never lowers the score.",
    [Search(_TO_REFINE, checks.never_lowered_by(refining.splits))],
    Strictness(
        Search(Cases(shapes.to_refine), checks.raised_by(refining.splits)),
        "meets SPL, but not strictly",
    ),
)
MRG = Property(
    "MRG",
    "Merging two predicted clusters that lie in one class never lowers the score.",
    [Search(_TO_REFINE, checks.never_lowered_by(refining.merges))],
    Strictness(
        Search(Cases(shapes.to_refine), checks.raised_by(refining.merges)),
        "meets MRG, but not strictly",
    ),
)
TRI = Property(
    "TRI",
    "It is symmetric, and its distance from the perfect score obeys the triangle inequality.",
    [
        Search(_ANY_SHAPE, checks.unchanged_by(checks.swapping)),
        Search(_LABELLINGS, triangles.has_one_perfect_value),
        Search(_LABELLINGS, triangles.has_no_short_cut),
        *SYM.searches,
    ],
)

PAPER = PER, SYM, SU, SC, B1, E0, U0, O0, B0, MON
WIDER = (
    _widened(PER, _NOT_SQUARE),
    _widened(SU, _NOT_SQUARE),
    _widened(SC, _NOT_SQUARE),
    _widened(B1, _NOT_SQUARE),
    _widened(E0, Cases(shapes.margins)),
    SPL,
    MRG,
    TRI,
)
PROPERTIES = {each.key: each for each in (*PAPER, *WIDER)}

SetName = Literal["paper", "wider", "all"]
SETS: dict[str, Sequence[Property]] = {"paper": PAPER, "wider": WIDER, "all": (*PAPER, *WIDER)}
