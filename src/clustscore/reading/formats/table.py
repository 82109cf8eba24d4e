"""CSV, TSV and one label a line."""

from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.formats.syntax import other_syntax
from clustscore.reading.sources.delimited import find_table
from clustscore.reading.sources.layout import find_layout
from clustscore.reading.sources.source import folded

_LINES_TESTED = 300


def objection(head: Head) -> str | None:
    """Why the lines are no table, if they are none. A user who names a column has said they are."""
    lines = [line + "\n" for line in head.lines[:_LINES_TESTED]]
    layout = find_layout(head.name, lines, head.asked)
    if layout is None:
        return None
    is_named = folded(layout.first.as_names[0]) in map(folded, head.asked.names)
    if is_named or (head.asked.labels and layout.width > 1):
        return None
    return other_syntax(layout)


TABLE = Format(
    name="table",
    title="a text table",
    evidence=Evidence.PLAINNESS,
    test=lambda head: objection(head) is None,
    read=find_table,
)
