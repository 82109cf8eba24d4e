"""Infomap's .clu, .tree and .ftree. Of a tree, the top modules are read."""

import re
from collections.abc import Iterator

from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.file import MOST_TEXT, Defines, File
from clustscore.reading.sources.memory import from_columns
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import labels_from
from clustscore.support.regex import regex

_HEADER = regex(
    r"# *((?:(?:node|state)(?:_?id)? (?:module|cluster)|path flow name)\b[\w ]*):? *", re.I
)
_LEAF = regex(r'(\d+)(?::\d+)+ (\S+) "(.*)"((?: \S+)+) *')
_NODE_TITLES = ("node_id", "physicalid", "physical_id")


def _is_infomap(head: Head) -> bool:
    if any(_HEADER.fullmatch(line) and "flow" in line for line in head.lines[:100]):
        return True
    return any(map(_LEAF.fullmatch, head.filled_lines[:1]))


def _titles(file: File) -> list[str]:
    titles: list[str] = []
    for _, line in file.numbered_lines():
        if header := _HEADER.fullmatch(line):
            titles = header[1].split()
        elif line.strip() and not line.startswith("#"):
            usual = "path flow name node_id" if _LEAF.fullmatch(line) else "node_id module flow"
            return titles or usual.split()
    return titles or ["node_id", "module"]


def _rows(file: File, titles: list[str]) -> Iterator[list[str]]:
    is_tree = titles[0] == "path"
    for number, line in file.numbered_lines():
        if is_tree and line.startswith("*"):  # the links of an .ftree
            return
        if not line.strip() or line.startswith("#"):
            continue
        cells = line.split()
        if is_tree:
            leaf = _LEAF.fullmatch(line)
            cells = [leaf[1], leaf[2], leaf[3], *leaf[4].split()] if leaf else []
        if len(cells) != len(titles):
            raise file.bad_line(number, line, f"a row of {' '.join(titles)}")
        yield cells


def _read(file: File) -> Source:
    titles = _titles(file)
    rows = list(_rows(file, titles))
    is_tree = titles[0] == "path"
    # The first id is a state's, if another column has the node's.
    first_id = 3 if is_tree else 0
    node = next((at for at, title in enumerate(titles) if title.lower() in _NODE_TITLES), first_id)
    defines = Defines(
        id_column=node,
        label_column=0 if is_tree else 1,
        ordered=False,
        # In a memory or multilayer network a node has several states, each in a module.
        overlap=node != first_id,
        layer_column=titles.index("layer_id") if "layer_id" in titles else None,
    )
    if is_tree:
        titles = ["module", *titles[1:]]
        file = file.noting(f"Read the top modules of the tree in {file.name}.")
    columns = {
        title: labels_from([row[at] for row in rows], file.asked.missing_tokens)
        for at, title in enumerate(titles)
    }
    return from_columns(file.defining(defines), columns)


INFOMAP = Format(
    name="infomap",
    title="Infomap's modules",
    evidence=Evidence.MARKS,
    test=_is_infomap,
    read=_read,
    limit=MOST_TEXT,
    # The header says which columns hold the nodes and the modules.
    defines=Defines(ordered=False),
)
