"""Coreference as CoNLL-2012 has it: a token a line, ending in the brackets of its mentions."""

import re

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format
from clustscore.reading.sources.file import MOST_TEXT, File
from clustscore.reading.sources.mentions import Corpus, Entities, Mentions, check_new
from clustscore.reading.sources.source import Source
from clustscore.support.regex import regex
from clustscore.support.wording import quoted

_START = regex(rb"\s*#\s*begin document")
_END = regex(r"\s*#\s*end document")
_BEGIN = regex(r"#\s*begin document\s*(?:\((.*)\);?(?: part (\d{1,9}))?|(.*?))\s*")
_BRACKET = regex(r"(\(?)([^()|]+)(\)?)")
_BRACKETS = regex(r"(?:\|?(?:\([^()|]++\)?+|[^()|]++\)))++")


class _Document:
    """One that is being read."""

    def __init__(self, file: File, name: str) -> None:
        self.file, self.name = file, name
        self.entities: Entities = {}
        self.tokens = 0
        # The tokens and lines at which each entity has a bracket open.
        self._open: dict[str, list[tuple[int, int]]] = {}

    def add_token(self, number: int, brackets: str) -> None:
        for opens, entity, closes in _BRACKET.findall(brackets):
            if opens:
                self.entities.setdefault(entity, [])
                self._open.setdefault(entity, []).append((self.tokens, number))
            if closes:
                if not self._open.get(entity):
                    raise self._unbalanced(number, f"closes entity {entity}, which is not open")
                start, _ = self._open[entity].pop()
                self.entities[entity].append((start, self.tokens))
        self.tokens += 1

    def check_closed(self) -> None:
        for entity, starts in self._open.items():
            for _, number in starts:
                raise self._unbalanced(number, f"opens entity {entity}, which is never closed")

    def never_ends(self) -> InputError:
        return InputError(
            f"{quoted(self.name)} in {self.file.name} has no #end document. It may be cut short."
        )

    def _unbalanced(self, number: int, what: str) -> InputError:
        return InputError(
            f"Line {number:,} of {self.file.name} {what}: the brackets are unbalanced. Mend them."
        )


def _name(begins: re.Match[str]) -> str:
    # As JSON lines name the parts of a document.
    if begins[2]:
        return f"{begins[1]}_{int(begins[2])}"
    return begins[1] or begins[3] or ""


def _read(file: File) -> Source:
    corpus: Corpus = {}
    lengths: dict[str, int] = {}
    document = None
    for number, line in file.numbered_lines():
        if begins := _BEGIN.fullmatch(line.strip()):
            if document:
                raise document.never_ends()
            document = _Document(file, _name(begins))
            check_new(file.name, document.name, corpus)
        elif document and _END.match(line):
            document.check_closed()
            corpus[document.name] = document.entities
            lengths[document.name] = document.tokens
            document = None
        elif line.strip() and not line.startswith("# " if document else "#"):
            cell = line.split()[-1]
            if document is None or not (cell in ("-", "_", "*") or _BRACKETS.fullmatch(cell)):
                raise file.bad_line(number, line, "a token of a document, ending in its brackets")
            document.add_token(number, cell)
    if document:
        raise document.never_ends()
    if not corpus:
        raise InputError(f"{file.name} has no line #begin document, so it holds no mentions.")
    return Mentions(file, {"1": corpus}, lengths=lengths)


CONLL = Format(
    name="conll",
    title="CoNLL-2012",
    evidence=Evidence.MARKS,
    test=lambda head: _START.match(head.content) is not None,
    read=_read,
    endings=(".conll",),
    limit=MOST_TEXT,
)
