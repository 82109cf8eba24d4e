"""Which format is a file in? No format is the fallback: a file that none claims is refused."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.reading.asked import Asked
from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.formats import foreign, members, table
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.formats.json import JSON, is_json
from clustscore.reading.opening import Found, find
from clustscore.reading.sources.decoding import refuse_binary
from clustscore.reading.sources.lines import LONGEST_LINE
from clustscore.reading.sources.scanning import line_too_long
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.regex import regex
from clustscore.support.terms import either, option
from clustscore.support.wording import Doubt, check_choice

# These say how to take an array, and leave the format to the reader, as "auto" does.
_MANNERS = ("image", "stack", "auto")
# Several plain names, and the start of a line below them.
_HEADER_OF_CSV = regex(rb'([\w ."-]*,[\w .",-]*)\r?\n\S')


class Unread(NamedTuple):
    """In place of a format."""

    # As in "the file is …".
    title: str
    way_out: str = foreign.SAVE_AS_TABLE
    # Whether we know what it is, so that no format of ours can fit.
    is_named: bool = False
    is_text: bool = True


Verdict = Choice[Format | Unread]
_PLAIN_TABLE: Verdict = Choice(
    table.TABLE, "its lines are rows or labels, and nothing speaks against that"
)


def _every_format() -> Mapping[str, Format]:
    from clustscore.reading.formats.known import FORMATS

    return FORMATS


def _candidates(head: Head) -> Iterable[Format]:
    """A plain text file does not wait for the binary formats to load."""
    from clustscore.reading.formats.texts import TEXT_FORMATS

    return TEXT_FORMATS if head.is_plain_text else _every_format().values()


def _asked_format(head: Head) -> Format | None:
    return _every_format().get(head.asked.format) if head.asked.format else None


def _format_by_ending(head: Head) -> Format | None:
    return next((f for f in _candidates(head) if head.plain_name.endswith(f.endings)), None)


def _first_that_fits(head: Head, evidence: Evidence) -> Format | None:
    return next((f for f in _candidates(head) if f.evidence is evidence and f.test(head)), None)


def lone_integers(head: Head) -> Verdict | None:
    """One whole number a line is a table, unless a name says otherwise."""
    if not head.has_lone_integers or _asked_format(head):
        return None
    return None if _format_by_ending(head) or members.is_named_so(head) else _PLAIN_TABLE


def header_of_csv(head: Head) -> Verdict | None:
    """A .csv whose header has a column that was asked for needs no test of another format."""
    if head.asked.format or not (head.plain_name.endswith(".csv") and head.is_plain_text):
        return None
    header = _HEADER_OF_CSV.match(head.content)
    if header is None:
        return None
    names = header[1].decode().replace('"', "").split(",")
    if not any(name in names and name[:1].isalpha() for name in head.asked.labels):
        return None
    if not head.asked.encoding:
        refuse_binary(head.name, head.content)
    return Choice(table.TABLE, "its first line names the column that was asked for")


def first_bytes(head: Head) -> Verdict | None:
    """A binary file says what it is. A name that says otherwise is an error."""
    found = _first_that_fits(head, Evidence.MAGIC)
    asked = _asked_format(head)
    named = asked or _format_by_ending(head)
    if found is None:
        if named is None or named.evidence is not Evidence.MAGIC:
            return None
        raise _misnamed(head, named, "is damaged or in another format")
    if asked is None and head.plain_name.endswith((".csv", ".tsv")):
        named = table.TABLE
    if named not in (None, found) and asked is not table.TABLE:
        raise _misnamed(head, named or found, f"is {found.title}")
    return Choice(found, "its first bytes say so")


def _misnamed(head: Head, named: Format, actual: str) -> InputError:
    return InputError(f"{head.name} is named as {named.title}, but it {actual}. Check the file.")


def not_text(head: Head) -> Verdict | None:
    for each in foreign.BINARY:
        if each.fits(head):
            unread = Unread(each.title, each.way_out, is_named=True, is_text=False)
            return Choice(unread, "its first bytes say so")
    if not head.asked.encoding:
        refuse_binary(head.name, head.content)
    return None


def users_word(head: Head) -> Verdict | None:
    asked = _asked_format(head)
    if asked is None:
        return None
    if asked.name in ("clusters", "memberships") and is_json(head):
        return Choice(JSON, f"it is JSON, whose lists were said to be {asked.name}")
    own = first_answer(_BY_ITSELF, replace(head, asked=replace(head.asked, format=None)))
    if own is None or not isinstance(own.value, Format) or own.value is asked:
        return Choice(asked, "it was asked for")
    remedy = either("Leave format= out", "Give --read-as twice, with auto for this file,")
    note = Doubt(
        f"Read {head.name} as {asked.title}, as was asked, though it looks like {own.value.title}. "
        f"{remedy} if that was not meant."
    )
    return Choice(asked, "it was asked for", (note,))


def own_ending(head: Head) -> Verdict | None:
    found = _format_by_ending(head)
    return Choice(found, "its name ends so") if found else None


def own_marks(head: Head) -> Verdict | None:
    found = _first_that_fits(head, Evidence.MARKS)
    return Choice(found, "its first lines have that format's marks") if found else None


def near_neighbour(head: Head) -> Verdict | None:
    """A user who names the column of labels has said how to read it."""
    if head.asked.labels:
        return None
    for each in foreign.TEXT:
        if each.fits(head):
            unread = Unread(each.title, each.way_out, is_named=True)
            return Choice(unread, "its name or its first lines say so")
    return None


def shape_of_lines(head: Head) -> Verdict | None:
    found = _first_that_fits(head, Evidence.SHAPE)
    return Choice(found, "its name or the shape of its lines fits that format") if found else None


def rows_or_labels(head: Head) -> Verdict | None:
    has_line_end = b"\n" in head.content or b"\r" in head.content
    if len(head.content) > LONGEST_LINE and not has_line_end:
        raise line_too_long(head.name, 1)
    found = _first_that_fits(head, Evidence.PLAINNESS)
    return _PLAIN_TABLE._replace(value=found) if found else None


_BY_ITSELF = (own_ending, own_marks, near_neighbour, shape_of_lines)
# These only save time: `OTHER_RULES` would come to the same format.
SHORT_CUTS = (lone_integers, header_of_csv)
OTHER_RULES = (first_bytes, not_text, users_word, *_BY_ITSELF, rows_or_labels)
RULES = (*SHORT_CUTS, *OTHER_RULES)


def check_asked_format(name: str | None) -> None:
    if name is not None:
        check_choice(option("format").rstrip("="), name, (*_every_format(), *_MANNERS))


def format_of_folder(found: Found) -> Format | None:
    """If the folder is one table, and not a file for each group."""
    for each in _every_format().values():
        if each.test_folder and each.test_folder(found.file):
            return each
    return None


def is_folder_of_files(name: str) -> bool:
    """A Parquet data set or a Zarr store is a folder too, but is one table."""
    if not Path(name).is_dir():
        return False
    try:
        return format_of_folder(find(name, Asked(), Workspace())) is None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from error


def recognised(found: Found) -> Verdict:
    head = found.head
    check_asked_format(head.asked.format)
    if not head.content:  # only a folder has none
        form = format_of_folder(found)
        if form is None:
            each = either("", f", or pass {Path(head.name) / '*'} to score each as a prediction")
            message = (
                f"{head.name} is a folder, which pairs only with another. Name a file in it{each}."
            )
            if any(found.file.path.glob("*.parquet")):
                message += " If its files are the parts of one table, end its name with .parquet."
            raise InputError(message)
        return Choice(form, "the folder is laid out so")
    verdict = first_answer(RULES, head)
    return verdict or Choice(Unread("in no format that is read"), table.objection(head) or "")
