"""CD-HIT's .clstr: a line that opens each cluster, then a line for each of its sequences."""

import re
from pathlib import Path

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.formats.table import listed
from clustscore.reading.sources.decoding import CHUNK
from clustscore.reading.sources.memory import bad_line, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import spans
from clustscore.support.waiting import progress

# A name may hold anything, dots included, so it ends at the line's last "... ".
_LINE = re.compile(r">Cluster (\d+)|\d+\s+\d+(?:aa|nt)?, >.+\.\.\. (?:\*|at .*%)", re.ASCII)
_OPENING = re.compile(rb"\n>Cluster \d+(?=\n)")


def is_clstr(head: bytes) -> bool:
    return re.match(rb">Cluster \d+\s*[\r\n]\d+\s", head) is not None


def read_clstr(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    copy, opening, done = space.new_path(), b"", 0
    with (
        path.open(encoding="utf-8-sig") as file,
        copy.open("wb") as out,
        progress(f"Reading {name}", path.stat().st_size) as report,
    ):
        while text := file.read(CHUNK) + file.readline():
            # A chunk starts with the line of the cluster that the last one left open.
            chunk = opening + text.removesuffix("\n").replace('"', '""').encode() + b"\n"
            if (rows := _as_csv(chunk)) is None:
                chunk = b"".join(
                    line.strip() + b"\n" for line in chunk.splitlines() if line.strip()
                )
                if (rows := _as_csv(chunk)) is None:
                    raise _first_fault(name, path)
            out.write(rows)
            last = chunk.rfind(b"\n>") + 1
            opening = chunk[last : chunk.find(b"\n", last) + 1]
            report(done := done + len(text))
    source = listed(name, copy, ["id", "cluster"], hints, space)
    source.id_column, source.label_column, source.is_ordered, source.has_names = 0, 1, False, False
    source.on_repeats = "CD-HIT cuts names short unless it is run with -d 0."
    return source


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


def _first_fault(name: str, path: Path) -> InputError:
    opened, number, line = False, 0, ""
    for number, line in numbered_lines(path):  # noqa: B007
        found = _LINE.fullmatch(line.strip())
        opened = opened or bool(found and found[1])
        if line.strip() and not (found and opened):
            break
    return bad_line(name, number, line, "a cluster or a sequence as CD-HIT writes it")
