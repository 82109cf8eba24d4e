"""Files that each pass for a table, and together show that they are something else."""

import re

from clustscore.errors import InputError
from clustscore.reading.deciding.columns import Column
from clustscore.reading.deciding.plan import Plan
from clustscore.reading.formats.foreign import SAVE_AS_TABLE
from clustscore.reading.formats.members import Lists, lists_in
from clustscore.reading.formats.table import TABLE
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.mentions import Mentions
from clustscore.support.caching import once
from clustscore.support.terms import option
from clustscore.support.wording import quoted


def check_mentions(plan: Plan) -> Plan:
    first, last = (reading.source for reading in plan.readings)
    if isinstance(first, Mentions) != isinstance(last, Mentions):
        has, lacks = (first, last) if isinstance(first, Mentions) else (last, first)
        raise InputError(
            f"{has.name} holds mentions, and {lacks.name} does not. Give both as CoNLL-2012, or as "
            "JSON lines with doc_key and clusters."
        )
    if isinstance(first, Mentions) and isinstance(last, Mentions):
        if plan.reference.asked.extras:
            raise InputError("Mentions have no other columns. Their documents are the groups.")
        for document, length in first.lengths.items():
            if last.lengths.get(document, length) != length:
                raise InputError(
                    f"The document {quoted(document)} has {length:,} tokens in {first.name} and "
                    f"{last.lengths[document]:,} in {last.name}. Spans pair by token: make them "
                    "agree."
                )
    return plan


def _guessed_tables(plan: Plan) -> list[TextTable]:
    """Both files, if they are tables on no stronger evidence than their looks."""
    tables = [
        reading.source
        for reading in plan.readings
        if isinstance(reading.source, TextTable)
        and reading.format.value is TABLE
        and not (reading.asked.format == TABLE.name or reading.asked.labels)
    ]
    return tables if len(tables) == 2 and not plan.is_one_file else []


def check_not_member_lists(plan: Plan) -> Plan:
    """The same distinct words, grouped in another way, are members and not labels."""
    tables = _guessed_tables(plan)
    if not tables or any(map(_has_evident_header, tables)):
        return plan
    if not all(map(_starts_disjoint, tables)):
        return plan
    ours, theirs = lists = [_lists(table) for table in tables]
    if not (ours.are_disjoint() and theirs.are_disjoint()):
        return plan
    words = [{*each.members} for each in lists]
    if len(words[0] & words[1]) < 0.8 * max(map(len, words)):
        return plan
    names = f"{tables[0].name} and {tables[1].name}"
    if ours.sizes == theirs.sizes == {1}:
        if all(map(_has_gaps, tables)):
            raise InputError(
                f"{names} hold the same distinct values between blank lines, as if each block were "
                f"a cluster's members. {SAVE_AS_TABLE}"
            )
        return plan
    if _clusters(ours) == _clusters(theirs) or _are_ids_and_singletons(tables):
        return plan
    raise InputError(
        f"{names} hold the same distinct words, grouped differently, so each line lists one "
        f"cluster's members. Pass {option('format', 'clusters')}."
    )


def _has_evident_header(table: TextTable) -> bool:
    columns = [Column(table, at) for at in range(len(table.columns))]
    return any(column.has_id_name or column.has_label_name for column in columns)


@once
def _starts_disjoint(table: TextTable) -> bool:
    return _lists(table, 30).are_disjoint()


def _lists(table: TextTable, most_lines: int | None = None) -> Lists:
    return lists_in(table.name, enumerate(map(str.rstrip, table.head[:most_lines]), 1))


def _clusters(lists: Lists) -> set[frozenset[str]]:
    return set(map(frozenset, lists.clusters.values()))


def _has_gaps(table: TextTable) -> bool:
    return re.search(r"\S[ \t]*\r?\n\s*\n\s*\S", "".join(table.head)) is not None


def _are_ids_and_singletons(tables: list[TextTable]) -> bool:
    """Two columns that keep their values to themselves, and look unlike each other."""
    if any(len(table.columns) != 2 for table in tables):
        return False
    ours, theirs = ([{*table.sample(at)} for at in (0, 1)] for table in tables)
    forms = [{_form(cell) for cell in cells} for cells in ours]
    return ours == theirs and forms[0] != forms[1]


def _form(text: str) -> str:
    form = re.sub(r"[A-Z]+", "A", re.sub(r"[a-z]+", "a", re.sub(r"\d+", "0", text)))
    return text[0] + form if "0" in form and text[0].isalpha() else form
