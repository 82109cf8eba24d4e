"""Carry a plan out in DuckDB: pair the rows of one or two files, and count those that are alike."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from clustscore.pairing import policy
from clustscore.pairing.memory import with_known
from clustscore.pairing.points import Points
from clustscore.reading.deciding.plans import Plan
from clustscore.reading.engines.columns import Column, decoded
from clustscore.reading.sources.plain import Pairs, count_plain, join_plain
from clustscore.reading.sources.source import Streamed, ask
from clustscore.reading.sources.workspace import literal
from clustscore.support.arrays import Array
from clustscore.table.counts import Facts
from clustscore.table.naming import SIDES

# Rows that each side lacks, and rows that are empty, are marked in the "state" column.
PAIRED, NO_REFERENCE, NO_PREDICTION, EMPTY = range(4)
_MOST_PLAIN_CELLS = 2**14
Cells = dict[str, Array]


class Join:
    def __init__(self, plan: Plan, *, by_size: bool) -> None:
        self.plan, self.sides = plan, plan.sides
        first, last = plan.sides
        self.is_one_file = first.source is last.source
        self.by_id = bool(first.key) and not self.is_one_file
        self.sources = [cast(Streamed, side.source) for side in plan.sides[: 2 - self.is_one_file]]
        # Each column of the pairs: its side, and its place in that file.
        self.columns = {"reference": (0, first.label), "predicted": (1, last.label)}
        for side in (0, 1):
            self.columns |= {role: (side, at) for role, at in plan.sides[side].extras.items()}
        self.labels = [name for name in self.columns if name != "weight"]
        self.by_size = by_size and "weight" in self.columns
        # The side that holds the weights. The points that it lacks count one each.
        self._weigher = self.columns["weight"][0] if "weight" in self.columns else 0
        self._finds_empty_rows = self._closes_gaps = False

    def points(self) -> Points:
        cells = self._paired_by_id() if self.by_id else self._paired_by_position()
        empty = sum(self._sizes("blank")) if self._closes_gaps else _rows_in(cells, EMPTY)
        cells = {name: column[cells["state"] != EMPTY] for name, column in cells.items()}
        lacking = self._lacking(cells) if self.by_id else {}
        if "weight" in self.columns and cells["bad"].any():
            holder = self.sides[self._weigher].source
            raise policy.bad_weights(holder.name, int(cells["bad"].sum()), self._where("NOT valid"))
        columns = {
            name: decoded(self.sides[side].source, at, cells[name])
            for name, (side, at) in self.columns.items()
            if name != "weight"
        }
        notes = [*self.plan.all_notes(), *policy.empty_rows(empty)]
        notes += [*columns["reference"].doubts, *columns["predicted"].doubts]
        notes += [f"{lack}." for _, lack in reversed(lacking.values())]
        points = Points(
            {side: columns[side].vector for side in ("reference", "predicted")},
            np.asarray(cells["weight"]) if "weight" in cells else None,
            columns["groups"].vector if "groups" in columns else None,
            times=np.asarray(cells["rows"]),
            lacking=lacking,
            facts=Facts(notes=tuple(dict.fromkeys(notes))),
            finder=lambda name, _: self._where_missing(name, columns[name]),
        )
        if "weight" in self.columns and (side := SIDES[self._weigher]) in lacking:
            points = points._replace(unmarked={side: "weight"})
        known = columns.get("known")
        return with_known(known.vector, points) if known else points

    def _paired_by_position(self) -> Cells:
        if self.sides[0].key:
            self._check_ids(0)
        cells = self._cells_without_sql() or self._every_cell()
        # Telling an empty row from a missing label means reading every column, so it waits
        # until there is something to tell.
        if any(map(_has_blanks, (cells["reference"], cells["predicted"]))):
            self._finds_empty_rows = True
            cells = self._cells()
            if _rows_in(cells, NO_REFERENCE, NO_PREDICTION):
                self._closes_gaps = True
                cells = self._cells()
        if _rows_in(cells, NO_REFERENCE, NO_PREDICTION):
            names, headers = zip(*((s.name, s.has_names) for s in self.sources), strict=True)
            raise policy.unequal_files(names, self._sizes("NOT blank"), headers)
        return cells

    def _paired_by_id(self) -> Cells:
        """One pass checks the ids too: a repeated one shows as more pairs than a file has rows."""
        if cells := self._cells_without_sql():
            return cells
        cells = self._cells()
        if not _rows_in(cells, NO_REFERENCE, NO_PREDICTION) and all(
            source.rows_seen() == _rows_in(cells, PAIRED) for source in self.sources
        ):
            return cells
        while not all(map(Streamed.accepts, self.sources, self._sizes("true"))):
            pass
        for side, size in enumerate(self._sizes("NOT blank")):
            if not size:
                raise policy.without_rows(self.sources[side].name)
            self._check_ids(side)
        self._closes_gaps = True
        return self._cells()

    def _every_cell(self) -> Cells:
        cells = self._cells()
        sizes = _rows_in(cells, PAIRED, NO_PREDICTION), _rows_in(cells, PAIRED, NO_REFERENCE)
        complete = [source.accepts(size) for source, size in zip(self.sources, sizes, strict=False)]
        return cells if all(complete) else self._every_cell()

    def _relation(self, side: int) -> str:
        roles: dict[str, Any] = {
            name: at for name, (own, at) in self.columns.items() if own == side or self.is_one_file
        }
        key = self.sides[side].key
        return self.sources[side].relation(roles | ({"id": key} if key else {}))

    def _pairs(self) -> str:
        """SQL for a row for each point."""
        chosen = [f'"{name}"' for name in self.labels]
        if "weight" in self.columns:
            weight = f"if({'ab'[self._weigher and not self.is_one_file]}.here IS NULL, 1, weight)"
            valid = f"coalesce({weight} >= 0 AND isfinite({weight}), false)"
            chosen += [f"if({valid}, {weight}, 0) AS size", f"{valid} AS valid"]
        blank = "blank" if self._finds_empty_rows else "false"
        if self.is_one_file:
            return f"""(SELECT {", ".join(chosen)}, if({blank}, {EMPTY}, {PAIRED}) AS state
                FROM (SELECT *, true AS here FROM {self._relation(0)}) a)"""
        kept = "WHERE NOT blank" if self._closes_gaps else ""
        a, b = (
            f"(SELECT *, true AS here, {blank} AS gap FROM {self._relation(side)} {kept})"
            for side in (0, 1)
        )
        join = f"FULL JOIN {b} b ON a.id = b.id" if self.by_id else f"POSITIONAL JOIN {b} b"
        return f"""(
            SELECT {", ".join(chosen)}, {"coalesce(a.id, b.id)" if self.by_id else "NULL"} AS id,
                CASE WHEN coalesce(a.gap, true) AND coalesce(b.gap, true) THEN {EMPTY}
                    WHEN a.here IS NULL THEN {NO_REFERENCE}
                    WHEN b.here IS NULL THEN {NO_PREDICTION} ELSE {PAIRED} END AS state
            FROM {a} a {join})"""

    def _counted_directly(self) -> Pairs | None:
        sides = list(zip(self.sources, self.sides, strict=False))
        if self.is_one_file:
            table = self.sources[0].plain_lines(self.sides[0].label, self.sides[1].label)
            return table and count_plain(table)
        k, k_predicted = (len({*source.sample(side.label)}) for source, side in sides)
        if len(self.sides[0].key) != 1 or k * k_predicted > _MOST_PLAIN_CELLS:
            return None
        ours, theirs = (s.plain_lines(side.key[0], side.label, keyed=True) for s, side in sides)
        return ours and theirs and join_plain(ours, theirs)

    def _cells_without_sql(self) -> Cells | None:
        pairs = self._counted_directly() if len(self.columns) == 2 else None
        if not pairs:
            return None
        reference, predicted = np.array(list(pairs), dtype=object).T
        rows = np.array(list(pairs.values()))
        labels = {"reference": reference, "predicted": predicted}
        return labels | {"state": np.full(len(rows), PAIRED), "rows": rows}

    def _cells(self) -> Cells:
        keys = ", ".join(
            [*(f'"{name}"' for name in self.labels), "state", *["size"] * self.by_size]
        )
        totals = "count(*) AS rows"
        if "weight" in self.columns:
            totals += ", fsum(size) AS weight, count(*) FILTER (NOT valid) AS bad"
        # An order makes the result, and so each seeded draw from it, repeatable.
        order = f"ORDER BY {keys}" * (len(self.labels) > 2 or self.by_size)

        def sql() -> str:
            return f"SELECT {keys}, {totals} FROM {self._pairs()} GROUP BY {keys} {order}"

        return ask(self.sources, sql, self.sources[0].space.columns)

    def _rows(self, sql: Callable[[], str]) -> list[tuple[Any, ...]]:
        return ask(self.sources, sql, self.sources[0].space.rows)

    def _lowest_ids(self, condition: str) -> tuple[list[str], int]:
        ((ids, count),) = self._rows(
            lambda: f"SELECT min(id, 5), count(*) FROM {self._pairs()} WHERE {condition}"
        )
        return ids or [], count

    def _where(self, condition: str) -> str:
        """Where the points that meet an SQL condition are, as the end of a sentence."""
        if self.by_id:
            return policy.at_ids(*self._lowest_ids(condition))
        ((first,),) = self._rows(
            lambda: (
                f"""SELECT min(row) FROM (SELECT *, row_number() OVER () AS row
                FROM {self._pairs()}) WHERE state != {EMPTY} AND ({condition})"""
            )
        )
        return policy.at_row(first) if first else ""

    def _where_missing(self, name: str, column: Column) -> str:
        texts = ", ".join(literal(value) for value in (*column.gaps, "nan") if value is not None)
        return column.origin.around(
            self._where(f'"{name}" IS NULL OR "{name}"::VARCHAR IN ({texts})')
        )

    def _check_ids(self, side: int) -> None:
        found = self._rows(
            lambda: (
                f"""SELECT id FROM {self._relation(side)} WHERE NOT blank
                GROUP BY id HAVING count(*) > 1 OR id IS NULL ORDER BY id NULLS FIRST LIMIT 1"""
            )
        )
        if not found:
            return
        ((repeated,),), source = found, self.sources[side]
        same = "id IS NULL AND NOT blank" if repeated is None else f"id = {literal(repeated)}"
        rows = self._rows(
            lambda: (
                f"""SELECT row FROM (SELECT *, row_number() OVER () AS row
                FROM {self._relation(side)}) WHERE {same} ORDER BY row LIMIT 2"""
            )
        )
        if repeated is None:
            raise policy.row_without_id(source.name, rows[0][0])
        raise policy.repeated_id(source.name, repeated, [row for (row,) in rows], source.on_repeats)

    def _sizes(self, condition: str) -> list[int]:
        def sql() -> str:
            every = map(self._relation, range(len(self.sources)))
            return "SELECT " + ", ".join(
                f"(SELECT count(*) FROM {t} WHERE {condition})" for t in every
            )

        return list(self._rows(sql)[0])

    def _lacking(self, cells: Cells) -> dict[str, tuple[Array, policy.Lack]]:
        def lack(state: int, who: int) -> policy.Lack:
            count = _rows_in(cells, state)
            ids = self._lowest_ids(f"state = {state}")[0] if count else []
            return policy.Lack(self.sources[who].name, self.sources[1 - who].name, count, ids)

        lacks = lack(NO_PREDICTION, 1), lack(NO_REFERENCE, 0)
        policy.check_shared(_rows_in(cells, PAIRED), lacks, files=True)
        sides = ("reference", NO_REFERENCE, lacks[1]), ("predicted", NO_PREDICTION, lacks[0])
        return {side: (cells["state"] == state, one) for side, state, one in sides if one.total}


def _rows_in(cells: Cells, *states: int) -> int:
    return int(cells["rows"][np.isin(cells["state"], states)].sum())


def _has_blanks(values: Any) -> bool:
    if np.ma.is_masked(values):
        return True
    return values.dtype == object and not all(text.strip() for text in set(values.tolist()))
