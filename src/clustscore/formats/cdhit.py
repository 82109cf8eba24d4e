"""CD-HIT's .clstr: a line that opens each cluster, then a line for each of its sequences."""

import re
from pathlib import Path

from clustscore.files.decoding import CHUNK
from clustscore.files.memory import bad_line, numbered_lines
from clustscore.files.source import Hints, Source
from clustscore.files.workspace import Workspace
from clustscore.formats.table import listed
from clustscore.support.waiting import progress

# A name may hold anything, dots included, so it ends at the line's last "... ".
_LINE = re.compile(r"^(?:>Cluster (\d+) *|\d+\s+\d+(?:aa|nt)?, >(.+)\.\.\. (?:\*|at .*%) *)$", re.M)


def is_clstr(head: bytes) -> bool:
    return re.match(rb">Cluster \d+\s*[\r\n]\d+\s", head) is not None


def read_clstr(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    copy, cluster, done = space.new_path(), "", 0
    with (
        path.open(encoding="utf-8-sig") as file,
        copy.open("w", encoding="utf-8", newline="") as out,
        progress(f"Reading {name}", path.stat().st_size) as report,
    ):
        while text := file.read(CHUNK) + file.readline():
            found = _LINE.findall(text.replace('"', '""'))
            if len(found) != text.count("\n") + (text[-1] != "\n") or not (cluster or found[0][0]):
                _check(name, path, text if cluster else "")
            rows = []
            for opened, member in found:
                if opened:
                    cluster = opened
                else:
                    rows.append(f'"{member}",{cluster}\n')
            out.write("".join(rows))
            report(done := done + len(text))
    source = listed(name, copy, ["id", "cluster"], hints, space)
    source.id_column, source.label_column, source.is_ordered, source.has_names = 0, 1, False, False
    source.on_repeats = "CD-HIT cuts names short unless it is run with -d 0."
    return source


def _check(name: str, path: Path, chunk: str) -> None:
    """Blank lines do no harm. Any other fault is looked for from the top, to give its line."""
    if chunk and all(_LINE.match(line) or not line.strip() for line in chunk.split("\n")):
        return
    opened = False
    for number, line in numbered_lines(path):
        found = _LINE.match(line)
        opened = opened or bool(found and found[1])
        if line.strip() and not (found and opened):
            raise bad_line(name, number, line, "a cluster or a sequence as CD-HIT writes it")
