"""An outline as plain text."""

import textwrap
from collections.abc import Iterable

from clustscore.display.outline import (
    Block,
    Cell,
    Lines,
    Notes,
    Number,
    Prose,
    Tabular,
    longest_tail,
    numeric_columns,
    prose_of,
)
from clustscore.support.wording import printable

WIDTH = 100
_MARKS = {None: "", "best": "*", "tied": "~"}


def as_text(blocks: Iterable[Block]) -> str:
    parts = ("\n".join(_lines(block)) for block in prose_of(blocks))
    return "\n\n".join(filter(None, parts))


def _lines(block: Prose) -> list[str]:
    if isinstance(block, Tabular):
        return _aligned(block)
    if isinstance(block, Lines):
        return list(map(printable, block.lines))
    if isinstance(block, Notes):
        return [line for note in block.notes for line in _wrapped(f"Note: {note.text}", "      ")]
    return _wrapped(block, "")


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        printable(text),
        WIDTH,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def width_of(table: Tabular) -> int:
    return max(map(_width, _aligned(table)), default=0)


def _aligned(table: Tabular) -> list[str]:
    numeric, header = numeric_columns(table), table.whole_header
    columns = []
    for at, flush_right in enumerate(numeric):
        texts = _texts([row[at] for row in table.rows])
        texts = [printable(header[at]), *texts] if header else texts
        width = max(map(_width, texts))
        columns.append([_padded(text, width, flush_right) for text in texts])
    return ["   ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _texts(column: list[Cell]) -> list[str]:
    """Figures line up, whatever follows them."""
    width = len(longest_tail(column))
    texts = []
    for cell in column:
        if isinstance(cell, Number):
            cell = _MARKS[cell.emphasis] + cell.text + cell.tail.ljust(width)
        texts.append(printable(cell))
    return texts


def _padded(text: str, width: int, flush_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if flush_right else text + padding
