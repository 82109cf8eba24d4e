"""A cluster's members a line, as MCL and SNAP write them. A cluster's label is its line."""

import re
from pathlib import Path

from clustscore.reading.sources.memory import from_members, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace

_NAME = re.compile(r"\.(cnl|mcl|cmty(\.txt)?)$|(^|[/\\])(out|dump)\.[^/\\]*\.i\d+$")


def are_members(name: str, head: bytes) -> bool:
    """By the name, or else as ragged lines in which nothing comes twice."""
    if _NAME.search(name):
        return True
    # Most tables give themselves away in their first lines.
    for size in (2**12, 2**18):
        lines = [line for line in head[:size].splitlines() if line.strip() and line[:1] != b"#"]
        lines = lines[:-1] if len(head) > size else lines
        is_numeric = not re.search(rb"[^\d\s]", b"".join(lines))
        rows = [line.strip().split(None if is_numeric else b"\t") for line in lines]
        cells = [cell for row in rows for cell in row]
        # A table of commas may have tabs in its labels.
        if len({*cells}) < len(cells) or (lines and re.search(rb'[,;|"]', lines[0])):
            return False
    # A table that is cut short has two widths.
    return len(set(map(len, rows))) > (1 if is_numeric else 2)


def read_members(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    lines = {n: line for n, line in numbered_lines(path) if line.strip()[:1] not in ("", "#")}
    # MCL's names may hold spaces and commas.
    by_tabs = not name.lower().removesuffix(".gz").endswith(".cnl")
    by_tabs = by_tabs and any("\t" in line.strip() for line in lines.values())

    def members(line: str) -> list[str]:
        if by_tabs and re.search(r"[^\d\s]", line):
            return list(filter(None, map(str.strip, line.split("\t"))))
        return line.replace(",", " ").split()

    source = from_members(name, {n: members(line) for n, line in lines.items()}, hints, space)
    if hints.format is None and not _NAME.search(name.lower().removesuffix(".gz")):
        source.notes.append(f"Read each line of {name} as one cluster's members.")
    return source
