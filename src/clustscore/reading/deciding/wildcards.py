"""Which columns may a wildcard or a pattern take?"""

from collections.abc import Sequence

from clustscore.errors import InputError
from clustscore.reading.deciding.columns import Column, sampled_columns
from clustscore.reading.deciding.plan import Reading
from clustscore.reading.sources.source import Kind, fits, folded
from clustscore.support.wording import in_natural_order, listing, quoted


def could_be_labels(reading: Reading, wildcard: str, taken: Sequence[str | None] = ()) -> list[str]:
    """The names that it fits, in natural order, but for ids, fractions and what is `taken`."""
    source, asked = reading.source, reading.asked
    ids = asked.id.split(",") if isinstance(asked.id, str) else asked.id or ()
    named = [name for name in (*taken, *ids, *asked.extras.values()) if name and source.has(name)]
    others = {*map(source.find, named), source.defines.id_column}
    fitting = [at for at, name in enumerate(source.columns) if fits(folded(name), folded(wildcard))]
    found = [at for at in fitting if at not in others and _holds_labels(Column(source, at))]
    return in_natural_order(source.columns[at] for at in found)


def _holds_labels(column: Column) -> bool:
    kind = column.source.content(column.at).kind
    if kind is not Kind.VALUES:
        return kind not in (Kind.OTHER, Kind.FEATURES)
    is_id = column.is_row_name or (
        column.holds_ids() and (column.has_id_name or not column.integers)
    )
    return not (is_id or column.holds_scores)


def columns_for(reading: Reading, name: str, taken: Sequence[str]) -> list[str]:
    """A column that has the very name is taken, whatever it holds."""
    if reading.source.has(name):
        return [name]
    return could_be_labels(reading, name, taken) if _is_wildcard(name) else []


def _is_wildcard(name: str) -> bool:
    return "*" in name or "?" in name


def shared_ids(readings: Sequence[Reading], names: Sequence[str]) -> list[str]:
    """Distinct numbers may be a run of singletons, but are ids if another file has them too."""
    if not any(map(_is_wildcard, names)):
        return []
    first, *others = (reading.source for reading in readings)
    columns = [Column(first, at) for at in sampled_columns(first)]
    shared = [c for c in columns if c.name and any(other.has(c.title) for other in others)]
    return [column.title for column in shared if column.holds_ids()]


def notes_on_others(reading: Reading, used: Sequence[str]) -> list[str]:
    """On the columns that a wildcard fits, and that have no part."""
    source = reading.source
    known = {folded(name) for name in (*used, *reading.asked.names)}
    known |= {folded(source.columns[source.find(name)]) for name in used if source.has(name)}
    fitting = [each for name in reading.asked.labels for each in source.matching(name)]
    others = [name for name in dict.fromkeys(fitting) if name and folded(name) not in known]
    if not others:
        return []
    return [f"Not scored, as they hold ids or measurements: {listing(others)} of {source.name}."]


def refuse(readings: Sequence[Reading], name: str) -> None:
    """For a name that gives no labels in any of the files."""
    for source in (reading.source for reading in readings):
        if fitting := source.matching(name):
            raise InputError(
                f"In {source.name}, {quoted(name)} fits only {listing(fitting)}, and a wildcard "
                "takes no ids, measurements or columns that have another part. To score such a "
                "column, give -p its whole name."
            )
    readings[0].source.find(name)
