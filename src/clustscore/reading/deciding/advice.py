"""Refuse a file that no format claims, and offer only flags that read all the files right."""

from collections.abc import Sequence

from clustscore.errors import InputError
from clustscore.reading.deciding.formats import Unread, Verdict
from clustscore.reading.formats.base import Head
from clustscore.reading.formats.foreign import SAVE_AS_TABLE
from clustscore.reading.formats.members import CLUSTERS, lists_at
from clustscore.reading.formats.table import TABLE
from clustscore.reading.sources.file import UnclearError
from clustscore.support.terms import either, option
from clustscore.support.wording import quoted

_MEANINGS = {
    "clusters": "lists one cluster's members",
    "memberships": "is an id and then its clusters",
}


def unread(heads: Sequence[Head], verdicts: Sequence[Verdict], at: int) -> InputError:
    """For the file at this place among those of one command."""
    head, verdict = heads[at], verdicts[at]
    found = verdict.value
    assert isinstance(found, Unread)
    if not found.is_text:
        return InputError(f"{head.name} is {found.title}, and is not read. {found.way_out}")
    cause = ", which is not read" if found.is_named else f": {verdict.because}"
    first_line = next((line for line in head.lines if line.strip()), "")
    refusal = f"{head.name} is {found.title}{cause}. It starts {quoted(first_line)}."
    likeliest = _likeliest(head, verdict)
    flags = _flags(heads, verdicts, at, likeliest) if likeliest else None
    if likeliest is None or flags is None:
        return InputError(f"{refusal} Nothing fits it under {option('format')}. {found.way_out}")
    plain_form = found.way_out[0].lower() + found.way_out[1:]
    return InputError(
        f"{refusal} If each line {_MEANINGS[likeliest]}, pass {flags}. Otherwise {plain_form}"
    )


def _likeliest(head: Head, verdict: Verdict) -> str | None:
    if not isinstance(verdict.value, Unread) or verdict.value.is_named:
        return None
    if _are_memberships(head):
        return "memberships"
    lists = lists_at(head)
    clusters = [{*members} for members in lists.clusters.values()]
    # A word on every line is a keyword, and lines of one length may be any records.
    has_keyword = len(clusters) > 2 and bool(set.intersection(*clusters))
    if lists.are_plain() and len(lists.sizes) > 1 and not has_keyword:
        return "clusters"
    return None


def _are_memberships(head: Head) -> bool:
    """The lines start with 0, 1, 2… or 1, 2, 3…, and go on with fewer numbers than that."""
    rows = [line.replace(":", " ", 1).split() for line in head.filled_lines]
    if len(rows) < 3 or not all(len(row) > 1 and all(map(str.isdecimal, row)) for row in rows):
        return False
    firsts = [int(row[0]) for row in rows]
    clusters = {cell for row in rows for cell in row[1:]}
    is_counted = firsts[0] in (0, 1) and firsts == list(range(firsts[0], firsts[0] + len(rows)))
    return is_counted and len(clusters) < len(rows)


def unclear(
    heads: Sequence[Head], verdicts: Sequence[Verdict], at: int, error: UnclearError
) -> InputError:
    ways = []
    for name, condition in error.formats.items():
        if flags := _flags(heads, verdicts, at, name):
            ways.append(f"If {condition}, pass {flags}.")
    return InputError(" ".join([str(error), *(ways or [SAVE_AS_TABLE])]))


def _flags(heads: Sequence[Head], verdicts: Sequence[Verdict], at: int, name: str) -> str | None:
    """None if the predictions need different flags, which the command cannot give them."""
    needs = [_need(head, verdict, heads[at]) for head, verdict in zip(heads, verdicts, strict=True)]
    for place, verdict in enumerate(verdicts):
        # Another file of the same format will be as unclear, but tables differ too much.
        is_alike = verdict.value is verdicts[at].value and not _is_unread(verdict)
        if place == at or (is_alike and verdict.value is not TABLE):
            needs[place] = name
    reference, *predictions = needs
    if len({*predictions}) > 1:
        return None
    each = dict.fromkeys([reference, *predictions])
    return either(option("format", name), " ".join(option("format", need) for need in each))


def _need(head: Head, verdict: Verdict, refused: Head) -> str:
    """What --read-as must say of this file."""
    if verdict.value is CLUSTERS or _lists_the_same_members(head, verdict, refused):
        return "clusters"
    return _likeliest(head, verdict) or head.asked.format or "auto"


def _lists_the_same_members(head: Head, verdict: Verdict, refused: Head) -> bool:
    """Clusters of one size pass for a table, but no one column of it has the other file's ids."""
    if head is refused or head.asked.format or not (verdict.value is TABLE or _is_unread(verdict)):
        return False
    lists, members = lists_at(head), {*lists_at(refused).members}
    if not lists.are_plain() or len(members & {*lists.members}) < 0.9 * len(members):
        return False
    firsts = {cluster[0] for cluster in lists.clusters.values() if cluster}
    return len(members & firsts) < 0.6 * len(members)


def _is_unread(verdict: Verdict) -> bool:
    return isinstance(verdict.value, Unread)
