"""Which columns hold the labels? All that could is taken, or asked about, or left out aloud."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal, NamedTuple

from clustscore.errors import InputError
from clustscore.reading.asked import Purpose
from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.deciding.candidates import copies_of_extras
from clustscore.reading.deciding.columns import TOO_MANY_TO_SAMPLE, Column
from clustscore.reading.deciding.plan import Plan, Reading, UnsettledError
from clustscore.reading.sources.source import Kind, Source, not_read
from clustscore.reading.sources.tokens import is_number, present
from clustscore.support.regex import regex
from clustscore.support.terms import either, option
from clustscore.support.wording import Doubt, listing, quoted

Labels = Choice[tuple[int, ...]]
_MOST_AXES = 3
_OF_THE_KEY = regex(r"gold|key|true|truth|ref")
_OF_A_SYSTEM = regex(r"pred|sys|response|output")


class Case(NamedTuple):
    reading: Reading
    role: Literal["reference", "predicted"]
    purpose: Purpose
    # The columns that have another part.
    taken: Collection[int]

    @property
    def source(self) -> Source:
        return self.reading.source

    @property
    def how_to_name(self) -> str:
        flag = "the reference with -r" if self.role == "reference" else "the prediction with -p"
        return either("Name the labels' column, as in cs.read(path, column)", f"Name {flag}")

    def free(self, *kinds: Kind) -> list[int]:
        source = self.source
        taken = {*self.taken, source.defines.id_column}
        columns = (at for at in range(len(source.columns)) if at not in taken)
        return [at for at in columns if source.content(at).kind in kinds]

    def notes_on(self, *kinds: Kind) -> tuple[str, ...]:
        """On the columns of these kinds, which are left out."""
        titles: dict[str, list[str]] = {}
        for at in self.free(*kinds):
            titles.setdefault(self.source.content(at).what, []).append(self.source.title(at))
        return tuple(not_read(self.source.name, some, what) for what, some in titles.items())


def users_word(case: Case) -> Labels | None:
    names = case.reading.asked.labels
    if not names:
        return None
    return Choice(tuple(dict.fromkeys(map(case.source.find, names))), "it was asked for")


def format_defines_them(case: Case) -> Labels | None:
    column = case.source.defines.label_column
    if column is None or column in case.taken:
        return None
    return Choice((column,), "the format defines them")


def nothing_is_dropped_unread(case: Case) -> None:
    """What cannot be read may be the labels, so nothing else is scored in its place."""
    source = case.source
    for at in case.free(Kind.UNREADABLE):
        others = case.free(Kind.VALUES, Kind.IMAGE, Kind.MENTIONS)
        titles = listing(map(source.title, others))
        way_out = f" If the labels are elsewhere ({titles}), say so. {case.how_to_name}."
        if not others:
            way_out = " Save them as a plain column of numbers or text."
        raise InputError(f"{_holds(source, at)}, and could be the labels.{way_out}")


def images_were_asked_for(case: Case) -> Labels | None:
    images = case.free(Kind.IMAGE) or case.free(Kind.FEATURES)
    if case.purpose.points != "pixels" or not images:
        return None
    others = [at for at in case.free(*Kind) if at not in images]
    titles = [case.source.title(at) for at in others]
    notes = (not_read(case.source.name, titles, "no image"),) if others else ()
    return Choice(tuple(images), "the indices are of objects, and only this is an image", notes)


def mentions_by_their_names(case: Case) -> Labels | None:
    """A system's output often keeps a copy of the key beside the response."""
    source, every = case.source, case.free(Kind.MENTIONS)
    if not every:
        return None
    notes = case.notes_on(Kind.OTHER)
    if len(every) == 1:
        return Choice((every[0],), "nothing else holds mentions", notes)
    own, other = _OF_THE_KEY, _OF_A_SYSTEM
    if case.role == "predicted":
        own, other = other, own
    names = {at: source.columns[at].lower() for at in every}
    left = [at for at in every if not other.search(names[at])]
    found = [at for at in left if own.search(names[at])] or left
    if len(found) != 1:
        raise UnsettledError(several_columns(case))
    if case.role == "predicted":
        notes += (f"Scored the {source.columns[found[0]]} of {source.name}.",)
    return Choice((found[0],), "of those that hold mentions, its name fits this side", notes)


def images(case: Case) -> Labels | None:
    found = case.free(Kind.IMAGE)
    if not found:
        return None
    source, vectors = case.source, case.free(Kind.VALUES)
    if not vectors:
        return Choice(tuple(found), "it is an image", case.notes_on(Kind.OTHER, Kind.FEATURES))
    is_image_said = case.reading.asked.format in ("image", "stack")
    if is_image_said or all(_may_describe_an_image(source.sample(at)) for at in vectors):
        raise UnsettledError(several_columns(case))
    labels = all_that_could_be(case)
    doubt = Doubt(
        f"Read {listing(map(source.title, labels.value))} of {source.name}, and not "
        f"{listing(map(source.title, found))}, which could be an image of labels. "
        f"If it is, say so. {case.how_to_name}."
    )
    return labels._replace(notes=(*labels.notes, doubt))


def _may_describe_an_image(cells: list[str]) -> bool:
    """As its size does, or a list of its objects."""
    return len(cells) <= _MOST_AXES or len({*cells}) == len(cells)


def all_that_could_be(case: Case) -> Labels:
    source = case.source
    free = [Column(source, at) for at in case.free(Kind.VALUES)]
    free = [column for column in free if not column.is_row_name]
    if not free or (len(free) == 1 and _is_plainly_an_id(free[0])):
        raise _none_left(case)
    notes = case.notes_on(Kind.OTHER, Kind.FEATURES)
    summaries = [column for column in free if source.is_summary(column.at)]
    if 0 < len(summaries) < len(free):
        free = [column for column in free if column not in summaries]
        notes += (not_read(source.name, [c.title for c in summaries], "a value for each cluster"),)
    odd = _odd_ones(free)
    if odd:
        titles = listing(column.title for column in odd)
        what = "ids, fractions or next to nothing"
        notes += (f"Not scored, as they hold {what}: {titles} of {source.name}.",)
    chosen = tuple(column.at for column in free if column not in odd)
    left_out = tuple(column.at for column in odd)
    return Choice(chosen, "nothing else is left that could hold labels", notes, left_out)


RULES = (
    users_word,
    format_defines_them,
    nothing_is_dropped_unread,
    images_were_asked_for,
    mentions_by_their_names,
    images,
)


def with_labels(case: Case) -> Reading:
    labels = first_answer(RULES, case) or all_that_could_be(case)
    for at in labels.value:
        _check_readable(case, at)
    notes = labels.notes + _notes_on_groups(case.reading, labels.value)
    return replace(case.reading, labels=labels._replace(notes=notes))


def choose_reference(plan: Plan) -> Plan:
    reading, theirs = plan.reference, plan.predicted.asked.labels
    taken = [*reading.ids.value, *reading.extras.values()]
    if plan.is_one_file:
        taken += map(reading.source.find, theirs)
    case = Case(reading, "reference", plan.purpose, taken)
    reading = with_labels(case)
    labels = reading.labels
    shares_a_file = plan.is_one_file and not theirs
    has_levels = len(reading.asked.labels) > 1
    if plan.among_runs or has_levels:
        return replace(plan, reference=reading)
    if shares_a_file and len(labels.value) == 2:
        first = labels.value[0]
        note = f"Took {quoted(reading.source.title(first))} as the reference; -r chooses."
        labels = Choice((first,), "it is the first of two", (note, *labels.notes))
    # Of two labellings in one file, the one that looked like ids may be the reference.
    elif len(labels.value) > 1 or (shares_a_file and labels.left_out):
        raise InputError(several_columns(case))
    return replace(plan, reference=replace(reading, labels=labels))


def choose_predictions(plan: Plan) -> Plan:
    reading = plan.predicted
    source = reading.source
    taken = [*reading.ids.value, *copies_of_extras(plan)]
    if plan.is_one_file:
        defined = {source.defines.id_column, source.defines.label_column}
        if len(source.columns) == 1 or defined == set(range(len(source.columns))):
            raise InputError(
                f"{source.name} has one column of labels. Pass a file of predicted labels after it."
            )
        if len(source.columns) == len(plan.reference.labels.value):
            raise InputError(
                f"{source.name} has only the levels. Pass a file of predicted labels after it."
            )
        taken += plan.reference.labels.value
    return replace(plan, predicted=with_labels(Case(reading, "predicted", plan.purpose, taken)))


def several_columns(case: Case) -> str:
    source = case.source
    titles = listing(map(source.title, range(len(source.columns))), most=20)
    return f"{source.name} has several columns: {titles}. {case.how_to_name}."


def _odd_ones(free: list[Column]) -> list[Column]:
    if len(free) == 1 or len(free) > TOO_MANY_TO_SAMPLE:
        return []
    odd = [c for c in free if c.holds_ids() or c.holds_scores or c.is_mostly_empty]
    if odd == free:
        odd = [column for column in odd if not column.has_label_name]
    return [] if odd == free else odd


def _is_plainly_an_id(column: Column) -> bool:
    return bool(column.name) and column.has_id_name and len(column.cells) > 2 and column.is_distinct


def _none_left(case: Case) -> InputError:
    for at in case.free(Kind.OTHER):
        _check_readable(case, at)
    return InputError(
        f"{case.source.name} has no column left for labels. Name one with {option('column')}."
    )


def _holds(source: Source, column: int) -> str:
    where = source.name
    if len(source.columns) > 1:
        where = f"{quoted(source.title(column))} of {where}"
    return f"{where} holds {source.content(column).what}"


def _check_readable(case: Case, column: int) -> None:
    source = case.source
    content = source.image_content(column)
    if content is None:
        if source.content(column).kind in (Kind.OTHER, Kind.UNREADABLE):
            raise InputError(f"{_holds(source, column)}. Choose another with {option('column')}.")
        return
    is_image = case.purpose.wants_images or case.reading.asked.format in ("image", "stack")
    if content.kind is Kind.IMAGE and (is_image or not content.what):
        return
    if not all(map(is_number, present(source.sample(column)))):
        way_out = "Save the column of labels as an array of its own"
        if len(source.columns) == 1 and len(source.shape(column) or ()) == 2:
            way_out = f"If it has a row for each point, pass {option('format', 'table')}"
        raise InputError(f"{source.name} holds {content.what}. {way_out}.")
    way_out = (
        "If it has a row for each point and a column for each cluster, save its argmax(axis=1), or "
        f"use Clustering.from_memberships{either('', ' in Python')}."
    )
    if content.kind is Kind.IMAGE:
        way_out = f"For an image of whole numbers pass {option('format', 'image')}. {way_out}"
    raise InputError(f"{source.name} holds {content.what}. {way_out}")


def _notes_on_groups(reading: Reading, columns: tuple[int, ...]) -> tuple[str, ...]:
    source = reading.source
    shapes = [source.shape(at) or () for at in columns]
    if reading.is_stack:
        if not all(shapes):
            raise InputError(
                f"{source.name} holds no array of several dimensions, so it is no stack. "
                + either("Leave format= out.", "Give --read-as twice, with auto for this file.")
            )
        return ()
    if any(len(shape) > 2 for shape in shapes):
        return (
            f"Read {source.name} as one volume. If its first axis counts separate images, pass "
            f"{option('format', 'stack')}.",
        )
    if source.defines.group_column is not None and source.defines.label_column in columns:
        title = source.title(source.defines.group_column)
        same = either("groups= and local_labels=True", f"--group {title} --local-labels")
        return (f"A label of {source.name} holds only within its sample, as with {same}.",)
    return ()
