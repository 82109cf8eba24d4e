"""The ids of one file: those that the user named, or those that it shows without a partner."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from clustscore.errors import InputError
from clustscore.reading.asked import BY_POSITION
from clustscore.reading.choices import Choice
from clustscore.reading.deciding import probes
from clustscore.reading.deciding.columns import Column, sampled_columns
from clustscore.reading.deciding.plan import Key, Plan
from clustscore.reading.sources.mentions import Mentions
from clustscore.reading.sources.source import Kind, Source
from clustscore.support.wording import quoted

# How many further columns are tried as a part of the key.
MOST_TRIED = 6


def named_key(source: Source, name: str | Sequence[str]) -> Key:
    if name == BY_POSITION:
        return ()
    if isinstance(name, str):
        name = [name] if source.has(name) else name.split(",")
    key = tuple(map(source.find, name))
    for at in key:
        if source.content(at).kind is not Kind.VALUES:
            raise InputError(f"Column {quoted(source.title(at))} of {source.name} cannot hold ids.")
    return key


def names_a_key(source: Source, name: str | Sequence[str] | None) -> bool:
    if name is None:
        return False
    try:
        named_key(source, name)
    except InputError:
        return False
    return True


def own_key(source: Source, taken: Collection[int]) -> Choice[Key]:
    """`taken` are the columns that are known to have another part."""
    label_column = source.defines.label_column
    plain = sampled_columns(source)
    free = [Column(source, at) for at in plain if at not in (*taken, label_column)]
    has_labels = bool(taken) or label_column is not None
    first, because = source.defines.id_column, "the format defines them"
    if first is None:
        first, because = _likeliest(free, has_labels), "they are distinct"
    if first is None:
        return Choice((), "no column holds distinct values")
    others = [column for column in free if column.at != first and has_labels]
    if label_column is not None:
        others += [Column(source, at) for at in taken if at not in (first, label_column)]
    if others and not source.may_overlap and not probes.identifies(source, [first]):
        usable = [column for column in others[::-1] if not column.holds_scores]
        for column in usable[:MOST_TRIED]:
            if probes.identifies(source, [first, column.at]):
                return Choice((first, column.at), "together they identify the rows")
    return Choice((first,), because)


def name_points(plan: Plan) -> Plan:
    """The columns of one file need no ids to pair, but a list of its points does."""
    reference, predicted = plan.readings
    is_settled = reference.ids.value or reference.asked.id is not None
    if not (plan.purpose.names_points and plan.is_one_file) or is_settled:
        return plan
    source = reference.source
    if isinstance(source, Mentions) or source.shape(reference.labels.value[0]):
        return plan
    taken = [*reference.labels.value, *predicted.labels.value, *reference.extras.values()]
    ids = own_key(source, taken)
    if not (ids.value and probes.identifies(source, ids.value)):
        return plan
    return replace(
        plan, reference=replace(reference, ids=ids), predicted=replace(predicted, ids=ids)
    )


def _likeliest(free: list[Column], has_labels: bool) -> int | None:
    ids = [column for column in free if column.holds_ids(labels_are_elsewhere=has_labels)]
    if ids == free and not has_labels:
        ids = ids[:-1]  # the last is then the labels, with a sample of singletons
    named = [column for column in ids if column.has_id_name]
    return next((column.at for column in (*named, *ids) if _may_identify(column)), None)


def _may_identify(column: Column) -> bool:
    is_index = column.name is not None and column.has_row_number_name
    if is_index and column.counts_from is not None:
        return False
    cells = list(filter(None, column.cells))
    return column.source.may_overlap or len({*cells}) == len(cells)
