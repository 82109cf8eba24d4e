"""The public table."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from clustscore.counting.labels import count_labels
from clustscore.counting.matrices import count_matrix
from clustscore.counting.pins import added
from clustscore.errors import InputError
from clustscore.labellings.clustering import Labels, as_clustering
from clustscore.labellings.members import from_matrix
from clustscore.rules.options import BY_POINT, Options, RuleOptions, rules_from
from clustscore.rules.signatures import FOR_ANY_TABLE, takes_options
from clustscore.rules.steps import apply_rules, check_points
from clustscore.support.arrays import Array, object_array
from clustscore.support.mappings import LazyMapping
from clustscore.support.pickling import Storable, earlier_name
from clustscore.support.wording import plural, points_in
from clustscore.table.groups import flat, group_places, table_of_group
from clustscore.table.labels import Label
from clustscore.table.sides import SetSide, Side
from clustscore.table.sums import check_addable, conventions
from clustscore.table.table import Table
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class _Sum(NamedTuple):
    """Tables that are added but not yet merged: a linked list, so that adding one is cheap."""

    last: Table
    earlier: _Sum | None = None
    cells_waiting: int = 0
    cells_merged: int = 0

    def tables(self) -> list[Table]:
        tables, link = [self.last], self.earlier
        while link is not None:
            tables.append(link.last)
            link = link.earlier
        return tables[::-1]


class Confusion(Storable):
    """How many points each reference cluster (a row) shares with each predicted one (a column).

    It is immutable, and its memory follows its non-zero cells. Tables add up, merged by label.

    Args:
        matrix: Counts or weights: dense, SciPy sparse, or a pandas crosstab.
        rows: A label for each row. The default is a crosstab's own, or 0, 1, 2 and so on.
        columns: Likewise for the columns.

    Examples:
        >>> monday = Confusion.from_labels(["a", "a", "b"], [7, 7, 3])
        >>> tuesday = Confusion([[4, 1]], rows=["b"], columns=[3, 9])
        >>> both = monday + tuesday
        >>> both.rows, both.columns, both.to_numpy().tolist()
        (('a', 'b'), (3, 7, 9), [[0, 2, 0], [5, 0, 1]])
    """

    __slots__ = ("_sum",)

    @takes_options(*FOR_ANY_TABLE)
    def __init__(
        self,
        matrix: Any,
        rows: Iterable[Hashable] | None = None,
        columns: Iterable[Hashable] | None = None,
        **options: Unpack[RuleOptions],
    ) -> None:
        """From a matrix of counts."""
        _refuse_by_point(options)
        table = apply_rules(count_matrix(matrix, rows, columns), rules_from(options))
        self._sum = _alone(check_points(table))

    @staticmethod
    @takes_options()
    def from_labels(reference: Labels, predicted: Labels, **options: Unpack[Options]) -> Confusion:
        """Count two labellings: sequences, mappings, members, images or `Clustering`s."""
        return confusion_of(count_labels(reference, predicted, options))

    @staticmethod
    @takes_options()
    def from_memberships(
        reference: Labels, probabilities: ArrayLike, **options: Unpack[Options]
    ) -> Confusion:
        """Count soft predictions: n rows that each share one point among k′ clusters.

        Examples:
            >>> Confusion.from_memberships(["a", "b"], [[0.75, 0.25], [0, 1]]).to_numpy().tolist()
            [[0.75, 0.25], [0.0, 1.0]]
        """
        shares = as_clustering(from_matrix(probabilities, as_given=True))
        return confusion_of(count_labels(reference, shares, options, "memberships"))

    @staticmethod
    @takes_options(*FOR_ANY_TABLE, "weights_as", "local_labels")
    def from_frame(
        frame: Any,
        reference: Hashable,
        predicted: Hashable,
        *,
        weight: Hashable | None = None,
        groups: Hashable | None = None,
        known: Hashable | None = None,
        **options: Unpack[RuleOptions],
    ) -> Confusion:
        """Count two columns of a pandas, Polars, PyArrow, DuckDB, Dask or PySpark frame.

        One group-by runs in the frame's own engine, and only the counts are collected. `weight`,
        `groups` and `known` name further columns.
        """
        from clustscore.counting.frames import count_frame

        if "sample_weight" in options:
            raise InputError("from_frame takes the weights from a column: pass weight='name'.")
        named = {"weight": weight, "groups": groups, "known": known}
        columns = {"reference": reference, "predicted": predicted}
        columns |= {role: name for role, name in named.items() if name is not None}
        return confusion_of(count_frame(frame, columns, rules_from(options)))

    @property
    def rows(self) -> tuple[Label, ...]:
        """The reference labels; frozensets of them if clusters overlap."""
        return _public_labels(flat(table_in(self)).reference)

    @property
    def columns(self) -> tuple[Label, ...]:
        """The predicted labels, among them that of the unassigned points."""
        return _public_labels(flat(table_in(self)).predicted)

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
    def groups(self) -> Mapping[Label, Confusion]:
        """Each group's own table; empty without groups."""
        table = table_in(self)
        return LazyMapping(group_places(table), lambda at: confusion_of(table_of_group(table, at)))

    def to_numpy(self) -> Array:
        """A dense copy, refused past 2 GiB."""
        return flat(table_in(self)).dense()

    def to_sparse(self) -> Any:
        """A copy as a `scipy.sparse.csr_array`."""
        from scipy.sparse import csr_array

        table = flat(table_in(self))
        return csr_array((table.count, (table.row, table.column)), shape=table.shape, copy=True)

    def __add__(self, other: Confusion) -> Confusion:
        if not isinstance(other, Confusion):
            return NotImplemented
        total, more = self._sum, table_in(other)
        is_alike = conventions(total.last) == conventions(more)
        has_dropped = total.last.facts.dropped_singletons or more.facts.dropped_singletons
        if has_dropped or not is_alike or total.last.predicted.noise != more.predicted.noise:
            check_addable(table_in(self), more)
            return confusion_of(added([table_in(self), more]))
        waiting = total.cells_waiting + len(more.parts.count) + _OVERHEAD_IN_CELLS
        total = _Sum(more, total, waiting, total.cells_merged)
        # Merging only once the waiting cells outnumber the merged ones keeps a long sum linear.
        if waiting > max(total.cells_merged, _FEW_CELLS):
            total = _alone(added(total.tables()))
        return _holding(total)

    def __radd__(self, other: int) -> Confusion:
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Confusion):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Hashable, ...]:
        table = flat(table_in(self))
        return (
            self.rows,
            self.columns,
            table.reference.background_at,
            table.predicted.background_at,
            table.predicted.unassigned_at,
            table.row.tobytes(),
            table.column.tobytes(),
            table.count.tobytes(),
            frozenset(table.pins.pairs.items()),
            frozenset(self.groups.items()),
        )

    def __repr__(self) -> str:
        size = points_in(self.n, weighted=bool(table_in(self).facts.weights_as))
        return (
            f"<Confusion: {size}, {self.k_reference:,} reference and "
            f"{plural(self.k_predicted, 'predicted cluster')}>"
        )


_OVERHEAD_IN_CELLS = 64
_FEW_CELLS = 2**16


def _public_labels(side: Side) -> tuple[Label, ...]:
    if isinstance(side, SetSide):
        return tuple(object_array(side.sets.as_labels())[side.keys])
    return tuple(side.labels.tolist())


def _alone(table: Table) -> _Sum:
    return _Sum(table, cells_merged=len(table.parts.count))


def _holding(total: _Sum) -> Confusion:
    table = object.__new__(Confusion)
    table._sum = total
    return table


def _refuse_by_point(options: Mapping[str, Any]) -> None:
    for name in BY_POINT:
        if options.get(name) is not None:
            raise InputError(f"A table is already counted, so {name} cannot apply. Leave it out.")


def confusion_of(table: Table) -> Confusion:
    return _holding(_alone(table))


def as_confusion(stored: object) -> Any:
    """Only for the pickles of 0.2, which name this function."""
    return earlier_name("as_confusion")(stored)


def table_in(table: Confusion) -> Table:
    if table._sum.earlier is not None:
        table._sum = _alone(added(table._sum.tables()))
    return table._sum.last


def table_of(
    reference: Labels | Confusion, predicted: Labels | None, options: Options, points: str = ""
) -> Table:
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
    return check_points(apply_rules(table_in(reference), rules_from(options), is_again=True))


def refuse_table(function: str, *labellings: object) -> None:
    if any(isinstance(labelling, Confusion) for labelling in labellings):
        raise InputError(f"{function} needs each point's labels, which a Confusion no longer has.")
