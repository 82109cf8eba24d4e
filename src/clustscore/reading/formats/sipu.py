"""The .pa files of the SIPU data sets: a few lines about the partition, dashes, then labels."""

import re

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.file import MOST_TEXT, ONLY_LABELS, File
from clustscore.reading.sources.memory import from_columns
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import is_integer
from clustscore.table.labels import label_array


def _is_pa(head: Head) -> bool:
    if not re.search(rb"(?m)^-{3,}\s*$", head.content[:4096]):
        return False
    return head.plain_name.endswith(".pa") or head.content.startswith(b"VQ PARTITIONING")


def _read(file: File) -> Source:
    lines = file.numbered_lines()
    declared: list[int] = []
    for _, line in lines:
        if line.startswith("---"):
            break
        if is_integer(line.strip()):
            declared.append(int(line))
    labels: list[int] = []
    for number, line in lines:
        if line.strip() and not is_integer(line.strip()):
            raise file.bad_line(number, line, "a cluster's number")
        labels += map(int, line.split())
    if len(declared) == 2 and declared[1] != len(labels):
        raise InputError(
            f"{file.name} declares {declared[1]:,} points, but lists {len(labels):,}. It may be "
            "cut short: fetch it again."
        )
    return from_columns(file, {"1": label_array(labels)})


PA = Format(
    name="pa",
    title="a SIPU partition",
    evidence=Evidence.MARKS,
    test=_is_pa,
    read=_read,
    limit=MOST_TEXT,
    defines=ONLY_LABELS,
)
