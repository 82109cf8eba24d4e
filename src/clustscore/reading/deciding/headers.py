"""Settle, with the help of another file, whether a first line is a header or a label."""

from clustscore.errors import InputError
from clustscore.reading.formats.table import Delimited
from clustscore.reading.sources.layout import is_numbering
from clustscore.reading.sources.source import Source, ask
from clustscore.reading.sources.tokens import is_number
from clustscore.support.terms import either, option
from clustscore.support.wording import Doubt, quoted


class OpenHeaderError(InputError):
    """The first line could be a header or data."""


def settle_headers(reference: Source, predicted: Source) -> None:
    pair = (reference, predicted), (predicted, reference)
    for source in (reference, predicted):
        if isinstance(source, Delimited) and _first_line_is_odd(source):
            note = (
                f"Read the first line of {source.name}, {quoted(', '.join(source.first_row))}, as "
                f"a point. If it is a header, say so with {either('header=True', '--header')}."
            )
            source.notes.append(Doubt(note))
    if reference is not predicted:
        for source, other in pair:
            if isinstance(source, Delimited) and len(other.columns) > 1:
                columns = map(other.sample, range(min(len(other.columns), 20)))
                source.drop_title(
                    {c for cells in columns if len({*cells}) == len(cells) for c in cells}
                )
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
            how = "which files have a header with --header both, reference, predicted or none"
            raise OpenHeaderError(
                f"The first line of {source.name}, {quoted(', '.join(source.first_row))}, could "
                "be a header or a point's labels. "
                f"Say {either('which with header=True or header=False', how)}."
            )


def _first_line_is_odd(source: Delimited) -> bool:
    """Whether a line that was taken for data has a label of its own, or pandas' column names."""
    if source.has_names or source.header_is_open or source.hints.header is not None:
        return False
    columns = [source.sample(at) for at in range(len(source.columns))]
    numbering = is_numbering(source.first_row)
    # An unnamed Series gets the header 0, which may well be one of its labels too.
    is_csv = source.name.lower().removesuffix(".gz").endswith(".csv")
    if numbering and (len(columns) > 1 or is_csv) and columns[0].count("0") > 1:
        return True
    return any(
        (numbering or not is_number(first)) and first not in rest and 2 * len({*rest}) <= len(rest)
        for first, *rest in columns
        if first and rest
    )


def _by_length(source: Delimited, other: Source) -> None:
    other_is_open = isinstance(other, Delimited) and other.header_is_open
    surplus = _length(source) - _length(other)
    if surplus == 1 or (surplus == 0 and not other_is_open) or (surplus == -1 and other_is_open):
        source.set_header(surplus == 1)
        source.notes.append(
            f"Read {quoted(', '.join(source.first_row))} in {source.name} as "
            f"{'a header' if surplus == 1 else 'data'}, which makes the files the same length; "
            f"{option('header')} overrides that."
        )


def _length(source: Source) -> int:
    if not source.streams:
        return len(source.load({"label": source.label_column or 0})["label"])

    def sql() -> str:
        return f"SELECT count(*) FROM {source.relation({'id': (0,)})} WHERE NOT blank"

    length: int = ask([source], sql, source.space.rows)[0][0]
    return length
