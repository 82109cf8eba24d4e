"""All the labels on one line; or, on the user's word, a run on each of several lines."""

import re
from itertools import islice

from clustscore.reading.formats.base import Evidence, Format, Head, may_be_one_labelling
from clustscore.reading.sources.file import ONLY_LABELS, File, UnclearError
from clustscore.reading.sources.lines import parse
from clustscore.reading.sources.memory import from_columns
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import is_number, labels_from, present
from clustscore.table.labels import label_array

# Lower than for other texts, as every two bytes may be a label.
_MOST_BYTES = 250 * 10**6


def _separator(line: str) -> str:
    return next((each for each in "\t;,|" if each in line), " ")


def _is_row(head: Head) -> bool:
    """One line of several values, which repeat or are numbers, so that they name no columns."""
    lines = list(islice(filter(None, map(str.strip, head.lines)), 2))
    # Of a very long line only the start is shown, and others may follow it.
    is_only_line = len(lines) == 1 and b"\n" not in head.content.strip()
    if not is_only_line or not may_be_one_labelling(head):
        return False
    cells = [cell.strip() for cell in lines[0].split(_separator(lines[0])) if cell.strip()]
    if len(cells) < 3 or _has_more_than_labels(cells):
        return False
    return len({*cells}) < len(cells) or "".join(cells).isdigit()


def _has_more_than_labels(cells: list[str]) -> bool:
    """A bracket or a name stands in front, as in c(1, 1, 2) or labels: 1 1 2."""
    start = cells[0]
    if start in cells[1:]:
        return False
    is_open = sum(map(start.count, "([{")) > sum(map(start.count, ")]}"))
    is_assignment = re.search(r":$|=|<-", " ".join(cells[:2])) or start.endswith(":")
    stands_out = not is_number(start) and present([start]) and all(map(is_number, cells[1:]))
    return bool(is_open or is_assignment or stands_out)


def _read(file: File) -> Source:
    lines = [line.strip() for _, line in file.numbered_lines() if line.strip()]
    is_asked = file.asked.format == ROW.name
    rows = list(map(_cells, lines))
    if not is_asked and len({*rows[0]}) == len(rows[0]):
        raise UnclearError(
            f"{file.name} is one line of different numbers.",
            {"row": "they are labels", "clusters": "they are one cluster's members"},
        )
    columns = {
        str(number): label_array(labels_from([*cells], file.asked.missing_tokens))
        for number, cells in enumerate(rows, 1)
    }
    return from_columns(file, columns)


def _cells(line: str) -> list[str]:
    separator = _separator(line)
    (row,) = parse([line.removesuffix(separator)], separator, strict=False)
    return row.cells


ROW = Format(
    name="row",
    title="a row of labels",
    evidence=Evidence.SHAPE,
    test=_is_row,
    read=_read,
    limit=_MOST_BYTES,
    defines=ONLY_LABELS,
)
