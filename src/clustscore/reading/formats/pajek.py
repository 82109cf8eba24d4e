"""Pajek's .clu, which lists the clusters of the vertices 1 to n in order."""

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format
from clustscore.reading.sources.file import IDS_AND_LABELS, MOST_TEXT, File
from clustscore.reading.sources.memory import from_columns
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import is_integer
from clustscore.support.regex import regex

_START = regex(rb"(?i)(\s*(%|\*partition).*\n)*\s*\*vertices\s")


def _read(file: File) -> Source:
    labels: list[int] = []
    declared = None
    for number, line in file.numbered_lines():
        cells = line.lower().split()
        if not cells or cells[0].startswith("%") or (declared is None and cells[0] == "*partition"):
            continue
        if declared is None and cells[0] == "*vertices" and is_integer("".join(cells[1:2])):
            declared = int(cells[1])
        elif declared is not None and len(cells) == 1 and is_integer(cells[0]):
            labels.append(int(cells[0]))
        else:
            raise file.bad_line(number, line, "a vertex's cluster, as in one Pajek partition")
    if len(labels) != declared:
        raise InputError(
            f"{file.name} declares {declared or 0:,} vertices, but lists {len(labels):,}. It may "
            "be cut short: write it again."
        )
    return from_columns(file, {"id": list(range(1, len(labels) + 1)), "label": labels})


PAJEK = Format(
    name="pajek",
    title="a Pajek partition",
    evidence=Evidence.MARKS,
    test=lambda head: _START.match(head.content[: 2**16]) is not None,
    read=_read,
    limit=MOST_TEXT,
    defines=IDS_AND_LABELS._replace(ordered=True),
)
