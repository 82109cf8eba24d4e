"""Coreference: CoNLL-2012 files, and JSON lines with doc_key and clusters."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.labellings.vectors import Vector
from clustscore.reading.sources.memory import InMemory, bad_line, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import object_array
from clustscore.support.wording import Doubt, listing, plural, quoted

# Each entity's spans, by its name; and those of each document.
Entities = dict[Any, list[tuple[int, int]]]
Corpus = dict[str, Entities]

_BEGIN = re.compile(r"#\s*begin document\s*(?:\((.*)\);?(?: part (\d{1,9}))?|(.*?))\s*")
_BRACKET = re.compile(r"(\(?)([^()|]+)(\)?)")
_BRACKETS = re.compile(r"(?:\|?(?:\([^()|]++\)?+|[^()|]++\)))++")
FIELDS = "clusters", "predicted_clusters"


class Mentions(InMemory):
    """A column for each set of entities. A mention's id is its document, first and last token."""

    def __init__(
        self, name: str, corpora: Mapping[str, Corpus], hints: Hints, space: Workspace
    ) -> None:
        super().__init__(name, [(key, lambda: np.empty(0)) for key in corpora], hints, space)
        self._corpora, self.has_names, self.label_column = (
            list(corpora.values()),
            len(corpora) > 1,
            0,
        )
        # How many tokens each document has, if the file says.
        self.lengths: dict[str, int] = {}

    def whole(self, column: int) -> Labelling:
        corpus, repeated = self._corpora[column], []
        labels: list[tuple[str, str]] = []
        entity_of: dict[tuple[str, int, int], int] = {}
        for document, entities in corpus.items():
            for entity, spans in entities.items():
                for start, end in spans:
                    if (document, start, end) in entity_of:
                        repeated.append(f"{document} {start}-{end}")
                    entity_of.setdefault((document, start, end), len(labels))
                labels.append((document, "{} at {}-{}".format(entity, *min(spans))))
        note = Doubt(
            f"{self.name} has {plural(len(repeated), 'repeated mention')} ({listing(repeated)}). "
            "Each counts once, in the entity that appears first."
        )
        vector = Vector(np.array(list(entity_of.values()), dtype=np.int64), object_array(labels))
        notes = (note,) if repeated else ()
        ids = object_array(list(entity_of))
        return Labelling(
            vector, ids, name=self.name, notes=notes, ordered=False, documents=(*corpus,)
        )


def is_conll(head: bytes) -> bool:
    return re.match(rb"\s*#\s*begin document", head) is not None


def read_conll(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    corpus: Corpus = {}
    lengths: dict[str, int] = {}
    # The tokens and lines at which each entity has a bracket open.
    opened: dict[str, list[tuple[int, int]]] = {}
    document = None
    for number, line in numbered_lines(path):
        if begins := _BEGIN.fullmatch(line.strip()):
            _check_ended(name, document)
            # As JSON lines name the parts of a document.
            document = (
                f"{begins[1]}_{int(begins[2])}" if begins[2] else begins[1] or begins[3] or ""
            )
            _check_new(name, document, corpus)
            corpus[document], lengths[document] = {}, 0
        elif re.match(r"\s*#\s*end document", line):
            for entity, starts in opened.items():
                for _, where in starts:
                    raise _unbalanced(name, where, f"opens entity {entity}, which is never closed")
            document, opened = None, {}
        elif line.strip() and not (line.startswith("#") and (document is None or line[1:2] == " ")):
            cell = line.split()[-1]
            if document is None or not (cell in ("-", "_", "*") or _BRACKETS.fullmatch(cell)):
                raise bad_line(name, number, line, "a token of a document, ending in its brackets")
            token, lengths[document] = lengths[document], lengths[document] + 1
            for opens, entity, closes in _BRACKET.findall(cell):
                if opens:
                    corpus[document].setdefault(entity, [])
                    opened.setdefault(entity, []).append((token, number))
                if closes and not opened.get(entity):
                    raise _unbalanced(name, number, f"closes entity {entity}, which is not open")
                if closes:
                    corpus[document][entity].append((opened[entity].pop()[0], token))
    _check_ended(name, document)
    if not corpus:
        raise InputError(f"{name} has no line #begin document, so it holds no mentions.")
    source = Mentions(name, {"1": corpus}, hints, space)
    source.lengths = lengths
    return source


def _unbalanced(name: str, line: int, what: str) -> InputError:
    return InputError(f"Line {line:,} of {name} {what}: the brackets are unbalanced. Mend them.")


def _check_ended(name: str, document: str | None) -> None:
    if document is not None:
        raise InputError(f"{quoted(document)} in {name} has no #end document. It may be cut short.")


def _check_new(name: str, document: str, corpus: Corpus) -> None:
    if document in corpus:
        raise InputError(f"{name} has the document {quoted(document)} twice. Keep one.")


def from_records(
    name: str, records: list[dict[str, Any]], hints: Hints, space: Workspace
) -> Source:
    corpora: dict[str, Corpus] = {key: {} for key in FIELDS if any(key in r for r in records)}
    for record in records:
        for key, corpus in corpora.items():
            _check_new(name, document := str(record["doc_key"]), corpus)
            if not _is_list(entities := record.get(key), lambda e: _is_list(e, _is_span)):
                raise InputError(
                    f"In {name}, the {key} of {quoted(document)} must be a list of entities, each "
                    "a list of [first token, last token]."
                )
            corpus[document] = {at: list(map(tuple, e)) for at, e in enumerate(entities or ()) if e}
    return Mentions(name, corpora, hints, space)


def _is_list(value: Any, of: Any) -> bool:
    return type(value) is list and all(map(of, value))


def _is_span(value: Any) -> bool:
    return _is_list(value, lambda end: type(end) is int) and len(value) == 2
