"""Weka's ARFF, dense or sparse. SciPy's reader takes neither strings nor sparse rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format
from clustscore.reading.sources.delimited import from_csv, written_as_csv
from clustscore.reading.sources.file import Defines, File
from clustscore.reading.sources.source import Source, check_width
from clustscore.support.regex import regex
from clustscore.support.terms import either
from clustscore.support.wording import Doubt, quoted

_START = regex(rb"(?i)([ \t]*(%.*)?\r?\n)*[ \t]*@relation\s")
_WORD = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s,{}%'"][^\s,{}%]*"""
_ATTRIBUTE = regex(rf"@attribute\s+({_WORD})\s*(\S.*)", re.I)
_WORDS = regex(rf"({_WORD})|%.*")
_WEIGHTED = regex(r"(.*\S)\s*,\s*\{\s*([-+.\deE]+)\s*\}\s*(?:%.*)?")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_WEIGHT_TITLE = "row_weight"

Lines = Iterator[tuple[int, str]]


class _Attribute(NamedTuple):
    title: str
    is_nominal: bool
    # What a sparse row leaves out is 0, which for a nominal attribute is its first value.
    zero: str


def _words(text: str) -> list[str]:
    return [_plain(word) for word in _WORDS.findall(text) if word]


def _plain(word: str) -> str:
    if word[0] not in "'\"":
        return "" if word == "?" else word
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), word[1:-1])


def _filled_lines(file: File) -> Lines:
    for number, line in file.numbered_lines():
        if line.strip()[:1] not in ("", "%"):
            yield number, line.strip()


def _attributes(file: File, lines: Lines) -> list[_Attribute]:
    attributes = []
    for number, line in lines:
        if line.lower().startswith("@data"):
            break
        if found := _ATTRIBUTE.fullmatch(line):
            is_nominal = found[2].startswith("{")
            zero = "".join(_words(found[2])[:1]) if is_nominal else "0"
            attributes.append(_Attribute(_plain(found[1]), is_nominal, zero))
        elif not line.lower().startswith("@relation"):
            raise file.bad_line(number, line, "an ARFF declaration")
    if not attributes:
        raise InputError(f"{file.name} declares no @attribute, so it holds no labels.")
    check_width(file.name, len(attributes))
    return attributes


def _cells(line: str, attributes: list[_Attribute]) -> list[str] | None:
    words = _words(line)
    if not line.startswith("{"):
        return words if len(words) == len(attributes) else None
    if "}" not in line or len(words) % 2:
        return None
    cells = [attribute.zero for attribute in attributes]
    for place, word in zip(words[::2], words[1::2], strict=True):
        if not (place.isdecimal() and int(place) < len(cells)):
            return None
        cells[int(place)] = word
    return cells


def _rows(
    file: File, lines: Lines, attributes: list[_Attribute], weighs: bool
) -> Iterator[list[str]]:
    for number, line in lines:
        weighted = _WEIGHTED.fullmatch(line) if weighs else None
        cells = _cells(weighted[1] if weighted else line, attributes)
        if cells is None:
            raise file.bad_line(number, line, f"a row of {len(attributes):,} values")
        if weighs:
            cells.append(weighted[2] if weighted else "1")
        yield cells


def _has_weights(file: File) -> bool:
    rows = (line for _, line in _filled_lines(file) if "{" in line and not line.startswith("@"))
    return any(map(_WEIGHTED.fullmatch, rows))


def _with_class(file: File, attributes: list[_Attribute]) -> File:
    """The labels are the attribute named class, or else the last nominal one."""
    nominal = [at for at, attribute in enumerate(attributes) if attribute.is_nominal]
    classes = [at for at, attribute in enumerate(attributes) if attribute.title.lower() == "class"]
    if not (classes or nominal) or file.asked.alone:
        return file
    chosen = (classes or nominal)[-1]
    if len(nominal) > 1 and not file.asked.names:
        file = file.noting(
            f"Took {quoted(attributes[chosen].title)} for the labels of {file.name}."
        )
    return file.defining(Defines(label_column=chosen))


def _read(file: File) -> Source:
    lines = _filled_lines(file)
    attributes = _attributes(file, lines)
    titles = [attribute.title for attribute in attributes]
    weighs = _has_weights(file)
    file = _with_class(written_as_csv(file, _rows(file, lines, attributes, weighs)), attributes)
    if weighs:
        titles.append(_WEIGHT_TITLE)
    if weighs and _WEIGHT_TITLE not in file.asked.names:
        way = either(f"sample_weight=cs.read(path, {_WEIGHT_TITLE!r})", f"--weight {_WEIGHT_TITLE}")
        file = file.noting(Doubt(f"The rows of {file.name} have weights, which count with {way}."))
    # Only ? is missing here, so a class may be called NA.
    asked = replace(file.asked, missing_tokens=file.asked.missing_tokens or ())
    return from_csv(replace(file, asked=asked), titles)


ARFF = Format(
    name="arff",
    title="ARFF",
    evidence=Evidence.MARKS,
    test=lambda head: _START.match(head.content[: 2**17]) is not None,
    read=_read,
    endings=(".arff",),
)
