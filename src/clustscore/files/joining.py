"""Pair the rows of one or two files in DuckDB, and count the pairs of labels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from clustscore.errors import InputError
from clustscore.files.opening import unreadable
from clustscore.files.source import Source
from clustscore.files.workspace import QueryError, literal
from clustscore.support.wording import listing, plural, quoted

Answer = TypeVar("Answer")

# Rows that each side lacks, and rows that are empty, are marked in the "state" column.
PAIRED, NO_REFERENCE, NO_PREDICTION, EMPTY = range(4)


def ask(sources: Sequence[Source], sql: Callable[[], str], run: Callable[[str], Answer]) -> Answer:
    """Run a query, and again if the files that DuckDB stumbled over could be tidied."""
    try:
        return run(sql())
    except QueryError as error:
        if not any([source.recover() for source in sources]):  # noqa: C419 (each must have its turn)
            raise unreadable([source.name for source in sources], error) from error
    return ask(sources, sql, run)


@dataclass
class Side:
    source: Source
    roles: dict[str, int]

    def rows(self) -> str:
        return self.source.relation(self.roles)


@dataclass
class Join:
    """One file with the columns "label" and "other", or two that each have "label"."""

    sides: list[Side]
    notes: list[str] = field(default_factory=list)
    _finds_empty_rows = False
    _closes_gaps = False

    @property
    def by_id(self) -> bool:
        return len(self.sides) == 2 and "id" in self.sides[0].roles

    @property
    def weighted(self) -> Side | None:
        return next((side for side in self.sides if "weight" in side.roles), None)

    def count(self) -> dict[str, Any]:
        """The columns "reference", "predicted", "state" and "points", a row for each cell."""
        for side in self.sides:
            if "id" in side.roles:
                self._check_ids(side)
        self._closes_gaps = self.by_id
        cells = self._cells_without_sql() or self._cells()
        # Telling an empty row from a missing label means reading every column, so it waits
        # until there is something to tell.
        if not self.by_id and any(map(_has_blanks, (cells["reference"], cells["predicted"]))):
            self._finds_empty_rows = True
            cells = self._cells()
            if np.isin(cells["state"], [NO_REFERENCE, NO_PREDICTION]).any():
                self._closes_gaps = True
                cells = self._cells()
        if not self.by_id and np.isin(cells["state"], [NO_REFERENCE, NO_PREDICTION]).any():
            raise self._unequal_lengths()
        self._note_empty_rows(int(cells["rows"][cells["state"] == EMPTY].sum()))
        cells = {name: column[cells["state"] != EMPTY] for name, column in cells.items()}
        if self.by_id:
            self._note_lacking_ids(cells)
        if self.weighted and cells["bad"].any():
            raise InputError(
                f"{self.weighted.source.name} has {plural(cells['bad'].sum(), 'row')} whose weight "
                f"is missing, negative or not a finite number{self.where('NOT valid')}. "
                "Write weights as plain numbers, and 0 to leave a row out."
            )
        return cells

    def _points(self) -> str:
        """SQL for a row for each point."""
        first, last = self.sides[0], self.sides[-1]
        weight = "1"
        if self.weighted:
            # A point without a reference label is never scored, so any weight will do for it.
            weight = "if(a.here IS NULL, 1, a.weight)" if self.weighted is first else "b.weight"
        weighing = (
            f"{weight} AS weight, coalesce({weight} >= 0 AND isfinite({weight}), false) AS valid"
        )
        blank = "blank" if self._finds_empty_rows else "false"
        if first is last:
            return f"""(
                SELECT label AS reference, other AS predicted, NULL AS id, {weighing},
                    if({blank}, {EMPTY}, {PAIRED}) AS state
                FROM (SELECT *, true AS here FROM {first.rows()}) a)"""
        kept = "WHERE NOT blank" if self._closes_gaps else ""
        a, b = (
            f"(SELECT *, true AS here, {blank} AS gap FROM {s.rows()} {kept})" for s in self.sides
        )
        join = f"FULL JOIN {b} b ON a.id = b.id" if self.by_id else f"POSITIONAL JOIN {b} b"
        return f"""(
            SELECT a.label AS reference, b.label AS predicted, {weighing},
                {"coalesce(a.id, b.id)" if self.by_id else "NULL"} AS id,
                CASE WHEN coalesce(a.gap, true) AND coalesce(b.gap, true) THEN {EMPTY}
                    WHEN a.here IS NULL THEN {NO_REFERENCE}
                    WHEN b.here IS NULL THEN {NO_PREDICTION} ELSE {PAIRED} END AS state
            FROM {a} a {join})"""

    def _cells_without_sql(self) -> dict[str, Any] | None:
        if len(self.sides) > 1 or self.weighted:
            return None
        (side,) = self.sides
        pairs = side.source.count_directly(side.roles["label"], side.roles["other"])
        if not pairs:
            return None
        reference, predicted = np.array(list(pairs), dtype=object).T
        rows = np.array(list(pairs.values()))
        labels = {"reference": reference, "predicted": predicted}
        return labels | {"state": np.full(len(rows), PAIRED), "rows": rows, "points": rows}

    def _cells(self) -> dict[str, Any]:
        totals = "count(*) AS points"
        if self.weighted:
            totals = "fsum(if(valid, weight, 0)) AS points, count(*) FILTER (NOT valid) AS bad"

        def sql() -> str:
            return f"""SELECT reference, predicted, state, count(*) AS rows, {totals}
                FROM {self._points()} GROUP BY reference, predicted, state"""

        return ask([side.source for side in self.sides], sql, self.sides[0].source.space.columns)

    def _rows(self, sql: Callable[[], str]) -> list[tuple[Any, ...]]:
        return ask([side.source for side in self.sides], sql, self.sides[0].source.space.rows)

    def where(self, condition: str) -> str:
        """Where the points that meet an SQL condition are, as the end of a sentence."""
        if self.by_id:
            found = self._rows(
                lambda: (
                    f"""SELECT id, count(*) OVER () FROM {self._points()}
                    WHERE {condition} ORDER BY id LIMIT 5"""
                )
            )
            return (
                f" (for {listing((quoted(row[0]) for row in found), found[0][1])})" if found else ""
            )
        ((first,),) = self._rows(
            lambda: (
                f"""SELECT min(row) FROM (SELECT *, row_number() OVER () AS row
                FROM {self._points()}) WHERE state != {EMPTY} AND ({condition})"""
            )
        )
        return f" (first at row {first:,})" if first else ""

    def where_among(self, side: str, values: list[Any]) -> str:
        texts = ", ".join(literal(value) for value in values if value is not None)
        return self.where(
            f"{side} IS NULL" + (f" OR {side}::VARCHAR IN ({texts})" if texts else "")
        )

    def _check_ids(self, side: Side) -> None:
        found = self._rows(
            lambda: (
                f"""SELECT id FROM {side.rows()} WHERE NOT blank
                GROUP BY id HAVING count(*) > 1 OR id IS NULL ORDER BY id NULLS FIRST LIMIT 1"""
            )
        )
        if not found:
            return
        ((repeated,),) = found
        same = "id IS NULL AND NOT blank" if repeated is None else f"id = {literal(repeated)}"
        rows = self._rows(
            lambda: (
                f"""SELECT row FROM (SELECT *, row_number() OVER () AS row FROM {side.rows()})
                WHERE {same} ORDER BY row LIMIT 2"""
            )
        )
        name, places = side.source.name, " and ".join(f"{row:,}" for (row,) in rows)
        if repeated is None:
            raise InputError(f"Row {rows[0][0]:,} of {name} has no id. Give it one, or remove it.")
        raise InputError(
            f"The id {quoted(repeated)} is repeated in {name}, in rows {places} of the data. "
            "Keep one row for each point, or name the right column with --id."
        )

    def _sizes(self, condition: str) -> list[int]:
        def sql() -> str:
            counts = (f"(SELECT count(*) FROM {s.rows()} WHERE {condition})" for s in self.sides)
            return f"SELECT {', '.join(counts)}"

        return list(self._rows(sql)[0])

    def _note_empty_rows(self, empty: int) -> None:
        empty = sum(self._sizes("blank")) if self._closes_gaps else empty
        if empty:
            self.notes.append(f"Skipped {plural(empty, 'empty row')}.")

    def _note_lacking_ids(self, cells: dict[str, Any]) -> None:
        first, last = (side.source for side in self.sides)
        if len(cells["state"]) and not np.any(cells["state"] == PAIRED):
            a, b = (listing(map(quoted, s.source.sample(s.roles["id"])[:2])) for s in self.sides)
            if not (a and b):
                raise InputError(f"{(last if a else first).name} has a header and no rows.")
            raise InputError(
                f"No id is in both files: those of {first.name} look like {a}, and those of "
                f"{last.name} like {b}. Make them agree, name other columns with --id, or remove "
                "them to pair the rows by position."
            )
        self._refuse_shifted_ids(cells)
        for state, has, lacks in ((NO_PREDICTION, first, last), (NO_REFERENCE, last, first)):
            if lacking := int(cells["rows"][cells["state"] == state].sum()):
                self.notes.append(
                    f"{lacks.name} lacks {plural(lacking, 'id')} of {has.name}"
                    f"{self.where(f'state = {state}').replace('(for ', '(', 1)}."
                )

    def _refuse_shifted_ids(self, cells: dict[str, Any]) -> None:
        lacking = [cells["rows"][cells["state"] == s].sum() for s in (NO_PREDICTION, NO_REFERENCE)]
        if lacking != [1, 1]:
            return
        unpaired = self._rows(lambda: f"SELECT id FROM {self._points()} WHERE state != {PAIRED}")
        if {key for (key,) in unpaired} == {"0", str(cells["rows"].sum() - 1)}:
            names = " and ".join(side.source.name for side in self.sides)
            raise InputError(
                f"Of {names}, one counts its ids from 0 and the other from 1. Renumber one, or "
                "remove the point 0 if it really is in one file only."
            )

    def _unequal_lengths(self) -> InputError:
        (first, last), sizes = (side.source for side in self.sides), self._sizes("NOT blank")
        hint = "If the rows have ids, name them with --id."
        if abs(sizes[0] - sizes[1]) == 1:
            has = [first.has_names or sizes[0] > sizes[1], last.has_names or sizes[1] > sizes[0]]
            flag = "both" if all(has) else "reference" if has[0] else "predicted"
            hint = f"If a header was mistaken, say which files have one, as in --header {flag}."
        return InputError(
            f"The lengths differ: {first.name} has {plural(sizes[0], 'row')} and {last.name} has "
            f"{sizes[1]:,}. {hint}"
        )


def _has_blanks(values: Any) -> bool:
    if np.ma.is_masked(values):
        return True
    return values.dtype == object and not all(text.strip() for text in set(values.tolist()))
