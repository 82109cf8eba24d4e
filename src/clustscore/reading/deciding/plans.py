"""Which columns of two files to read, and what pairs their rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.reading.deciding.headers import settle_headers
from clustscore.reading.deciding.keys import Key, find_keys, own_key
from clustscore.reading.deciding.labels import label_columns
from clustscore.reading.formats.mentions import Mentions
from clustscore.reading.sources.source import Hints, Roles, Source
from clustscore.support.terms import either
from clustscore.support.wording import listing, quoted

BY_POSITION = "none"


class Choice(NamedTuple):
    """What the user asked of one file."""

    hints: Hints = Hints()
    labels: Sequence[str] = ()
    # A column's name, several with commas between, a list of them, or `BY_POSITION`.
    id: str | Sequence[str] | None = None
    # The columns for "weight", "groups" and "known", which either file may have.
    extras: Mapping[str, str] = {}

    def all_hints(self) -> Hints:
        """With the names, which help to find a header or a sheet."""
        ids = [self.id, *self.id.split(",")] if isinstance(self.id, str) else self.id or ()
        names = [
            *self.labels,
            *(name for name in ids if name != BY_POSITION),
            *self.extras.values(),
        ]
        return replace(self.hints, names=[name for name in dict.fromkeys(names) if name])


class Side(NamedTuple):
    source: Source
    label: int
    key: Key = ()
    extras: Mapping[str, int] = {}

    @property
    def roles(self) -> Roles:
        return {"label": self.label, **({"id": self.key} if self.key else {}), **self.extras}

    def names(self) -> list[str]:
        """Ways to name its labels, from the shortest to the one that cannot clash."""
        source, title = self.source, self.source.titles()[self.label]
        file, lone = (
            Path(source.name).name,
            len(source.columns) == 1 + (source.id_column is not None),
        )
        short = title if source.has_names else file if lone else f"{file}:{title}"
        whole = f"{source.name}:{title}"
        return [short, file, source.name, f"{file}:{title}", whole, f"{whole}#{self.label + 1}"]


class Plan(NamedTuple):
    """The reference's side and the prediction's, which have one source if they share a file."""

    sides: Sequence[Side]
    notes: Sequence[str]

    def all_notes(self) -> tuple[str, ...]:
        on_sources = (note for side in self.sides for note in side.source.notes)
        return tuple(dict.fromkeys([*on_sources, *self.notes]))


def plans(
    first: Source, last: Source, ours: Choice, theirs: Choice, *, any_reference: bool = False
) -> Iterator[Plan]:
    """One for each prediction in `last`, and with `any_reference`, for each column of `first`."""
    settle_headers(first, last)
    extras: tuple[dict[str, int], dict[str, int]] = {}, {}
    for role, name in ours.extras.items():
        holder = not first.has(name) and last.has(name)
        extras[holder][role] = (last if holder else first).find(name)
    # A copy of the weights in the second file is not a prediction.
    copies = [last.find(name) for name in ours.extras.values() if last.has(name)]
    named = list(map(first.find, ours.labels)), list(map(last.find, theirs.labels))
    keys, notes = _keys((first, last), (ours, theirs), named, (list(extras[0].values()), copies))

    taken = [*keys[0], *extras[0].values(), *(named[1] if first is last else ())]
    references, skipped = label_columns(first, ours.labels, taken)
    if any_reference:
        pass
    elif len(references) == 2 and first is last and not theirs.labels:
        notes.append(f"Took {quoted(first.titles()[references[0]])} as the reference; -r chooses.")
        references.pop()
    elif len(references) > 1 or (first is last and skipped and not theirs.labels):
        raise several_columns(first, "Name the reference with -r")
    if first is last and len(first.columns) == 1 + (
        first.label_column == 1 - (first.id_column or 0)
    ):
        raise InputError(
            f"{first.name} has one column of labels. Pass a file of predicted labels after it."
        )
    taken = [*keys[1], *copies, *(references[:1] if first is last else ())]
    if isinstance(last, Mentions) and len(last.columns) > 1 and not theirs.labels:
        # Such a file keeps a copy of the key beside the response.
        taken.append(0)
        notes += [f"Scored the {last.columns[1]} of {last.name}."] * (first is not last)
    predictions, skipped_too = label_columns(last, theirs.labels, taken)
    for i in references:
        for j in predictions:
            sides = Side(first, i, keys[0], extras[0]), Side(last, j, keys[1], extras[1])
            yield Plan(sides, [*notes, *skipped, *skipped_too])


def several_columns(source: Source, way_out: str) -> InputError:
    titles = listing(source.titles(), most=20)
    way_out = either("Name the labels' column, as in cs.read(path, column)", way_out)
    return InputError(f"{source.name} has several columns: {titles}. {way_out}.")


def plan_alone(source: Source, choice: Choice, *, any_labels: bool = False) -> Plan:
    """For a file without a partner. With `any_labels`, a side for each column of labels."""
    settle_headers(source, source)
    extras = {role: source.find(name) for role, name in choice.extras.items()}
    taken = [*map(source.find, choice.labels), *extras.values()]
    key = own_key(source, taken) if choice.id is None else _named_key(source, choice.id)
    labels, skipped = label_columns(source, choice.labels, [*key, *extras.values()])
    if len(labels) > 1 and not any_labels:
        raise several_columns(source, "Name one with -p")
    return Plan([Side(source, at, key, extras) for at in labels], skipped)


def _keys(
    sources: tuple[Source, Source],
    choices: tuple[Choice, Choice],
    labels: tuple[list[int], list[int]],
    extras: tuple[list[int], list[int]],
) -> tuple[Sequence[Key], list[str]]:
    first, last = sources
    if isinstance(first, Mentions) or isinstance(last, Mentions):
        _check_mentions(first, last)
        return ((), ()), []
    given = [choice.id for choice in choices]
    if given == [None, None]:
        if first is last:
            return [own_key(first, labels[0] + labels[1]) if first.may_overlap else ()] * 2, []
        return find_keys(sources, labels, extras)
    keys = []
    for side, (source, name) in enumerate(zip(sources, given, strict=True)):
        other = given[1 - side]
        # A format that defines its ids needs no name for them.
        if name == other and source.id_column is not None and not _has_key(source, name):
            name = name if not _has_key(sources[1 - side], name) else None
        elif name is None and (other == BY_POSITION or _has_key(source, other)):
            name = other
        try:
            keys.append(own_key(source, labels[side]) if name is None else _named_key(source, name))
        except InputError as error:
            if given[0] == given[1] and _has_key(sources[1 - side], name):
                raise InputError(
                    f"{error}{either('', ' Give --id twice to name one in each file.')}"
                ) from error
            raise
    if len(keys[0]) != len(keys[1]):
        raise InputError(
            f"{first.name} would be paired on {len(keys[0])} columns and {last.name} on "
            f"{len(keys[1])}. Name the same number of id columns for each."
        )
    return keys, []


def _named_key(source: Source, name: str | Sequence[str]) -> Key:
    if name == BY_POSITION:
        return ()
    if isinstance(name, str):
        name = [name] if source.has(name) else name.split(",")
    return tuple(map(source.find, name))


def _has_key(source: Source, name: str | Sequence[str] | None) -> bool:
    try:
        return name is not None and _named_key(source, name) is not None
    except InputError:
        return False


def _check_mentions(first: Source, last: Source) -> None:
    if not (isinstance(first, Mentions) and isinstance(last, Mentions)):
        has, lacks = (first, last) if isinstance(first, Mentions) else (last, first)
        raise InputError(
            f"{has.name} holds mentions, and {lacks.name} does not. Give both as CoNLL-2012, or as "
            "JSON lines with doc_key and clusters."
        )
    for document, length in first.lengths.items():
        if last.lengths.get(document, length) != length:
            raise InputError(
                f"The document {quoted(document)} has {length:,} tokens in {first.name} and "
                f"{last.lengths[document]:,} in {last.name}. Spans pair by token: make them agree."
            )


def distinct_names(sides: Sequence[Side]) -> list[str]:
    """The shortest names that tell the columns apart."""
    options = [side.names() for side in sides]
    columns = [(id(side.source), side.label) for side in sides]
    names = [each[0] for each in options]
    for level in range(1, len(options[0])):
        uses = Counter(dict(zip(columns, names, strict=True)).values())
        names = [
            each[level] if uses[name] > 1 else name
            for each, name in zip(options, names, strict=True)
        ]
    # Only the same file, given twice, is left to clash.
    seen: Counter[str] = Counter()
    for at, name in enumerate(names[1:], 1):
        seen[name] += 1
        names[at] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names
