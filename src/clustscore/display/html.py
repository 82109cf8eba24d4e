"""An outline as HTML, in which users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import repeat

from clustscore.display.outline import (
    Bar,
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

_EMPHASES = {None: "{}", "best": "<strong>{}</strong>", "tied": "<u>{}</u>"}


def as_notebook(blocks: Iterable[Block]) -> str:
    content = "".join(map(as_html, prose_of(blocks)))
    # The classes keep MathJax from typesetting a label that has dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def _bar(bar: Bar) -> str:
    parts = [(escape(name), value) for name, value in bar.parts.items() if value > 1e-12]
    spans = "".join(
        f'<span class="{name}" style="flex:{1000 * x:.4f}"></span>' for name, x in parts
    )
    keys = "".join(f'<span><i class="{name}"></i>{name} {x:.3f}</span>' for name, x in parts)
    return f'<div class="bar">{spans}</div><p class="keys">{keys}</p>'


def as_html(block: Prose | Bar) -> str:
    if isinstance(block, Bar):
        return _bar(block)
    if isinstance(block, Tabular):
        return _table(block)
    if isinstance(block, Lines):
        return "<pre>" + "\n".join(map(_escaped, block.lines)) + "</pre>"
    if isinstance(block, Notes):
        return "".join(f'<p class="note">Note: {_escaped(note.text)}</p>' for note in block.notes)
    return f"<p>{_escaped(block)}</p>"


def _escaped(text: str) -> str:
    return escape(printable(text))


def _table(table: Tabular) -> str:
    numeric = numeric_columns(table)

    tails = [longest_tail(column) for column in zip(*table.rows, strict=True)] or repeat("")

    def row(tag: str, cells: Sequence[Cell]) -> str:
        columns = zip(cells, numeric, tails, strict=False)
        return f"<tr>{''.join(_cell(tag, *column) for column in columns)}</tr>"

    head = f"<thead>{_spans(table)}{row('th', table.header)}</thead>" if table.header else ""
    body = "".join(row("td", cells) for cells in table.rows)
    return f"<table>{head}<tbody>{body}</tbody></table>"


def _spans(table: Tabular) -> str:
    """They are no `th`, on which a click sorts."""
    cells = "".join(
        f'<td colspan="{length}" style="text-align:center"><b>{_escaped(name)}</b></td>'
        for name, length in table.spans
    )
    return f"<tr><td></td>{cells}</tr>" if cells else ""


def _cell(tag: str, content: Cell, numeric: bool, longest: str) -> str:
    style = f'style="text-align:{"right" if numeric else "left"}"'
    if not isinstance(content, Number):
        return f"<{tag} {style}>{_escaped(content)}</{tag}>"
    text = _EMPHASES[content.emphasis].format(_escaped(content.text)) + _escaped(content.tail)
    # Unseen text lines the figures up, whatever follows them.
    if lacking := longest[len(content.tail) :]:
        text += f'<span style="visibility:hidden">{_escaped(lacking)}</span>'
    return f'<{tag} {style} data-value="{content.value!r}">{text}</{tag}>'
