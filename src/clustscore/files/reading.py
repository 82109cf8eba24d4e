"""From the command's files and flags to a table for each prediction."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.files.headers import settle_headers
from clustscore.files.joining import Join, Side
from clustscore.files.keys import find_ids
from clustscore.files.opening import STANDARD_INPUT, open_source
from clustscore.files.roles import label_columns
from clustscore.files.source import Hints, Source
from clustscore.files.tokens import are_scores, is_integer, label_spelt
from clustscore.files.workspace import workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import listing, quoted
from clustscore.table.counts import Counts, from_found
from clustscore.table.labels import Label, canonical
from clustscore.table.rules import Rules, apply_rules
from clustscore.table.vectors import encode


@dataclass(frozen=True)
class Selection:
    """The command's flags that say what to read. In `rules`, labels are given by their text."""

    reference: str | None
    predicted: Sequence[str]
    ids: Sequence[str]
    weight: str | None
    header: str
    hints: Hints
    rules: Rules


class Column(NamedTuple):
    source: Source
    at: int

    def names(self) -> list[str]:
        """Ways to name it, from the shortest to the one that cannot clash."""
        source, title = self.source, self.source.titles()[self.at]
        file, lone = (
            Path(source.name).name,
            len(source.columns) == 1 + (source.id_column is not None),
        )
        short = title if source.has_names else file if lone else f"{file}:{title}"
        whole = f"{source.name}:{title}"
        return [short, file, source.name, f"{file}:{title}", whole, f"{whole}#{self.at + 1}"]


class Reading(NamedTuple):
    reference: str
    predicted: str
    table: Counts
    notes: list[str]


def read_tables(files: Sequence[str], chosen: Selection) -> list[Reading]:
    if list(files).count(STANDARD_INPUT) > 1:
        raise InputError("Standard input can be read only once. Pass '-' for one file at most.")
    if len(chosen.ids) > 2:
        raise InputError(
            "--id can be given twice at most: for the reference, then the predictions."
        )
    with workspace() as space:
        sources = [
            open_source(file, _hints(chosen, is_reference=at == 0, alone=len(files) == 1), space)
            for at, file in enumerate(files)
        ]
        found = []
        for source, names in _wanted(sources[1:] or sources, chosen.predicted):
            settle_headers(sources[0], source)
            for columns, join in _joins(sources[0], source, names, chosen):
                table = _table(columns, join, chosen.rules)
                notes = [*sources[0].notes, *source.notes, *join.notes]
                found.append((columns, Reading("", "", table, list(dict.fromkeys(notes)))))
    reference, *names = _distinct_names([found[0][0][0], *(columns[1] for columns, _ in found)])
    return [
        reading._replace(reference=reference, predicted=name)
        for name, (_, reading) in zip(names, found, strict=True)
    ]


def _hints(chosen: Selection, *, is_reference: bool, alone: bool) -> Hints:
    own = [chosen.reference, *chosen.ids[:1]] if is_reference else [*chosen.ids[-1:]]
    names = [*own, chosen.weight, *(chosen.predicted if alone or not is_reference else ())]
    with_header = ("both", "reference" if is_reference else "predicted")
    header = chosen.header in with_header or (alone and chosen.header != "none")
    return replace(
        chosen.hints,
        header=None if chosen.header == "auto" else header,
        names=[name for name in names if name],
    )


def _has(source: Source, name: str) -> bool:
    try:
        source.find(name)
    except InputError:
        return False
    return True


def _wanted(sources: list[Source], names: Sequence[str]) -> Iterator[tuple[Source, list[str]]]:
    """Each file with those of the named columns that it has. A name in no file is an error."""
    for name in names:
        if not any(_has(source, name) for source in sources):
            sources[0].find(name)
    for source in sources:
        own = [name for name in names if _has(source, name)]
        yield source, own or ([] if len(source.columns) == 1 else list(names))


def _joins(
    first: Source, last: Source, names: list[str], chosen: Selection
) -> Iterator[tuple[tuple[Column, Column], Join]]:
    roles: tuple[dict[str, int], dict[str, int]] = {}, {}
    notes: list[str] = []
    if chosen.weight is not None:
        holder = not _has(first, chosen.weight) and _has(last, chosen.weight)
        roles[holder]["weight"] = (last if holder else first).find(chosen.weight)
    named = [first.find(chosen.reference)] if chosen.reference else [], list(map(last.find, names))
    # A copy of the weights in the second file is not a prediction.
    copied = [last.find(chosen.weight)] if chosen.weight and _has(last, chosen.weight) else []
    if chosen.ids:
        roles[0]["id"], roles[1]["id"] = _named_ids(first, last, chosen.ids)
    elif first is not last:
        ids, notes = find_ids((first, last), list(named), [roles[0].values(), copied])
        if ids:
            roles[0]["id"], roles[1]["id"] = ids

    taken = [*roles[0].values(), *(named[1] if first is last else ())]
    references, skipped = label_columns(
        first, [chosen.reference] if chosen.reference else [], taken
    )
    if len(references) == 2 and first is last and not names:
        notes.append(f"Took {quoted(first.titles()[references[0]])} as the reference; -r chooses.")
    elif len(references) > 1 or (first is last and skipped and not names):
        titles = listing(first.titles(), most=20)
        raise InputError(f"{first.name} has several columns: {titles}. Name the reference with -r.")
    if first is last and len(first.columns) == 1:
        raise InputError(f"{first.name} has one column. Pass a file of predicted labels after it.")
    taken = [*roles[1].values(), *copied, *(references[:1] if first is last else ())]
    predictions, skipped_too = label_columns(last, names, taken)
    for at in predictions:
        sides = [Side(first, {"label": references[0], **roles[0]})]
        if first is last:
            sides[0].roles["other"] = at
        else:
            sides.append(Side(last, {"label": at, **roles[1]}))
        columns = Column(first, references[0]), Column(last, at)
        yield columns, Join(sides, [*notes, *skipped, *skipped_too])


def _named_ids(first: Source, last: Source, names: Sequence[str]) -> tuple[int, int]:
    try:
        return first.find(names[0]), last.find(names[-1])
    except InputError as error:
        if len(names) == 1 and (_has(first, names[0]) or _has(last, names[0])):
            raise InputError(f"{error} Give --id twice to name one in each file.") from error
        raise


def _table(columns: tuple[Column, Column], join: Join, rules: Rules) -> Counts:
    cells = join.count()
    places: dict[str, Array] = {}
    labels: dict[str, list[Label]] = {}
    raw: dict[str, list[Any]] = {}
    for side, column in zip(("reference", "predicted"), columns, strict=True):
        found, places[side] = encode(cells[side], side).numbered(side)
        raw[side] = found.tolist()
        labels[side] = [
            canonical(label, side) for label in column.source.decode(column.at, raw[side])
        ]
        join.notes += _doubts(column, labels[side])

    def locate(side: str) -> str:
        missing = [
            text for text, label in zip(raw[side], labels[side], strict=True) if label is None
        ]
        spelt = [quoted(text) for text in missing if isinstance(text, str) and text.strip()]
        tokens = f", counting {listing(spelt)} as missing (--na changes that)" if spelt else ""
        source, at = columns[side == "predicted"]
        name = source.name
        if source.has_names and len(source.columns) > 1:
            name = f"column {quoted(source.titles()[at])} of {name}"
        return f" in {name}{join.where_among(side, missing)}{tokens}"

    ignore = [label for text in rules.ignore for label in label_spelt(text, labels["reference"])]
    noise = None if rules.noise is None else label_spelt(rules.noise, labels["predicted"])[0]
    rows, columns_found = (object_array(labels[side]) for side in labels)
    table = from_found(
        rows, columns_found, places["reference"], places["predicted"], cells["points"]
    ).occupied()
    return apply_rules(table, rules._replace(ignore=ignore or None, noise=noise), locate)


def _doubts(column: Column, labels: list[Label]) -> Iterator[str]:
    """Labels that may be something else: a repeated header, a total, a score, a runaway quote."""
    source, texts = column.source, [label for label in labels if isinstance(label, str)]
    title = source.columns[column.at]
    where = f"Column {quoted(source.titles()[column.at])} of {source.name}"
    words = [text for text in texts if not is_integer(text)]
    if source.has_names and title in texts:
        yield f"{where} has its own name as a label. If the header is repeated, remove that line."
    elif len(words) == 1 and len(texts) > 2:
        yield f"{where} holds whole numbers and also {quoted(words[0])}, which counts as a label."
    elif texts and are_scores(texts):
        yield f"{where} holds fractions, which are read as names. Scores are not labels."
    if broken := next((text for text in texts if "\n" in text), None):
        yield f"{where} has a label of several lines, {quoted(broken)}. A quote may be unclosed."


def _distinct_names(columns: list[Column]) -> list[str]:
    """The shortest names that tell the columns apart."""
    options = [column.names() for column in columns]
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
