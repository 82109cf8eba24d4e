"""CD-HIT's .clstr: a line that opens each cluster, then a line for each of its sequences."""

import re
from collections.abc import Generator
from contextlib import closing

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format
from clustscore.reading.sources.decoding import CHUNK
from clustscore.reading.sources.delimited import from_csv
from clustscore.reading.sources.file import IDS_AND_LABELS, File
from clustscore.reading.sources.source import Source
from clustscore.support.arrays import spans
from clustscore.support.regex import regex
from clustscore.support.waiting import in_threads, progress

_START = regex(rb">Cluster \d+[^\r\n]*[\r\n]+\d+\s")
# A name may hold anything, dots included, so it ends at the line's last "... ".
_LINE = regex(r">Cluster (\d+)(?:\s.*)?|\d+\s+\d+(?:aa|nt)?, >.+\.\.\. (?:\*|at .*%)", re.ASCII)
_OPENING = regex(rb"\n>Cluster \d+(?=\n)")
# cd-hit-dup names a chimera's parents there.
_REMARK = regex(rb"(?m)^(>Cluster \d+)[ \t].*")


def _read(file: File) -> Source:
    copy = file.space.new_path()
    with copy.open("wb") as out, closing(_chunks(file)) as chunks:
        for rows in in_threads(_rows_of, chunks, kernels.thread_limit()):
            if rows is None:
                raise _first_fault(file)
            out.write(rows)
    return from_csv(file.copied_to(copy), ["id", "cluster"])


def _chunks(file: File) -> Generator[bytes, None, None]:
    """Whole lines. Each chunk starts with the line of the cluster that the last one left open."""
    opening, done = b"", 0
    with (
        file.path.open(encoding="utf-8-sig") as lines,
        progress(f"Reading {file.name}", file.path.stat().st_size) as report,
    ):
        while text := lines.read(CHUNK) + lines.readline():
            chunk = opening + text.removesuffix("\n").replace('"', '""').encode() + b"\n"
            yield chunk
            opening = _last_opening(chunk)
            done += len(text)
            report(done)


def _last_opening(chunk: bytes) -> bytes:
    at = len(chunk)
    while (at := chunk.rfind(b">Cluster ", 0, at)) >= 0:
        line = chunk[chunk.rfind(b"\n", 0, at) + 1 : chunk.find(b"\n", at) + 1]
        # A sequence may have such a name too.
        if line.lstrip().startswith(b">"):
            return line
    return b""


def _rows_of(chunk: bytes) -> bytes | None:
    rows = _as_csv(chunk)
    return _as_csv(_tidied(chunk)) if rows is None else rows


def _tidied(chunk: bytes) -> bytes:
    lines = (line.strip() + b"\n" for line in chunk.splitlines() if line.strip())
    return _REMARK.sub(rb"\1", b"".join(lines))


def _as_csv(chunk: bytes) -> bytes | None:
    """A row of name and cluster for each sequence, or None if a line is not as it should be.

    With NumPy on the bytes, as a loop over ten million lines would take most of the time.
    """
    text = np.frombuffer(bytearray(chunk), dtype=np.uint8)
    ends = np.flatnonzero(text == ord("\n"))
    starts = np.append(0, ends + 1)[:-1]
    opens = text[starts] == ord(">")
    if len(_OPENING.findall(b"\n" + chunk)) != opens.sum() or not opens[:1].all():
        return None
    cluster = np.flatnonzero(opens)[np.cumsum(opens)[~opens] - 1]
    arrows, spaces = (np.flatnonzero(text == ord(mark)) for mark in "> ")
    dots = spaces - 3
    for place in range(3):
        dots = dots[text[dots + place] == ord(".")]
    first = np.append(arrows, 0)[np.searchsorted(arrows, starts[~opens])]
    last = np.append(0, dots)[np.searchsorted(dots, ends[~opens])]
    is_named = (starts[~opens] < first) & (first + 1 < last) & (text[first - 2] == ord(","))
    if not (is_named & np.isin(text[ends[~opens] - 1], list(b"*%"))).all():
        return None
    text[first], text[last], text[last + 1] = b'"",'
    begins = np.column_stack([first, starts[cluster] + len(">Cluster ")]).ravel()
    stops = np.column_stack([last + 2, ends[cluster] + 1]).ravel()
    return text.take(spans(begins, stops - begins)).tobytes()


def _first_fault(file: File) -> InputError:
    opened, number, line = False, 0, ""
    for number, line in file.numbered_lines():  # noqa: B007
        found = _LINE.fullmatch(line.strip())
        opened = opened or bool(found and found[1])
        if line.strip() and not (found and opened):
            break
    return file.bad_line(number, line, "a cluster or a sequence as CD-HIT writes it")


CLSTR = Format(
    name="clstr",
    title="CD-HIT's clusters",
    evidence=Evidence.MARKS,
    test=lambda head: _START.match(head.content) is not None,
    read=_read,
    endings=(".clstr",),
    defines=IDS_AND_LABELS._replace(
        on_repeats="CD-HIT cuts names short unless it is run with -d 0."
    ),
)
