"""The .uc files of VSEARCH and USEARCH: ten fields a line, of which the first says its kind."""

from collections.abc import Iterator

from clustscore.reading.formats.base import Evidence, Format
from clustscore.reading.sources.delimited import from_csv, written_as_csv
from clustscore.reading.sources.file import IDS_AND_LABELS, File
from clustscore.support.regex import regex

_START = regex(rb"(#.*\n)*[SHN]\t(\d+|\*)\t(\d+|\*)(\t[^\t\n]*){7}\r?\n")


def _rows(file: File) -> Iterator[list[str]]:
    for number, line in file.numbered_lines():
        if not line.strip() or line.startswith("#"):
            continue
        cells = line.split("\t")
        if len(cells) < 10 or cells[0] not in ("S", "H", "C", "N", "L", "D"):
            raise file.bad_line(number, line, "a record of a .uc file, with ten fields")
        # C repeats a cluster's S. N is a sequence that found no cluster, so it has no label.
        if cells[0] in ("S", "H"):
            yield [cells[8], cells[1]]
        elif cells[0] == "N":
            yield [cells[8], ""]


UC = Format(
    name="uc",
    title="a .uc file",
    evidence=Evidence.MARKS,
    test=lambda head: _START.match(head.content) is not None,
    read=lambda file: from_csv(written_as_csv(file, _rows(file)), ["id", "cluster"]),
    endings=(".uc",),
    defines=IDS_AND_LABELS,
)
