"""Settle, with the help of another file, whether a first line is a header or a label."""

from clustscore.errors import InputError
from clustscore.files.delimited import Delimited
from clustscore.files.joining import ask
from clustscore.files.source import Source
from clustscore.support.wording import quoted


def settle_headers(reference: Source, predicted: Source) -> None:
    pair = (reference, predicted), (predicted, reference)
    if reference is not predicted:
        for source, other in pair:
            # An id that is first in one file and further down in the other is not a name.
            if isinstance(source, Delimited) and source.header_is_open and len(source.columns) > 1:
                cells = {cell for at in range(len(other.columns)) for cell in other.sample(at)[1:]}
                if cells.intersection(source.first_row):
                    source.set_header(False)
        for source, other in pair:
            if isinstance(source, Delimited) and source.header_is_open:
                _by_length(source, other)
    for source in (reference, predicted):
        if isinstance(source, Delimited) and source.header_is_open:
            raise InputError(
                f"The first line of {source.name}, {quoted(', '.join(source.first_row))}, could "
                "be a header or a point's labels. Say which files have a header with "
                "--header both, reference, predicted or none."
            )


def _by_length(source: Delimited, other: Source) -> None:
    other_is_open = isinstance(other, Delimited) and other.header_is_open
    surplus = _length(source) - _length(other)
    if surplus == 1 or (surplus == 0 and not other_is_open) or (surplus == -1 and other_is_open):
        source.set_header(surplus == 1)
        source.notes.append(
            f"Read {quoted(', '.join(source.first_row))} in {source.name} as "
            f"{'a header' if surplus == 1 else 'data'}, which makes the files the same length; "
            "--header overrides that."
        )


def _length(source: Source) -> int:
    def sql() -> str:
        return f"SELECT count(*) FROM {source.relation({'id': 0})} WHERE NOT blank"

    length: int = ask([source], sql, source.space.rows)[0][0]
    return length
