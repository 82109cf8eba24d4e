"""Which columns may a wildcard or a pattern take?"""

from collections.abc import Sequence

from clustscore.reading.deciding.columns import Column
from clustscore.reading.deciding.plan import Reading
from clustscore.reading.sources.source import Kind, fits, folded
from clustscore.support.wording import in_natural_order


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
        return kind is not Kind.OTHER
    is_id = column.is_row_name or (
        column.holds_ids() and (column.has_id_name or not column.integers)
    )
    return not (is_id or column.holds_scores)
