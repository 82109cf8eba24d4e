"""CSV, TSV and one label a line. DuckDB reads a clean file; any other is tidied for it first."""

import csv
import io
from codecs import BOM_UTF8
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from clustscore.errors import InputError
from clustscore.kernels import Dialect
from clustscore.reading.sources import layout
from clustscore.reading.sources.decoding import CHUNK
from clustscore.reading.sources.plain import Lines
from clustscore.reading.sources.source import SAMPLE_ROWS, Hints, Streamed, check_width
from clustscore.reading.sources.tokens import (
    is_integer,
    labels_from,
    present,
    unclear_number,
    whole_number,
)
from clustscore.reading.sources.workspace import Workspace, literal, trimmed
from clustscore.support.terms import either, option
from clustscore.support.waiting import progress
from clustscore.support.wording import plural, quoted
from clustscore.table.labels import Label

LONGEST_LINE = 1_000_000
_SAMPLE_CHARACTERS = 2**18


class Delimited(Streamed):
    def __init__(
        self,
        name: str,
        path: Path,
        hints: Hints,
        space: Workspace,
        separator: str | None = None,
        width: int | None = None,
    ) -> None:
        self.name, self._path, self._is_tidy = name, path, False
        head = self._first_lines = self._head()
        if head:
            check_width(name, 1 + min(max(map(line.count, ",;\t")) for line in head))
        if hints.format is None and separator is None and layout.lists_members(head):
            raise InputError(
                f"The lines of {name} hold different numbers of values. Pass "
                f"{option('format', 'clusters')} if each lists one cluster's members, or "
                f"{option('format', 'memberships')} if each is an id and then its clusters."
            )
        found = (
            layout.as_given(head, width) if width else layout.find_layout(head, hints, separator)
        )
        if found is None:
            raise InputError(f"{name} holds no labels: it is empty.")
        if (
            not (width or found.body)
            and found.width > 3
            and all(map(is_integer, found.first.cells))
        ):
            raise InputError(
                f"{name} is one row of labels. Pass a file of predicted ones after it."
            )
        self._layout, self._separator = found, found.separator
        super().__init__(name, [""] * found.width, hints, space)
        if found.preamble:
            self.notes.append(
                f"Skipped {plural(len(found.preamble), 'line')} above the table in {name}, "
                f"starting {quoted(head[found.preamble[0].start].strip())}."
            )
        self.first_row = found.first.cells
        self.set_header(bool(found.header))
        self.header_is_open = found.header is None

    @property
    def _needs_tidying(self) -> bool:
        """DuckDB knows neither runs of spaces as separators nor several before a quote. It skips
        records and not lines, and reads nothing if those end differently from the rest."""
        if self._is_tidy:
            return False
        head, skipped = self._first_lines, self._first_lines[: self._skip]
        endings = {line[len(line.rstrip("\r\n")) :] for line in head[: self._skip + 1]} - {""}
        has_open_quote = any(line.count('"') % 2 for line in skipped)
        return (
            self._separator == " " or has_open_quote or len(endings) > 1 or '  "' in "".join(head)
        )

    def drop_title(self, ids: Collection[str]) -> None:
        """Take the second row for the header, if that is where the other file's ids start."""
        found = self._layout
        if len(found.body) < 2 or found.width < 2 or found.header is False or self.hints.names:
            return
        second, third, *_ = found.body
        if {*second.cells}.isdisjoint(ids) and not {*third.cells}.isdisjoint(ids):
            has_digits = any(map(str.isdigit, "".join(second.cells)))
            if not has_digits and layout.names_columns(second, found.body[1:], found.width):
                self._layout = found._replace(first=second, body=found.body[1:])
                self.notes.append(f"Skipped the upper of two header rows in {self.name}.")
                self.set_header(True)

    def set_header(self, header: bool) -> None:
        first, width = self._layout.first, self._layout.width
        self.has_names, self.header_is_open, self._loaded = header, False, {}
        self._rows_seen: int | None = None
        self._rows = self._layout.body if header else [first, *self._layout.body]
        # Blank lines at the top of a lone column may be missing labels, so they stay.
        leading = 0 if width == 1 and not self._layout.preamble else first.start
        self._skip = first.stop if header else leading
        self.columns = [str(at + 1) for at in range(width)]
        if header:
            names = layout.header_cells(first)
            if len(names) < width - 1 or any(names[width:]):
                raise self._ragged(first)
            self.columns = [""] * (width - len(names)) + names[:width]
            self._skip_column_types()

    def _skip_column_types(self) -> None:
        """The Single Cell Portal's metadata have a second header line."""
        kinds = {cell.lower() for row in self._rows[:1] for cell in row.cells}
        if "type" in kinds and len(kinds) > 1 and kinds <= {"type", "group", "numeric"}:
            self._skip, self._rows = self._rows[0].stop, self._rows[1:]
            self.notes.append(f"Skipped the line of column types in {self.name}.")

    def _no_such_column(self, wanted: str) -> InputError:
        how = either("header=True", "--header both")
        hint = "" if self.has_names else f" If its first line names them, pass {how}."
        return InputError(f"{super()._no_such_column(wanted)}{hint}")

    def _head(self) -> list[str]:
        head, size = [], 0
        with self._open() as file:
            for line in self._lines(file):
                head.append(line)
                size += len(line)
                if len(head) >= SAMPLE_ROWS or (size > _SAMPLE_CHARACTERS and len(head) > 50):
                    break
        return head

    def _open(self) -> TextIO:
        return self._path.open(encoding="utf-8-sig", newline="")

    def _lines(self, file: TextIO) -> Iterator[str]:
        number = 0
        while line := file.readline(LONGEST_LINE + 1):
            number += 1
            if len(line) > LONGEST_LINE:
                raise line_too_long(self.name, number)
            yield line

    def sample(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self._rows]

    def rows_seen(self) -> int:
        """By the line ends. Blank lines and cells of several lines make it differ from DuckDB's
        count, and tidying then settles both."""
        if self._rows_seen is None:
            ends, last = 0, b""
            with self._path.open("rb") as file:
                while chunk := file.read(CHUNK):
                    ends, last = ends + chunk.count(b"\n"), chunk
            tail = last[len(last.rstrip(b"\r\n")) :].count(b"\n")
            # In a lone column a blank line is a row.
            lines = ends + (not tail) if len(self.columns) == 1 else ends - tail + 1
            self._rows_seen = max(lines - self._skip, 0) if last else 0
        return self._rows_seen

    def _label(self, column: int) -> str:
        return f"c{column}"

    def _table(self) -> tuple[str, str]:
        if self._needs_tidying:
            self.recover()
        every = [f"c{at}" for at in range(len(self.columns))]
        types = ", ".join(f"{column}: 'VARCHAR'" for column in every)
        table = f"""read_csv({literal(self._path)}, columns = {{{types}}}, skip = {self._skip},
                delim = {literal(self._separator)}, quote = '"', escape = '"', header = false,
                auto_detect = false, strict_mode = true, compression = 'none',
                hive_partitioning = false, max_line_size = {LONGEST_LINE},
                buffer_size = {2**23})"""
        return table, trimmed(f"concat({', '.join(every)})") + " = ''"

    def plain_lines(self, first: int, second: int, *, keyed: bool = False) -> Lines | None:
        if keyed and self._key(first) != _as_written(first):
            return None
        if self._needs_tidying:
            self.recover()
        with self._path.open("rb") as file:
            mark = len(BOM_UTF8) if file.read(len(BOM_UTF8)) == BOM_UTF8 else 0
        start = mark + len("".join(self._head()[: self._skip]).encode())
        dialect = Dialect(self._separator, len(self.columns), first, second, LONGEST_LINE)
        return Lines(self._path, start, self._path.stat().st_size, dialect)

    def _id(self, column: int) -> str:
        text, seen = _as_written(column), present(self.sample(column))
        if all(map(is_integer, seen)) or any(whole_number(cell) is None for cell in seen):
            return text
        number = f"TRY_CAST({text} AS DECIMAL(38, 9))"
        return f"CASE WHEN {number} % 1 = 0 THEN {number}::HUGEINT::VARCHAR ELSE {text} END"

    def _weight(self, column: int) -> str:
        seen = present(self.sample(column))
        european = self._layout.separator == ";"
        if unclear := unclear_number(seen, european=european):
            raise InputError(
                f"{self.name} has the weight {quoted(unclear)}, which could have decimals or "
                "grouped thousands. Write every weight with a decimal point and no grouping."
            )
        text = trimmed(f"c{column}")
        if european or any("," in cell for cell in seen):
            text = f"replace({text}, ',', '.')"
        return f"TRY_CAST({text} AS DOUBLE)"

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        return labels_from(found, self.hints.missing_tokens)

    def recover(self) -> bool:
        """Write the file again with plain commas and line ends, or say which line is at fault."""
        if self._is_tidy:
            return False
        tidy, width, rows = self.space.new_path(), len(self.columns), 0
        with (
            self._open() as file,
            tidy.open("w", encoding="utf-8", newline="") as out,
            progress(f"Tidying {self.name}", self._path.stat().st_size) as report,
        ):
            writer = csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n")
            for row in self._all_rows(file):
                if width > 1 and len(row.cells) <= 1 and not any(row.cells):
                    continue
                if (len(row.cells) < width and any(row.cells)) or any(row.cells[width:]):
                    raise self._ragged(row)
                writer.writerow((row.cells + [""] * width)[:width])
                rows += 1
                if row.start % 50_000 == 0:
                    report(file.buffer.tell())
        self._path, self._separator, self._skip = tidy, ",", 0
        self._is_tidy, self._rows_seen, self._loaded = True, rows, {}
        return True

    def _all_rows(self, file: TextIO) -> Iterator[layout.Row]:
        # Skipped lines are blanked, not dropped, so that line numbers stay the file's own.
        lines = ("\n" if at < self._skip else line for at, line in enumerate(self._lines(file)))
        done = 0
        try:
            for row in layout.parse(lines, self._separator, strict=True):
                done = row.stop
                if row.start >= self._skip:
                    yield row
        except csv.Error as error:
            raise InputError(
                f"{self.name} has a quote on line {done + 1:,} that is not closed properly: the "
                'file is cut short, or a quote inside a label is not doubled ("").'
            ) from error

    def _ragged(self, row: layout.Row) -> InputError:
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow(row.cells)
        return InputError(
            f"Line {row.start + 1:,} of {self.name} has {plural(len(row.cells), 'field')} where "
            f"the table has {len(self.columns):,}: {quoted(text.getvalue())}. The file may be cut "
            "short. Mend or remove the line, and quote labels that hold the separator."
        )


def _as_written(column: int) -> str:
    return f"nullif({trimmed(f'c{column}')}, '')"


def from_rows(
    name: str, rows: Iterable[Sequence[str]], titles: list[str], hints: Hints, space: Workspace
) -> Delimited:
    """For a format that can be read a row at a time, and so streams."""
    with (copy := space.new_path()).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return listed(name, copy, titles, hints, space)


def listed(name: str, path: Path, titles: list[str], hints: Hints, space: Workspace) -> Delimited:
    """For a clean CSV file without a header, in whose layout there is nothing to guess."""
    source = Delimited(name, path, replace(hints, header=False), space, ",", len(titles))
    source.columns, source.has_names = titles, True
    return source


def line_too_long(name: str, number: int) -> InputError:
    return InputError(
        f"Line {number:,} of {name} is longer than the limit of {LONGEST_LINE:,} characters. "
        "Labels go down a column, with a line for each point."
    )
