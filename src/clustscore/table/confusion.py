"""The public table."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

from clustscore.errors import InputError
from clustscore.support.arrays import Array
from clustscore.support.wording import plural, quoted
from clustscore.table.counting import count_labels
from clustscore.table.counts import Counts, merged
from clustscore.table.frames import count_frame
from clustscore.table.labels import Label, is_among
from clustscore.table.matrices import count_matrix, count_memberships
from clustscore.table.rules import Options, RuleOptions, apply_rules, rules_from


class _Sum(NamedTuple):
    """Tables that are added but not yet merged: a linked list, so that adding one is cheap."""

    last: Counts
    earlier: "_Sum | None" = None
    cells_waiting: int = 0
    cells_merged: int = 0

    def parts(self) -> list[Counts]:
        parts, link = [self.last], self.earlier
        while link is not None:
            parts.append(link.last)
            link = link.earlier
        return parts[::-1]


class Confusion:
    """How many points each reference cluster (a row) shares with each predicted one (a column).

    It is immutable, and its memory follows its non-zero cells. Tables add up, merged by label.

    Args:
        matrix: Counts or weights: dense, SciPy sparse, or a pandas crosstab.
        rows: A label for each row. The default is a crosstab's own, or 0, 1, 2 and so on.
        columns: Likewise for the columns.
        **options: `ignore`, `noise`, `noise_as` and `missing`.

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
        if "sample_weight" in options:
            raise _already_counted()
        self._sum = _alone(apply_rules(count_matrix(matrix, rows, columns), rules_from(options)))

    @staticmethod
    def from_labels(reference: Any, predicted: Any, **options: Unpack[Options]) -> "Confusion":
        """Count two labellings: sequences, mappings from id to label, or lists of member sets."""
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
        return as_confusion(count_memberships(reference, probabilities, options))

    @staticmethod
    def from_frame(
        frame: Any,
        reference: Hashable,
        predicted: Hashable,
        *,
        weight: Hashable | None = None,
        **options: Unpack[RuleOptions],
    ) -> "Confusion":
        """Count two columns of a pandas, Polars, PyArrow, DuckDB, Dask or PySpark frame.

        One group-by runs in the frame's own engine, and only the counts are collected.
        """
        if "sample_weight" in options:
            raise InputError("from_frame takes the weights from a column: pass weight='name'.")
        return as_confusion(count_frame(frame, reference, predicted, weight, rules_from(options)))

    @property
    def _counts(self) -> Counts:
        total = self._sum
        if total.earlier is not None:
            total = self._sum = _alone(merged(total.parts()))
        return total.last

    @property
    def rows(self) -> tuple[Label, ...]:
        """The reference labels."""
        return tuple(self._counts.rows.tolist())

    @property
    def columns(self) -> tuple[Label, ...]:
        """The predicted labels, among them that of the unassigned points."""
        return tuple(self._counts.columns.tolist())

    @property
    def n(self) -> float:
        """The number of points, or their total weight: an `int` if every cell is whole."""
        return self._counts.cells.n

    @property
    def k_reference(self) -> int:
        """k, the number of reference clusters that are not empty."""
        return self._counts.cells.k_reference

    @property
    def k_predicted(self) -> int:
        """k′, the number of predicted clusters that are not empty. Noise is not one."""
        return self._counts.cells.k_predicted

    def to_numpy(self) -> Array:
        """A dense copy, refused past 2 GiB."""
        return self._counts.dense()

    def to_sparse(self) -> Any:
        """A copy as a `scipy.sparse.csr_array`."""
        from scipy.sparse import csr_array

        table = self._counts
        shape = len(table.rows), len(table.columns)
        return csr_array((table.count, (table.row, table.column)), shape=shape, copy=True)

    def __add__(self, other: "Confusion") -> "Confusion":
        if not isinstance(other, Confusion):
            return NotImplemented
        total, added = self._sum, other._counts
        if total.last.noise != added.noise:
            total, added = _with_one_noise_label(self._counts, added)
        waiting = total.cells_waiting + len(added.count) + _OVERHEAD_IN_CELLS
        total = _Sum(added, total, waiting, total.cells_merged)
        # Merging only once the waiting cells outnumber the merged ones keeps a long sum linear.
        if waiting > max(total.cells_merged, _FEW_CELLS):
            total = _alone(merged(total.parts()))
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
        table = self._counts
        cells = (part.tobytes() for part in (table.row, table.column, table.count))
        return self.rows, self.columns, table.unassigned_column, *cells

    def __reduce__(self) -> tuple[Any, ...]:
        return as_confusion, (self._counts,)

    def __repr__(self) -> str:
        return (
            f"<Confusion: {plural(self.n, 'point')}, {self.k_reference:,} reference and "
            f"{plural(self.k_predicted, 'predicted cluster')}>"
        )


_OVERHEAD_IN_CELLS = 64
_FEW_CELLS = 2**16


def _alone(table: Counts) -> _Sum:
    return _Sum(table, cells_merged=len(table.count))


def _holding(total: _Sum) -> Confusion:
    table = object.__new__(Confusion)
    table._sum = total
    return table


def _with_one_noise_label(first: Counts, second: Counts) -> tuple[_Sum, Counts]:
    declared, other = (second, first) if first.noise is None else (first, second)
    if other.noise is not None or is_among(other.columns, [declared.noise, None]).any():
        raise InputError(
            f"One table has noise={quoted(first.noise)} and the other "
            f"noise={quoted(second.noise)}. Count every batch with the same options."
        )
    return _alone(replace(first, noise=declared.noise)), replace(second, noise=declared.noise)


def _already_counted() -> InputError:
    return InputError("A table is already counted, so sample_weight cannot apply. Leave it out.")


def as_confusion(table: Counts) -> Confusion:
    return _holding(_alone(table))


def counts_of(reference: Any, predicted: Any, options: Options) -> Counts:
    """The table behind the usual arguments: two labellings, or a Confusion in their place."""
    if type(reference) is not Confusion and predicted is not None:
        return count_labels(reference, predicted, options)
    if not isinstance(reference, Confusion):
        raise InputError(
            "Pass the predicted labels too, or one Confusion. "
            "For a matrix of counts, use Confusion(matrix)."
        )
    if predicted is not None:
        raise InputError("A Confusion holds both labellings, so pass it alone.")
    if options.get("sample_weight") is not None:
        raise _already_counted()
    if not options:
        return reference._counts
    return apply_rules(reference._counts, rules_from(options), ruled=True)


def refuse_table(function: str, *labellings: object) -> None:
    if any(isinstance(labelling, Confusion) for labelling in labellings):
        raise InputError(f"{function} needs each point's labels, which a Confusion no longer has.")
