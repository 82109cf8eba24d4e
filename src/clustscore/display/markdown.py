"""A table in GitHub's Markdown, in which users' text stays text."""

from clustscore.display.outline import Cell, Number, Tabular, numeric_columns
from clustscore.support.regex import regex
from clustscore.support.wording import printable

_EMPHASES = {None: "{}", "best": "**{}**", "tied": "<ins>{}</ins>"}
_MARKUP = regex(r"[\\`*_\[\]<>|&~$#@]")


def as_markdown(table: Tabular) -> str:
    header = list(map(_escaped, table.whole_header or ()))
    rule = ["---:" if is_numeric else ":---" for is_numeric in numeric_columns(table)]
    rows = [header, rule, *(list(map(_cell, row)) for row in table.rows)]
    lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"{lines}\n\n{_escaped(table.caption)}" if table.caption else lines


def _cell(cell: Cell) -> str:
    if isinstance(cell, Number):
        return _EMPHASES[cell.emphasis].format(cell.text) + cell.tail
    return _escaped(cell)


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))
