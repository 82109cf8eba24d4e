"""Parquet, with the index of a pandas frame."""

import json
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.sources.source import SAMPLE_ROWS, Hints, Streamed, ask
from clustscore.reading.sources.tokens import labels_from
from clustscore.reading.sources.workspace import Workspace, literal, trimmed
from clustscore.support.terms import option
from clustscore.support.wording import quoted
from clustscore.table.labels import Label

_MOST_DIGITS = 38


class Parquet(Streamed):
    def __init__(self, name: str, path: Path, hints: Hints, space: Workspace) -> None:
        scan = f"read_parquet({literal(path)}, hive_partitioning = false)"
        self._types = [column[1] for column in space.rows(f"DESCRIBE SELECT * FROM {scan}")]
        titles, self._digits = _fields(path, space)
        ((self._size,),) = space.rows(
            f"SELECT num_rows FROM parquet_file_metadata({literal(path)})"
        )
        if index := _range_index(path, space):
            title, start, step = index
            scan = f"(SELECT *, {start} + ({step}) * (row_number() OVER () - 1) FROM {scan})"
            titles, self._types, self._digits = (
                [*titles, title],
                [*self._types, "BIGINT"],
                [*self._digits, 0],
            )
        # Where pandas puts an index that has no name.
        super().__init__(name, [t * (t != "__index_level_0__") for t in titles], hints, space)
        self._scan = f"{scan} AS file({', '.join(f'c{at}' for at in range(len(titles)))})"
        self._samples: dict[int, list[str]] = {}

    def rows_seen(self) -> int:
        return int(self._size)

    def _table(self) -> tuple[str, str]:
        return self._scan, "false"

    def _is_float(self, column: int) -> bool:
        return self._types[column] in ("FLOAT", "DOUBLE")

    def _as_text(self, column: int) -> str:
        if not (self._is_float(column) or self._types[column].startswith("DECIMAL")):
            return f"c{column}::VARCHAR"
        whole = f"CASE WHEN c{column} % 1 = 0 THEN TRY_CAST(c{column} AS HUGEINT)::VARCHAR END"
        return f"coalesce({whole}, nullif(c{column}::VARCHAR, 'nan'))"

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            sql = f"SELECT {self._as_text(column)} FROM {self._scan} LIMIT {SAMPLE_ROWS}"
            found = ask([self], lambda: sql, self.space.rows)
            self._samples[column] = [(text or "").strip() for (text,) in found]
        return self._samples[column]

    def _check(self, column: int) -> None:
        kind, where = self._types[column], f"Column {quoted(self.columns[column])} of {self.name}"
        if kind.endswith("]") or kind.startswith(("STRUCT", "MAP")):
            raise InputError(
                f"{where} holds {kind}, not single values. Choose another with {option('column')}."
            )
        if self._digits[column] > _MOST_DIGITS:
            raise InputError(
                f"{where} holds decimals of {self._digits[column]} digits, which would be rounded "
                f"past {_MOST_DIGITS}. Save it as text."
            )

    def _label(self, column: int) -> str:
        self._check(column)
        kind = self._types[column]
        is_plain = self._is_float(column) or kind.endswith(("INT", "INTEGER", "BOOLEAN"))
        return f"c{column}" if is_plain else self._as_text(column)

    def _id(self, column: int) -> str:
        self._check(column)
        text = self._as_text(column)
        return f"nullif({trimmed(text)}, '')" if self._types[column] == "VARCHAR" else text

    def _weight(self, column: int) -> str:
        return f"TRY_CAST(c{column} AS DOUBLE)"

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        if self._types[column].startswith("DECIMAL"):
            return labels_from(found, self.hints.missing_tokens)
        return super().decode(column, found)


def _fields(path: Path, space: Workspace) -> tuple[list[str], list[int]]:
    """The columns' digits and true names: DuckDB changes those that differ only in case."""
    sql = f"SELECT name, num_children, precision FROM parquet_schema({literal(path)})"
    titles, digits, inner = [], [], 0
    for title, children, precision in space.rows(sql)[1:]:
        if not inner:
            titles.append(title)
            digits.append(precision or 0)
        inner += (children or 0) - (inner > 0)
    return titles, digits


def _range_index(path: Path, space: Workspace) -> tuple[str, int, int] | None:
    """The name, start and step of an index that pandas kept in the metadata, if not the default."""
    sql = f"SELECT value FROM parquet_kv_metadata({literal(path)}) WHERE key = 'pandas'"
    try:
        ((text,),) = space.rows(sql)
        (index,) = json.loads(text)["index_columns"]
        found = str(index["name"] or ""), int(index["start"]), int(index["step"])
    except (ValueError, KeyError, TypeError):
        return None
    return None if found == ("", 0, 1) else found
