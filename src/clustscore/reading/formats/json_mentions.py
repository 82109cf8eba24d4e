"""Coreference in JSON: a record for each document. Any key that holds mentions is a column."""

from typing import Any

from clustscore.errors import InputError
from clustscore.reading.sources.file import File
from clustscore.reading.sources.mentions import Corpus, Mentions, check_new
from clustscore.reading.sources.source import Content, Kind, Source
from clustscore.support.regex import regex
from clustscore.support.wording import listing, quoted

_DOCUMENT_KEYS = ("doc_key", "document_id", "doc_id", "docid", "document_name", "doc_name", "id")
_OF_ENTITIES = regex(r"cluster|coref|chain|entit")
_OF_A_SYSTEM = regex(r"pred|sys|response|output")

Record = dict[str, Any]


def are_documents(records: list[Any]) -> bool:
    if not isinstance(records[0], dict):
        return False
    if all("doc_key" in record for record in records):
        return any(map(_has_lists_of_entities, records))
    keys = [key for key in records[0] if _OF_ENTITIES.search(key.lower())]
    return any(_holds_mentions(record.get(key)) for key in keys for record in records)


def _has_lists_of_entities(record: Record) -> bool:
    return any(
        _holds_mentions(value) or (type(value) is list and _OF_ENTITIES.search(key.lower()))
        for key, value in record.items()
    )


def from_records(file: File, records: list[Record]) -> Source:
    naming = next((key for key in _DOCUMENT_KEYS if all(key in each for each in records)), None)
    if naming is None:
        raise InputError(
            f"{file.name} holds mentions, but does not name each document. Give every record one "
            f"of the keys {listing(_DOCUMENT_KEYS[:3])}."
        )
    columns: dict[str, Corpus | Content] = {}
    # The key's own name comes first, so that a column's number does not depend on the writer.
    keys = dict.fromkeys(["clusters", *(key for record in records for key in record)])
    for key in keys:
        values = [record[key] for record in records if key in record]
        is_named = _OF_ENTITIES.search(key.lower()) and list in map(type, values)
        is_usual = key in ("clusters", "predicted_clusters") and values
        if is_usual or any(map(_holds_mentions, values)) or (is_named and not any(values)):
            columns[key] = _corpus(file, records, naming, key)
        elif is_named:
            kind = Kind.UNREADABLE if _OF_A_SYSTEM.search(key.lower()) else Kind.OTHER
            columns[key] = Content(kind, "lists that are not of [first token, last token]")
    return Mentions(file, columns)


def _corpus(file: File, records: list[Record], naming: str, key: str) -> Corpus:
    corpus: Corpus = {}
    for record in records:
        document, entities = str(record[naming]), record.get(key)
        check_new(file.name, document, corpus)
        if entities is None or not _are_entities(entities):
            raise InputError(
                f"In {file.name}, the {key} of {quoted(document)} must be a list of entities, each "
                "a list of [first token, last token]."
            )
        spans = {at: list(map(tuple, entity)) for at, entity in enumerate(entities) if entity}
        corpus[document] = spans
    return corpus


def _holds_mentions(value: Any) -> bool:
    return _are_entities(value) and any(value)


def _are_entities(value: Any) -> bool:
    if type(value) is not list:
        return False
    return all(type(entity) is list and all(map(_is_span, entity)) for entity in value)


def _is_span(value: Any) -> bool:
    return type(value) is list and list(map(type, value)) == [int, int]
