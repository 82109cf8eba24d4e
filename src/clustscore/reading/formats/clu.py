"""The two kinds of .clu. Pajek's lists the vertices' clusters in order; Infomap's has their ids."""

import re
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.sources.memory import bad_line, by_id, from_columns, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.tokens import is_integer, labels_from
from clustscore.reading.sources.workspace import Workspace

_INFOMAP_HEADER = re.compile(r"# *((?:node|state)(?:_?id)? (?:module|cluster)\b[\w ]*):? *", re.I)


def is_pajek(head: bytes) -> bool:
    return re.match(rb"(?i)(\s*(%|\*partition).*\n)*\s*\*vertices\s", head[: 2**16]) is not None


def read_pajek(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    labels: list[int] = []
    declared = None
    for number, line in numbered_lines(path):
        cells = line.lower().split()
        if not cells or cells[0].startswith("%") or (declared is None and cells[0] == "*partition"):
            continue
        if declared is None and cells[0] == "*vertices" and is_integer("".join(cells[1:2])):
            declared = int(cells[1])
        elif declared is not None and len(cells) == 1 and is_integer(cells[0]):
            labels.append(int(cells[0]))
        else:
            raise bad_line(name, number, line, "a vertex's cluster, as in one Pajek partition")
    if len(labels) != declared:
        raise InputError(
            f"{name} declares {declared or 0:,} vertices, but lists {len(labels):,}. It may be cut "
            "short: write it again."
        )
    source = by_id(name, list(range(1, len(labels) + 1)), labels, hints, space)
    source.is_ordered = True
    return source


def is_infomap(head: bytes) -> bool:
    lines = head[: 2**14].decode(errors="replace").splitlines()
    return any(_INFOMAP_HEADER.fullmatch(line) and "flow" in line for line in lines)


def read_infomap(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    titles = ["node_id", "module", "flow"]
    rows: list[list[str]] = []
    for number, line in numbered_lines(path):
        if not rows and (header := _INFOMAP_HEADER.fullmatch(line)):
            titles = header[1].split()
        elif (cells := line.split()) and not line.startswith("#"):
            if len(cells) != len(titles):
                raise bad_line(name, number, line, f"a row of {' '.join(titles)}")
            rows.append(cells)
    columns = {
        title: labels_from([row[at] for row in rows], hints.missing_tokens)
        for at, title in enumerate(titles)
    }
    source = from_columns(name, columns, hints, space)
    # In a memory or multilayer network a node has several states, each in a module.
    source.id_column = source.columns.index("node_id") if "node_id" in titles else 0
    source.label_column, source.is_ordered = 1, False
    source.may_overlap |= source.id_column > 0
    return source
