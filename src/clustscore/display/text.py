"""An outline as plain text."""

import textwrap
from collections.abc import Iterable

from clustscore.display.outline import (
    Block,
    Lines,
    Notes,
    Prose,
    Tabular,
    numeric_columns,
    prose_of,
    text_of,
)
from clustscore.support.wording import printable

WIDTH = 100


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


def _aligned(table: Tabular) -> list[str]:
    rows = [
        list(map(text_of, row)) for row in ([table.header] if table.header else []) + [*table.rows]
    ]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    numeric = numeric_columns(table)

    def padded(text: str, width: int, flush_right: bool) -> str:
        padding = " " * (width - _width(text))
        return padding + text if flush_right else text + padding

    return ["   ".join(map(padded, row, widths, numeric)).rstrip() for row in rows]
