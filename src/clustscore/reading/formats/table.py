"""CSV, TSV and one label a line."""

from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.formats.objections import against_labels, against_rows
from clustscore.reading.sources.delimited import find_table
from clustscore.reading.sources.layout import find_layout
from clustscore.reading.sources.source import folded

_LINES_TESTED = 300


def objection(head: Head) -> str | None:
    """Why the lines are neither a table's rows nor labels, if they are not."""
    lines = head.lines[:_LINES_TESTED]
    layout = find_layout([line + "\n" for line in lines], head.asked)
    if layout is None:
        return None
    if layout.width == 1:
        is_named = folded(layout.first.as_names[0]) in map(folded, head.asked.names)
        return None if is_named else against_labels(lines, layout)
    return None if head.asked.labels else against_rows(layout)


TABLE = Format(
    name="table",
    title="a text table",
    evidence=Evidence.PLAINNESS,
    test=lambda head: objection(head) is None,
    read=find_table,
)
