"""The public table."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Unpack

from clustscore.counting.frames import count_frame
from clustscore.counting.labels import count_labels
from clustscore.counting.matrices import count_matrix
from clustscore.counting.pins import added
from clustscore.errors import InputError
from clustscore.labellings.clustering import as_clustering
from clustscore.labellings.members import from_matrix
from clustscore.rules.options import BY_POINT, Options, RuleOptions, rules_from
from clustscore.rules.steps import apply_rules, check_points
from clustscore.support.arrays import Array, object_array
from clustscore.support.mappings import LazyMapping
from clustscore.support.pickling import Storable
from clustscore.support.wording import plural, points_in
from clustscore.table.labels import Label
from clustscore.table.sums import check_addable, conventions
from clustscore.table.table import Table
from clustscore.table.views import cluster_counts, flat, group_places, layer_of


class _Sum(NamedTuple):
    """Tables that are added but not yet merged: a linked list, so that adding one is cheap."""

    last: Table
    earlier: "_Sum | None" = None
    cells_waiting: int = 0
    cells_merged: int = 0

    def parts(self) -> list[Table]:
        parts, link = [self.last], self.earlier
        while link is not None:
            parts.append(link.last)
            link = link.earlier
        return parts[::-1]


class Confusion(Storable):
    """How many points each reference cluster (a row) shares with each predicted one (a column).

    It is immutable, and its memory follows its non-zero cells. Tables add up, merged by label.

    Args:
        matrix: Counts or weights: dense, SciPy sparse, or a pandas crosstab.
        rows: A label for each row. The default is a crosstab's own, or 0, 1, 2 and so on.
        columns: Likewise for the columns.
        **options: `ignore`, `noise`, `noise_as`, `missing`, `background` and `pinned`.

    Examples:
        >>> monday = Confusion.from_labels(["a", "a", "b"], [7, 7, 3])
        >>> tuesday = Confusion([[4, 1]], rows=["b"], columns=[3, 9])
        >>> both = monday + tuesday
        >>> both.rows, both.columns, both.to_numpy().tolist()
        (('a', 'b'), (3, 7, 9), [[0, 2, 0], [5, 0, 1]])
    """

    __slots__ = ("_sum",)

    def __init__(
        self,
        matrix: Any,
        rows: Iterable[Hashable] | None = None,
        columns: Iterable[Hashable] | None = None,
        **options: Unpack[RuleOptions],
    ) -> None:
        _refuse_by_point(options)
        table = apply_rules(count_matrix(matrix, rows, columns), rules_from(options))
        self._sum = _alone(check_points(table))

    @staticmethod
    def from_labels(reference: Any, predicted: Any, **options: Unpack[Options]) -> "Confusion":
        """Count two labellings: sequences, mappings, members, images or `Clustering`s."""
        return as_confusion(count_labels(reference, predicted, options))

    @staticmethod
    def from_memberships(
        reference: Any, probabilities: Any, **options: Unpack[Options]
    ) -> "Confusion":
        """Count soft predictions: n rows that each share one point among k′ clusters.

        Examples:
            >>> Confusion.from_memberships(["a", "b"], [[0.75, 0.25], [0, 1]]).to_numpy().tolist()
            [[0.75, 0.25], [0.0, 1.0]]
        """
        shares = as_clustering(from_matrix(probabilities, as_given=True))
        return as_confusion(count_labels(reference, shares, options, "memberships"))

    @staticmethod
    def from_frame(
        frame: Any,
        reference: Hashable,
        predicted: Hashable,
        *,
        weight: Hashable | None = None,
        groups: Hashable | None = None,
        known: Hashable | None = None,
        **options: Unpack[RuleOptions],
    ) -> "Confusion":
        """Count two columns of a pandas, Polars, PyArrow, DuckDB, Dask or PySpark frame.

        One group-by runs in the frame's own engine, and only the counts are collected. `weight`,
        `groups` and `known` name further columns.
        """
        if "sample_weight" in options:
            raise InputError("from_frame takes the weights from a column: pass weight='name'.")
        named = {"weight": weight, "groups": groups, "known": known}
        columns = {"reference": reference, "predicted": predicted}
        columns |= {role: name for role, name in named.items() if name is not None}
        return as_confusion(count_frame(frame, columns, rules_from(options)))

    def _labels(self, side: int) -> tuple[Label, ...]:
        table = flat(table_in(self))
        axis = (table.rows, table.columns)[side]
        labels = object_array(table.sets[side].as_labels())[axis] if table.sets else axis
        return tuple(labels.tolist())

    @property
    def rows(self) -> tuple[Label, ...]:
        """The reference labels; frozensets of them if clusters overlap."""
        return self._labels(0)

    @property
    def columns(self) -> tuple[Label, ...]:
        """The predicted labels, among them that of the unassigned points."""
        return self._labels(1)

    @property
    def n(self) -> float:
        """The number of points, or their total weight: an `int` if every cell is whole."""
        return table_in(self).n

    @property
    def k_reference(self) -> int:
        """k, the number of reference clusters that are not empty."""
        return cluster_counts(table_in(self))[0]

    @property
    def k_predicted(self) -> int:
        """k′, the number of predicted clusters that are not empty. Noise is not one."""
        return cluster_counts(table_in(self))[1]

    @property
    def groups(self) -> Mapping[Label, "Confusion"]:
        """Each group's own table; empty without groups."""
        table = table_in(self)
        return LazyMapping(group_places(table), lambda at: as_confusion(layer_of(table, at)))

    def to_numpy(self) -> Array:
        """A dense copy, refused past 2 GiB."""
        return flat(table_in(self)).dense()

    def to_sparse(self) -> Any:
        """A copy as a `scipy.sparse.csr_array`."""
        from scipy.sparse import csr_array

        table = flat(table_in(self))
        shape = len(table.rows), len(table.columns)
        return csr_array((table.count, (table.row, table.column)), shape=shape, copy=True)

    def __add__(self, other: "Confusion") -> "Confusion":
        if not isinstance(other, Confusion):
            return NotImplemented
        total, more = self._sum, table_in(other)
        if (total.last.facts.noise, conventions(total.last)) != (
            more.facts.noise,
            conventions(more),
        ):
            check_addable(table_in(self), more)
            return as_confusion(added([table_in(self), more]))
        waiting = total.cells_waiting + len(more.pieces.count) + _OVERHEAD_IN_CELLS
        total = _Sum(more, total, waiting, total.cells_merged)
        # Merging only once the waiting cells outnumber the merged ones keeps a long sum linear.
        if waiting > max(total.cells_merged, _FEW_CELLS):
            total = _alone(added(total.parts()))
        return _holding(total)

    def __radd__(self, other: int) -> "Confusion":
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Confusion):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Hashable, ...]:
        table = flat(table_in(self))
        cells = (part.tobytes() for part in (table.row, table.column, table.count))
        flags = table.unassigned_column, table.background_row, table.background_column
        more = frozenset(table.facts.pins.items()), frozenset(self.groups.items())
        return self.rows, self.columns, flags, *cells, *more

    def __repr__(self) -> str:
        size = points_in(self.n, weighted=bool(table_in(self).facts.weighing))
        return (
            f"<Confusion: {size}, {self.k_reference:,} reference and "
            f"{plural(self.k_predicted, 'predicted cluster')}>"
        )


_OVERHEAD_IN_CELLS = 64
_FEW_CELLS = 2**16


def _alone(table: Table) -> _Sum:
    return _Sum(table, cells_merged=len(table.pieces.count))


def _holding(total: _Sum) -> Confusion:
    table = object.__new__(Confusion)
    table._sum = total
    return table


def _refuse_by_point(options: Mapping[str, Any]) -> None:
    for name in BY_POINT:
        if options.get(name) is not None:
            raise InputError(f"A table is already counted, so {name} cannot apply. Leave it out.")


def as_confusion(table: Table) -> Confusion:
    return _holding(_alone(table))


def table_in(table: Confusion) -> Table:
    if table._sum.earlier is not None:
        table._sum = _alone(added(table._sum.parts()))
    return table._sum.last


def table_of(reference: Any, predicted: Any, options: Options, points: str = "") -> Table:
    """The table behind the usual arguments: two labellings, or a Confusion in their place."""
    if type(reference) is not Confusion and predicted is not None:
        return count_labels(reference, predicted, options, points=points)
    if not isinstance(reference, Confusion):
        raise InputError(
            "Pass the predicted labels too, or one Confusion. "
            "For a matrix of counts, use Confusion(matrix)."
        )
    if predicted is not None:
        raise InputError("A Confusion holds both labellings, so pass it alone.")
    _refuse_by_point(options)
    if not options:
        return table_in(reference)
    return check_points(apply_rules(table_in(reference), rules_from(options), ruled=True))


def refuse_table(function: str, *labellings: object) -> None:
    if any(isinstance(labelling, Confusion) for labelling in labellings):
        raise InputError(f"{function} needs each point's labels, which a Confusion no longer has.")
