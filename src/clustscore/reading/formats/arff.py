"""Weka's ARFF, dense or sparse. SciPy's reader takes neither strings nor sparse rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.formats.table import from_rows
from clustscore.reading.sources.memory import bad_line, numbered_lines
from clustscore.reading.sources.source import Hints, Source, check_width
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.wording import quoted

_WORD = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s,{}%'"][^\s,{}%]*"""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_WORD})\s*(\S.*)", re.I)
_WORDS = re.compile(rf"({_WORD})|%.*")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def is_arff(head: bytes) -> bool:
    return re.match(rb"(?i)([ \t]*(%.*)?\r?\n)*[ \t]*@relation\s", head[: 2**17]) is not None


def _words(text: str) -> list[str]:
    return [_plain(word) for word in _WORDS.findall(text) if word]


def _plain(word: str) -> str:
    if word[0] not in "'\"":
        return "" if word == "?" else word
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), word[1:-1])


def read_arff(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    lines = ((n, s) for n, line in numbered_lines(path) if (s := line.strip()) and s[0] != "%")
    titles: list[str] = []
    zeros, nominal = [], []
    for number, line in lines:
        if line.lower().startswith("@data"):
            break
        if found := _ATTRIBUTE.fullmatch(line):
            nominal += [len(titles)] if found[2].startswith("{") else []
            titles.append(_plain(found[1]))
            # What a sparse row leaves out is 0, which for a nominal attribute is its first value.
            zeros.append("".join(_words(found[2])[:1]) if found[2].startswith("{") else "0")
        elif not line.lower().startswith("@relation"):
            raise bad_line(name, number, line, "an ARFF declaration")
    if not titles:
        raise InputError(f"{name} declares no @attribute, so it holds no labels.")
    check_width(name, len(titles))

    def rows() -> Iterator[list[str]]:
        places = {str(at): at for at in range(len(titles))}
        for number, line in lines:
            cells = _words(line)
            if line[0] == "{" and "}" in line and not len(cells) % 2 and {*cells[::2]} <= {*places}:
                given, cells = zip(cells[::2], cells[1::2], strict=True), list(zeros)
                for at, cell in given:
                    cells[places[at]] = cell
            elif line[0] == "{" or len(cells) != len(titles):
                raise bad_line(name, number, line, f"a row of {len(titles):,} values")
            yield cells

    # Only ? is missing here, so a class may be called NA.
    source = from_rows(
        name, rows(), titles, replace(hints, missing_tokens=hints.missing_tokens or ()), space
    )
    classes = [at for at, title in enumerate(titles) if title.lower() == "class"]
    if (chosen := classes or nominal) and not hints.alone:
        source.label_column = chosen[-1]
        if len(nominal) > 1 and not hints.names:
            source.notes.append(f"Took {quoted(titles[chosen[-1]])} for the labels of {name}.")
    return source
