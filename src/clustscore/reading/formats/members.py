"""A cluster's members a line, as MCL, SNAP, OSLOM and OrthoFinder write them.

A cluster's label is the name that it has there, or else its line's number.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.file import MEMBERS, MOST_TEXT, File
from clustscore.reading.sources.memory import from_members
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import are_scores, is_integer, shape_of
from clustscore.support.regex import regex

_FILE_NAME = regex(r"\.(cnl|mcl|cmty(\.txt)?)$|(^|[/\\])(out|dump)\.[^/\\]*\.i\d+$")
_OSLOM = regex(r"#module (\d+) size: \d+")
_NAMED = regex(r"\s*([^\s:][^:\t]*):(?:\s+|$)(.*)")
_CLUSTER_NAME = regex(r"(cluster|community|module|group|set|family|og|c)[ _-]?0", re.I)
_PLAIN_MEMBER = regex(r"[\w|][\w|.:/@#+-]*(?<!:)")


class Lists(NamedTuple):
    """Lines as clusters."""

    # Each cluster's members, by its label.
    clusters: dict[int | str, list[str]]
    has_names: bool

    @property
    def members(self) -> list[str]:
        return [member for members in self.clusters.values() for member in members]

    @property
    def sizes(self) -> set[int]:
        return set(map(len, self.clusters.values()))

    def are_plain(self) -> bool:
        """Whether the members look like ids, all of one kind, and none is twice in a cluster."""
        members = self.members
        if are_scores(members) or not all(map(_PLAIN_MEMBER.fullmatch, members)):
            return False
        is_number = {
            member[0].isdigit() and not re.search(r"[^\d.:-]", member) for member in members
        }
        return len(is_number) == 1 and all(len({*m}) == len(m) for m in self.clusters.values())

    def are_disjoint(self) -> bool:
        return len({*self.members}) == len(self.members)


def lists_in(name: str, numbered_lines: Iterable[tuple[int, str]]) -> Lists:
    lines: dict[int | str, str] = {}
    module = None
    for number, line in numbered_lines:
        if opening := _OSLOM.match(line):
            module = int(opening[1])
        elif line.strip()[:1] not in ("", "#"):
            lines[number if module is None else module] = line
            module = None
    named = _by_name(list(lines.values()))
    # MCL's names may hold spaces and commas.
    is_cnl = name.lower().removesuffix(".gz").endswith(".cnl")
    by_tabs = not is_cnl and any("\t" in line.strip() for line in lines.values())
    clusters = {label: _split(line, by_tabs) for label, line in (named or lines).items()}
    if not named and _start_with_names(list(clusters.values())):
        return Lists({first: others for first, *others in clusters.values()}, has_names=True)
    return Lists(clusters, has_names=bool(named))


def _by_name(lines: list[str]) -> dict[int | str, str] | None:
    """If each line starts with a name of its own and a colon."""
    named: dict[int | str, str] = {}
    for line in lines:
        found = _NAMED.fullmatch(line)
        if found is None or found[1] in named:
            return None
        named[found[1]] = found[2]
    return named


def _split(line: str, by_tabs: bool) -> list[str]:
    if line.isascii() and not line.encode().translate(None, b"0123456789 \t"):
        return line.split()
    if by_tabs and re.search(r"[^\d\s]", line):
        return list(filter(None, map(str.strip, line.split("\t"))))
    if ";" in line and not re.search(r"[\s,]", line.replace("; ", ";").strip()):
        return line.replace(";", " ").split()
    return line.replace(",", " ").split()


def _start_with_names(rows: list[list[str]]) -> bool:
    """Whether the first of each row numbers the clusters, and is unlike any member."""
    if len(rows) < 2 or min(map(len, rows)) < 2:
        return False
    firsts = [row[0] for row in rows]
    shape = shape_of(firsts[0])
    if not (_CLUSTER_NAME.fullmatch(shape) or all(map(is_integer, firsts))):
        return False
    if any(shape_of(member) == shape for row in rows for member in row[1:]):
        return False
    return set(map(shape_of, firsts)) == {shape} and len({*firsts}) == len(rows)


def lists_at(head: Head, most_lines: int = 300) -> Lists:
    return lists_in(head.plain_name, enumerate(head.lines[:most_lines], 1))


def is_named_so(head: Head) -> bool:
    return _FILE_NAME.search(head.plain_name) is not None


def _is_evident(head: Head) -> bool:
    return is_named_so(head) or bool(_OSLOM.match(head.lines[0]))


def _are_member_lists(head: Head) -> bool:
    """Lines in which nothing comes twice, if they have names or are ragged."""
    if _is_evident(head):
        return True
    lines = head.filled_lines
    # Most tables give themselves away in their first lines.
    if not lines or not lists_at(head, 30).are_disjoint():
        return False
    lists = lists_at(head, len(head.lines))
    if not lists.are_disjoint():
        return False
    if all(map(_NAMED.fullmatch, lines)):
        return lists.has_names and len(lines) > 1 and max(lists.sizes) > 1 and lists.are_plain()
    if all(re.fullmatch(r"[\d\s]*", line) for line in lines):
        return len(lists.sizes) > 1
    # A table of commas may have tabs in its labels, and one that is cut short has two widths.
    has_tabs = any("\t" in line.strip() for line in lines)
    return has_tabs and not re.search(r'[,;|"]', lines[0]) and len(lists.sizes) > 2


def _read(file: File) -> Source:
    name = file.name.lower().removesuffix(".gz")
    lists = lists_in(file.name, file.numbered_lines())
    if lists.has_names:
        file = file.noting(f"Read each line of {file.name} as a cluster's name, then its members.")
    elif file.asked.format != CLUSTERS.name and not _FILE_NAME.search(name):
        file = file.noting(f"Read each line of {file.name} as one cluster's members.")
    return from_members(file, lists.clusters)


CLUSTERS = Format(
    name="clusters",
    title="member lists",
    evidence=Evidence.SHAPE,
    test=_are_member_lists,
    read=_read,
    endings=(".cnl",),
    limit=MOST_TEXT,
    defines=MEMBERS,
)
