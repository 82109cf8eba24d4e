"""An outline as HTML, in which users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from clustscore.display.outline import (
    Bar,
    Block,
    Cell,
    Lines,
    Notes,
    Number,
    Tabular,
    numeric_columns,
    text_of,
)
from clustscore.support.wording import printable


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
        return "<pre>" + "\n".join(escape(printable(line)) for line in block.lines) + "</pre>"
    if isinstance(block, Notes):
        return "".join(f'<p class="note">Note: {escape(printable(n))}</p>' for n in block.notes)
    if not isinstance(block, Tabular):
        return f"<p>{escape(printable(block))}</p>"

    def cell(tag: str, content: Cell, numeric: bool) -> str:
        value = f' data-value="{content.value!r}"' if isinstance(content, Number) else ""
        side = "right" if numeric else "left"
        return f'<{tag} style="text-align:{side}"{value}>{escape(text_of(content))}</{tag}>'

    def row(tag: str, cells: Sequence[Cell]) -> str:
        pairs = zip(cells, numeric_columns(block), strict=True)
        return f"<tr>{''.join(cell(tag, *pair) for pair in pairs)}</tr>"

    head = f"<thead>{row('th', block.header)}</thead>" if block.header else ""
    return (
        f"<table>{head}<tbody>{''.join(row('td', cells) for cells in block.rows)}</tbody></table>"
    )
