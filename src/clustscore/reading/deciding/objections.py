"""What speaks against pairing two files by position, or by their row numbers."""

from itertools import zip_longest

from clustscore.errors import InputError
from clustscore.reading.asked import BY_POSITION
from clustscore.reading.deciding.candidates import Candidates, Side
from clustscore.reading.deciding.columns import Column
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.source import Kind, Source
from clustscore.reading.sources.tokens import is_integer
from clustscore.support.terms import either, option
from clustscore.support.wording import quoted


def notes_on_lone_ids(files: Candidates, means: str) -> tuple[str, ...]:
    for side, other in (files.sides[::-1], files.sides):
        if side.own_ids:
            note = (
                f"Paired the rows by {means}: {side.source.name} has ids in column "
                f"{quoted(side.own_ids[-1].title)}, but {other.source.name} has none like them. "
                f"If it does, name them with {option('id')}."
            )
            return (note,)
    return ()


def check_ordered(side: Side, other: Side) -> None:
    has_order = side.source.defines.has_order_beside(other.source.defines)
    shuffled = [column for column in side.own_ids if column.is_shuffled]
    if has_order and not shuffled:
        return
    name, others_name = side.source.name, other.source.name
    raise InputError(
        f"{name} has {'ids' if side.ids else 'its rows'} in no fixed order, and {others_name} has "
        f"no ids to match them with. Give both files an id column, and name it with {option('id')}."
        + (_on_default_index(side.own_ids, others_name) or _on_unnamed(shuffled))
    )


def _on_unnamed(shuffled: list[Column]) -> str:
    """A first column of distinct numbers is taken for ids, whatever its name."""
    if not shuffled or shuffled[0].is_named_for_ids:
        return ""
    return (
        f" If column {quoted(shuffled[0].title)} holds no ids, and the rows are in one order, pass "
        f"{option('id', BY_POSITION)}."
    )


def _on_default_index(ids: list[Column], others_name: str) -> str:
    """Parquet and Feather hold no column for an index that is 0, 1, 2 and so on."""
    if not any(column.is_numbered_index for column in ids):
        return ""
    return (
        f" If the rows are in one order, as after a train/test split, pass "
        f"{option('id', BY_POSITION)}. If instead {others_name} had pandas' default index, and its "
        "numbers name the same points, call reset_index() before you save it."
    )


def check_order(files: Candidates) -> None:
    order = next((order for order in files.orders if order.against and order.is_as_long), None)
    if order is None:
        return
    raise InputError(
        f"Column {quoted(order.against[0].ours.title)} shows that {files.ours.source.name} "
        f"and {files.theirs.source.name} list the points in different orders. Give both files "
        f"columns that tell every point apart, and name them with {option('id')}. If each file "
        f"has its own values there, and the rows are in one order, pass "
        f"{option('id', BY_POSITION)}."
        + either("", " If that column holds labels, name it with -p.")
    )


def notes_on_unchecked(files: Candidates) -> tuple[str, ...]:
    """Lists and structs are not read, so they cannot show another order."""
    ours, theirs = (_unread_columns(side.source) for side in files.sides)
    shared = [title for title in ours if title in theirs]
    if not shared or files.has_evidence:
        return ()
    note = (
        f"Took the rows of both files to be in one order. Both have {quoted(shared[0])}, but "
        "such a column cannot be compared. To be sure, give both files ids."
    )
    return (note,)


def _unread_columns(source: Source) -> list[str]:
    if source.expected_rows is None:
        return []  # its columns are arrays of any shape
    named = [(at, title) for at, title in enumerate(source.columns) if title]
    return [title for at, title in named if source.content(at).kind is Kind.OTHER]


def check_measurements(files: Candidates) -> None:
    """Lines of fields between spaces may be any records, unless both files start them alike."""
    tables = [side.source for side in files.sides if isinstance(side.source, TextTable)]
    bare = [t for t in tables if t.layout.separator.value == " " and not t.defines.has_names]
    if len(bare) < 2 or any(side.labels for side in files.sides):
        return
    ours, theirs = (table.sample(0) for table in bare)
    if ours == theirs or not len(bare[0].columns) == len(bare[1].columns) > 2:
        return
    # Whole numbers that come again name no points: they are labels before their measurements.
    have_repeats = any(len(set(values)) < len(values) for values in (ours, theirs))
    if not (have_repeats and all(map(is_integer, [*ours, *theirs]))):
        a, b = next((a, b) for a, b in zip_longest(ours, theirs, fillvalue="") if a != b)
        raise InputError(
            f"The lines of {bare[0].name} and {bare[1].name} start with different values, such as "
            f"{quoted(a)} and {quoted(b)}, so nothing shows that they are the same "
            "points. Save each as a table with a row for each point: its id, then its label."
        )
