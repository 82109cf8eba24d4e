"""Paragraphs and tables, and how they look as plain text and as HTML. No markup is ever parsed."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from clustscore.support.wording import printable

WIDTH = 100
NAME = 40  # the characters that a name gets


class Number(NamedTuple):
    """A cell that is set flush right and sorts by its value."""

    text: str
    value: float


Cell = str | Number


class Tabular(NamedTuple):
    header: Sequence[str] | None
    rows: Sequence[Sequence[Cell]]


class Lines(NamedTuple):
    """Lines that keep their spacing."""

    lines: Sequence[str]


class Notes(NamedTuple):
    notes: Sequence[str]


class Bar(NamedTuple):
    """Named amounts side by side."""

    parts: Mapping[str, float]


Block = str | Tabular | Lines | Notes | Bar


def tabular(rows: Sequence[Mapping[str, Cell]]) -> Tabular:
    """Each row has its cells by heading."""
    return Tabular(list(rows[0]), [list(row.values()) for row in rows])


def decimal(value: float | None, digits: int = 3) -> Number:
    """A score. One that is not quite 1 gets the digits that show it."""
    if value is None:
        return Number("", float("-inf"))
    while value < 1 and round(value, digits) == 1 and digits < 12:
        digits += 1
    return Number(f"{value:z.{digits}f}", value)


def whole(count: int) -> Number:
    return Number(f"{count:,}", count)


def percent(share: float) -> Number:
    text = ">99%" if 0.995 <= share < 1 else "<1%" if 0 < share <= 0.005 else f"{share:.0%}"
    return Number(text, share)


def pvalue(value: float) -> Number:
    """0.001 is the least that 999 draws can show, so it and all below it read alike."""
    return Number(f"{value:.3f}" if value > 0.001 else "≤0.001", value)


def _text(cell: Cell) -> str:
    return printable(cell.text if isinstance(cell, Number) else cell)


def _numeric_columns(table: Tabular) -> list[bool]:
    return [
        isinstance(cell, Number) for cell in (table.rows[0] if table.rows else table.header or ())
    ]


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(filter(None, ("\n".join(_lines(block)) for block in blocks)))


def _lines(block: Block) -> list[str]:
    if isinstance(block, Tabular):
        return _aligned(block)
    if isinstance(block, Lines):
        return list(map(printable, block.lines))
    if isinstance(block, Notes):
        return [line for note in block.notes for line in _wrapped(f"Note: {note}", "      ")]
    return [] if isinstance(block, Bar) else _wrapped(block, "")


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
        list(map(_text, row)) for row in ([table.header] if table.header else []) + [*table.rows]
    ]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    numeric = _numeric_columns(table)

    def padded(text: str, width: int, flush_right: bool) -> str:
        padding = " " * (width - _width(text))
        return padding + text if flush_right else text + padding

    return ["   ".join(map(padded, row, widths, numeric)).rstrip() for row in rows]


def as_notebook(blocks: Iterable[Block]) -> str:
    # The classes keep MathJax from typesetting a label that has dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(as_html, blocks))}</div>'


def _bar(bar: Bar) -> str:
    parts = [(escape(name), value) for name, value in bar.parts.items() if value > 1e-12]
    spans = "".join(
        f'<span class="{name}" style="flex:{1000 * x:.4f}"></span>' for name, x in parts
    )
    keys = "".join(f'<span><i class="{name}"></i>{name} {x:.3f}</span>' for name, x in parts)
    return f'<div class="bar">{spans}</div><p class="keys">{keys}</p>'


def as_html(block: Block) -> str:
    if isinstance(block, Bar):
        return _bar(block)
    if isinstance(block, Lines):
        return "<pre>" + "\n".join(map(escape, _lines(block))) + "</pre>"
    if isinstance(block, Notes):
        return "".join(f'<p class="note">Note: {escape(printable(n))}</p>' for n in block.notes)
    if not isinstance(block, Tabular):
        return f"<p>{escape(printable(block))}</p>"

    def cell(tag: str, content: Cell, numeric: bool) -> str:
        value = f' data-value="{content.value!r}"' if isinstance(content, Number) else ""
        side = "right" if numeric else "left"
        return f'<{tag} style="text-align:{side}"{value}>{escape(_text(content))}</{tag}>'

    def row(tag: str, cells: Sequence[Cell]) -> str:
        pairs = zip(cells, _numeric_columns(block), strict=True)
        return f"<tr>{''.join(cell(tag, *pair) for pair in pairs)}</tr>"

    head = f"<thead>{row('th', block.header)}</thead>" if block.header else ""
    return (
        f"<table>{head}<tbody>{''.join(row('td', cells) for cells in block.rows)}</tbody></table>"
    )
