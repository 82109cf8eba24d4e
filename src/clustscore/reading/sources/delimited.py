"""Tables of text, which are read a batch of rows at a time."""

import csv
import io
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.vectors import Vector
from clustscore.reading.choices import Choice
from clustscore.reading.sources.descriptions import rows_about_columns
from clustscore.reading.sources.file import File, empty
from clustscore.reading.sources.layout import Layout, find_layout
from clustscore.reading.sources.lines import LONGEST_LINE, Row, column_of, parse
from clustscore.reading.sources.memory import number_or_nan
from clustscore.reading.sources.rows import Rows, Wanted
from clustscore.reading.sources.scanning import Scan, line_too_long, ragged
from clustscore.reading.sources.source import MOST_COLUMNS, SAMPLE_ROWS, Source, check_width
from clustscore.reading.sources.tokens import is_integer, labels_from, present, unclear_number
from clustscore.support.arrays import Array, Floats
from clustscore.support.caching import cached
from clustscore.support.terms import either
from clustscore.support.texts import is_padded, strings_of
from clustscore.support.wording import plural, quoted
from clustscore.table.labels import Label

_SAMPLE_CHARACTERS = 2**18
_SHORT = 2**16
# To `str.splitlines`, and not to a file.
_OTHER_LINE_ENDS = "\v\f\x1c\x1d\x1e"


class Delimited(Source):
    """Rows whose place and separator are known."""

    def __init__(
        self, file: File, columns: list[str], head: list[str], rows: Sequence[Row], scan: Scan
    ) -> None:
        super().__init__(file, columns)
        self.head = head
        self._rows = rows
        self._samples: dict[int, list[str]] = {}
        self._scan = scan
        self._size = file.path.stat().st_size

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            self._samples[column] = column_of(self._rows, column)
        return self._samples[column]

    @cached
    def expected_rows(self) -> int:
        return self._size * len(self.head) // len("".join(self.head))

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        return labels_from(found, self.file.asked.missing_tokens)

    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        self.file.check_unchanged()
        commas = {at: self._has_decimal_commas(at) for at in wanted.weights}
        spelt = sorted({*wanted.ids, *wanted.weights})
        for found in self._scan.fields(list(wanted.labels), spelt):
            yield Rows(
                size=found.size,
                labels={at: Vector(*found.codes[at]) for at in wanted.labels},
                ids={at: found.texts[at] for at in wanted.ids},
                weights={at: _numbers(found.texts[at], commas[at]) for at in wanted.weights},
                blank=found.blank,
            )

    def _has_decimal_commas(self, column: int) -> bool:
        seen = present(self.sample(column))
        european = self._scan.separator == ";"
        if unclear := unclear_number(seen, european=european):
            raise InputError(
                f"{self.name} has the weight {quoted(unclear)}, which could have decimals or "
                "grouped thousands. Write every weight with a decimal point and no grouping."
            )
        return european or any("," in cell for cell in seen)


def _numbers(texts: Array, decimal_commas: bool) -> Floats:
    if is_padded(texts) and not decimal_commas:
        try:
            return texts.astype(np.float64)
        except ValueError:
            pass
    cells = strings_of(texts)
    if decimal_commas:
        cells = [cell.replace(",", ".") for cell in cells]
    return np.array([number_or_nan(cell) for cell in cells], dtype=np.float64)


class TextTable(Delimited):
    """A table as people save it, whose layout had to be found."""

    def __init__(self, file: File, head: list[str], layout: Layout) -> None:
        self.opened, self.layout = file, layout
        self._with_header: dict[Choice[bool], TextTable] = {}
        first, width, rows = layout.first, layout.width, layout.rows
        has_header = layout.has_header
        file = file.defining(file.defines._replace(has_names=has_header))
        file = file.noting(*layout.separator.notes)
        if layout.preamble:
            file = file.noting(
                f"Skipped {plural(len(layout.preamble), 'line')} above the table in {file.name}, "
                f"starting {quoted(head[layout.preamble[0].start].strip())}."
            )
        if not has_header:
            columns = [str(at + 1) for at in range(width)]
            # Blank lines at the top of a lone column may be missing labels, so they stay.
            skipped = 0 if width == 1 and not layout.preamble else first.start
        elif about := rows_about_columns(rows):
            file = file.noting(f"Skipped {plural(about, 'line')} of column types in {file.name}.")
            columns, skipped, rows = _names(file, first, width), rows[about - 1].stop, rows[about:]
        else:
            columns, skipped = _names(file, first, width), first.stop
        start = _mark_size(file) + len("".join(head[:skipped]).encode())
        scan = Scan(file.name, file.path, start, layout.separator.value, width)
        super().__init__(file, columns, head, rows, scan)

    def laid_out(self, layout: Layout) -> "TextTable":
        return TextTable(self.opened, self.head, layout)

    @cached
    def with_row_names(self) -> "TextTable | None":
        other = self.layout.with_row_names
        return None if other is None else self.laid_out(other)

    def with_header(self, header: Choice[bool]) -> "TextTable":
        """The same one each time, so that a reference is loaded once for all its partners."""
        if header not in self._with_header:
            self._with_header[header] = self.laid_out(self.layout._replace(header=header))
        return self._with_header[header]

    def _no_such_column(self, wanted: str) -> InputError:
        error = super()._no_such_column(wanted)
        if self.defines.has_names:
            return error
        how = either("header=True", "--header both")
        return InputError(f"{error} If its first line names them, pass {how}.")


def _names(file: File, header: Row, width: int) -> list[str]:
    names = header.as_names
    if len(names) < width - 1 or any(names[width:]):
        raise ragged(file.name, header.start + 1, header.cells, width)
    return [""] * (width - len(names)) + names[:width]


def _mark_size(file: File) -> int:
    file.check_unchanged()
    with file.path.open("rb", buffering=0) as content:
        return len(BOM_UTF8) if content.read(len(BOM_UTF8)) == BOM_UTF8 else 0


def first_lines(name: str, lines: Iterable[str]) -> list[str]:
    """Enough of them for a sample."""
    head: list[str] = []
    size = 0
    for line in lines:
        if len(line) > LONGEST_LINE:
            raise line_too_long(name, len(head) + 1)
        head.append(line)
        size += len(line)
        if len(head) >= SAMPLE_ROWS or (size > _SAMPLE_CHARACTERS and len(head) > 50):
            break
    return head


def _short_lines(text: IO[str]) -> list[str] | None:
    """What `first_lines` gives, in one step, unless the lines are long."""
    start = text.read(_SHORT)
    if start.isascii() and not any(end in start for end in _OTHER_LINE_ENDS):
        lines = start.splitlines(keepends=True)
    else:
        lines = list(io.StringIO(start, newline=""))
    is_enough = len(start) < _SHORT or len(lines) > SAMPLE_ROWS
    return lines[:SAMPLE_ROWS] if is_enough else None


def _head(file: File) -> list[str]:
    with file.path.open(encoding="utf-8-sig", newline="") as text:
        head = _short_lines(text)
        if head is None:
            text.seek(0)
            head = first_lines(file.name, iter(lambda: text.readline(LONGEST_LINE + 1), ""))
    if not head:
        raise empty(file.name)
    return head


def _most_fields(line: str) -> int:
    return 1 + max(map(line.count, ",;\t"))


def find_table(file: File, separator: str | None = None) -> TextTable:
    head = _head(file)
    if _most_fields(head[0]) > MOST_COLUMNS:
        check_width(file.name, min(map(_most_fields, head)), is_text=True)
    layout = find_layout(file.name, head, file.asked, separator)
    if layout is None:
        raise empty(file.name)
    if not layout.body and layout.width > 3 and all(map(is_integer, layout.first.cells)):
        raise InputError(
            f"{file.name} is one row of labels. Pass a file of predicted ones after it."
        )
    return TextTable(file, head, layout)


def from_csv(file: File, titles: list[str]) -> Delimited:
    """From a copy in plain CSV, without a header."""
    head = _head(file)
    rows = list(parse(head, ",", strict=False))
    return Delimited(file, titles, head, rows, Scan(file.name, file.path, 0, ",", len(titles)))


def written_as_csv(file: File, rows: Iterable[Sequence[str]]) -> File:
    """For a format that can be read a row at a time, and so streams."""
    copy = file.space.new_path()
    with file.space.writing(), copy.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return file.copied_to(copy)
