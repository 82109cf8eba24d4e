"""What the look of a text table's labels suggests. That is weak evidence, and makes only notes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from clustscore.reading.deciding.columns import Column
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.formats.table import TABLE
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.source import SAMPLE_ROWS
from clustscore.reading.sources.tokens import is_number, present
from clustscore.support.caching import once
from clustscore.support.regex import regex
from clustscore.support.wording import Doubt, plural, quoted

_SEVERAL_FIELDS = regex(r"[\s,;=:]|->")
_MOST_ROWS_ABOUT_DATA = 3
_MOST_COLUMNS_SEEN = 8


def note_doubts(plan: Plan) -> Plan:
    reference, predicted = map(with_doubts, plan.readings)
    columns = [Column(reading.source, reading.labels.value[0]) for reading in plan.readings]
    if _first_id(reference) == _first_id(predicted):
        reference = _noted(reference, _on_first_rows(*columns))
    return replace(plan, reference=reference, predicted=predicted)


def _first_id(reading: Reading) -> list[list[str]]:
    """Rows about the data count as points only if they pair with each other."""
    if not isinstance(reading.source, TextTable):
        return []
    return [reading.source.sample(at)[:1] for at in reading.ids.value]


def with_doubts(reading: Reading) -> Reading:
    """Unless the user, or the column's name, has said that these are labels."""
    source, asked = reading.source, reading.asked
    is_guessed = reading.format.value is TABLE and asked.format != TABLE.name
    if not (is_guessed and isinstance(source, TextTable)):
        return reading
    column = Column(source, reading.labels.value[0])
    is_named = source.defines.has_names and bool(asked.labels)
    if is_named or (column.has_label_name and len(column.title.split()) <= 2):
        return reading
    known = _doubts_by_column(source)
    if column.at not in known:
        known[column.at] = [*_on_records(column), *_on_spans(source), *_on_parted_labels(source)]
    return _noted(reading, known[column.at])


@once
def _doubts_by_column(table: TextTable) -> dict[int, list[str]]:
    """A reference has the same beside each of its partners."""
    return {}


def _noted(reading: Reading, doubts: Iterable[str]) -> Reading:
    notes = tuple(map(Doubt, doubts))
    if not notes:
        return reading
    return replace(reading, labels=reading.labels._replace(notes=reading.labels.notes + notes))


def _on_records(column: Column) -> Iterator[str]:
    """Lines of a log, or headings with members below them, would be scored as singletons."""
    distinct = present(list({*column.cells}))
    if all(map(is_number, distinct)):
        return
    values = present(column.cells)
    if 2 * len(distinct) <= len(values):
        return
    example = next(filter(_SEVERAL_FIELDS.search, values), None)
    is_alone = len(column.source.columns) == 1
    if example or (is_alone and len(set(map(_form, values))) > 1):
        yield (
            f"Read each line of {column.source.name} as a point, with text such as "
            f"{quoted(example or values[0])} as its label. Most of those differ, so most points "
            "are alone in their cluster. If the lines are something else, save a table with a "
            "row for each point: its id, then its label."
        )


def _form(text: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", text))


def _on_parted_labels(table: TextTable) -> Iterator[str]:
    """Without a header, a lineage such as Bacteria;Firmicutes is just like two columns."""
    separator = table.layout.separator.value
    if len(table.columns) == 1 or table.defines.has_names or table.layout.has_own_separator:
        return
    columns = [Column(table, at) for at in range(min(len(table.columns), _MOST_COLUMNS_SEEN))]
    if separator != " " and not any(each.is_distinct or each.integers for each in columns):
        yield (
            f"Split the lines of {table.name} into columns at {quoted(separator)}. If each line "
            "is one label, put a name on top, such as label."
        )


def _on_spans(table: TextTable) -> Iterator[str]:
    if len(table.columns) < 3 or table.defines.has_names:
        return
    columns = [table.sample(at) for at in range(min(len(table.columns), _MOST_COLUMNS_SEEN))]
    if all(cell.isdecimal() for column in columns for cell in column):
        return
    for at, (starts, stops) in enumerate(pairwise(columns), 1):
        if _are_spans(starts, stops):
            yield (
                f"Columns {at} and {at + 1} of {table.name} look like the starts and ends of "
                "spans. Each line counts as one point, however long its span is."
            )
            return


def _are_spans(starts: Sequence[str], stops: Sequence[str]) -> bool:
    if len(starts) < 2 or not all(is_number(x) and "," not in x for x in (*starts, *stops)):
        return False
    bounds = list(zip(map(float, starts), map(float, stops), strict=True))
    in_turn = sum(stop <= start for (_, stop), (start, _) in pairwise(bounds))
    is_rising = bounds == sorted(bounds) and 2 * in_turn >= len(bounds)
    return is_rising and all(start < stop for start, stop in bounds)


def _on_first_rows(ours: Column, theirs: Column) -> Iterator[str]:
    """In a longer file than the sample, a row or two hardly move a score."""
    if not all(isinstance(column.source, TextTable) for column in (ours, theirs)):
        return
    rows = min(_lone_first_rows(ours.cells), _lone_first_rows(theirs.cells))
    if rows and len(ours.cells) < SAMPLE_ROWS - 1:
        files = " and ".join(dict.fromkeys([ours.source.name, theirs.source.name]))
        yield (
            f"The labels of the first {plural(rows, 'row')} of {files} occur nowhere else. If such "
            "a row only describes the data, as a count or a unit does, remove it."
        )


def _lone_first_rows(cells: list[str]) -> int:
    """How many rows at the top have labels of their own, where few later rows have."""
    if not cells or cells[0] in islice(cells, 1, None):
        return 0
    times = Counter(cells)
    are_alone = [times[cell] == 1 for cell in cells]
    rows = are_alone.index(False) if False in are_alone else 0
    is_rare = 4 * sum(are_alone[rows:]) <= len(cells) - rows
    return rows if rows <= _MOST_ROWS_ABOUT_DATA and is_rare and len(cells) - rows > 3 else 0
