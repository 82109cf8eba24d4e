"""An id and then its clusters, on each line: the community.dat of the LFR benchmark."""

import re

from clustscore.reading.formats.base import Evidence, Format, Head, may_be_one_labelling
from clustscore.reading.sources.file import MEMBERS, MOST_TEXT, File
from clustscore.reading.sources.memory import from_columns
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import labels_from
from clustscore.support.regex import regex

_LINE = regex(r"\d+\t\d+( \d+)* ?", re.ASCII)


def _is_lfr(head: Head) -> bool:
    lines = head.filled_lines
    if not may_be_one_labelling(head):
        return False
    if head.plain_name.endswith(("community.dat", ".nmc")):
        return all(re.fullmatch(r"\s*\d+(\s+\d+)+\s*", line) for line in lines)
    return all(map(_LINE.fullmatch, lines)) and any(" " in line.strip() for line in lines)


def _read(file: File) -> Source:
    ids: list[str] = []
    labels: list[str | None] = []
    for number, line in file.numbered_lines():
        cells = line.split()
        if not cells or cells[0].startswith("#"):
            continue
        if len(cells) == 1:
            raise file.bad_line(number, line, "an id and then its clusters")
        ids += [cells[0].removesuffix(":")] * (len(cells) - 1)
        labels += cells[1:]
    # The nodes come in order, so without overlap the file can stand beside a plain list of labels.
    file = file.defining(MEMBERS._replace(ordered=len({*ids}) == len(ids)))
    return from_columns(file, {"id": ids, "label": labels_from(labels, file.asked.missing_tokens)})


MEMBERSHIPS = Format(
    name="memberships",
    title="ids with their clusters",
    evidence=Evidence.SHAPE,
    test=_is_lfr,
    read=_read,
    limit=MOST_TEXT,
    defines=MEMBERS,
)
