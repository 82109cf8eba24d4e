"""Patterns of paths and of column names, such as runs/{dataset}/{method}/seed{seed}.csv."""

import re
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.findings.studies.names import written
from clustscore.reading.formats.known import FORMATS
from clustscore.support.caching import cached
from clustscore.support.wording import quoted

Fields = dict[str, str]

_PART = re.compile(r"(\{[^{}]*\}|\*+)")
# Those of text, and of formats that have none of their own, beside the formats'.
_COMMON_ENDINGS = (
    ".csv", ".tsv", ".tab", ".txt", ".dat", ".labels", ".lab", ".clu", ".tree", ".pa", ".cmty",
    ".parquet", ".pq", ".mat", ".zarr", ".binning", ".nmc", ".mcl",
)  # fmt: skip
_ENDINGS = sorted({*_COMMON_ENDINGS, *(e for each in FORMATS.values() for e in each.endings)})
_ANY_ENDING = rf"(?i:(?:{'|'.join(map(re.escape, _ENDINGS))})(?:\.gz)?|\.gz)"


class _Ways(NamedTuple):
    """If both find the same fields, there is no other way to match."""

    greedy: re.Pattern[str]
    lazy: re.Pattern[str]


class Pattern:
    def __init__(self, text: str, *, is_path: bool) -> None:
        self.text, self._is_path = text, is_path
        self._has_any_ending = is_path and text.endswith(".*")
        self._parts = _PART.split(text.removesuffix(".*") if self._has_any_ending else text)
        self.fields = list(dict.fromkeys(p[1:-1] for p in self._parts[1::2] if p[0] == "{"))
        for field in self.fields:
            if not field.isidentifier():
                raise InputError(
                    f"{{{field}}} in {quoted(text)} is no field. A field is a word in braces, "
                    "such as {method}."
                )

    @property
    def is_literal(self) -> bool:
        return len(self._parts) == 1 and not self._has_any_ending

    def as_wildcard(self, literal: "re.Pattern[str] | None" = None) -> str:
        """With * for each field. What `literal` finds in the rest is put in brackets, for glob."""
        parts = [
            "*" if at % 2 else (literal.sub(r"[\g<0>]", part) if literal else part)
            for at, part in enumerate(self._parts)
        ]
        return re.sub(r"\*+", "*", "".join(parts)) + (".*" if self._has_any_ending else "")

    def match(self, name: str) -> Fields | None:
        if self._has_any_ending:
            ending = re.search(rf"{_ANY_ENDING}\Z", name)
            if ending is None:
                return None
            stem = name[: ending.start()]
        else:
            stem = name
        first, last = (way.fullmatch(stem) for way in self._ways)
        if first is None or last is None:
            return None
        if first.groupdict() != last.groupdict():
            way_out = "Rename it, or write out more of the name in the pattern"
            if self._is_path:
                way_out += ", with a pattern of its own as NAME=PATTERN for such a method"
            raise InputError(
                f"{quoted(self.text)} matches {name} in two ways: as {written(first.groupdict())} "
                f"and as {written(last.groupdict())}. {way_out}."
            )
        return first.groupdict()

    @cached
    def _ways(self) -> _Ways:
        return _Ways(self._expression(""), self._expression("?"))

    def _expression(self, laziness: str) -> re.Pattern[str]:
        letter = "[^/]" if self._is_path else "."
        seen, pieces = set(), []
        for at, part in enumerate(self._parts):
            field = part[1:-1]
            if at % 2 == 0:
                pieces.append(re.escape(part))
            elif part[0] == "*":
                pieces.append(f"{letter}*{laziness}")
            elif field in seen:
                pieces.append(f"(?P={field})")
            else:
                pieces.append(f"(?P<{field}>{letter}+{laziness})")
                seen.add(field)
        return re.compile("".join(pieces), re.DOTALL)


def agree(ours: Fields, theirs: Fields) -> bool:
    """Whether the fields that both have are equal. A seed is a number, so 01 is 1."""
    return all(
        _plain(name, ours[name]) == _plain(name, theirs[name])
        for name in ours.keys() & theirs.keys()
    )


def _plain(field: str, value: str) -> str | int:
    return int(value) if field == "seed" and value.isdecimal() else value
