"""One reference's file and the files of its runs, each read as `compare` would read it alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.findings.studies.names import written
from clustscore.indices.catalogue import IndexChoice
from clustscore.reading.asked import Asked, Purpose
from clustscore.reading.deciding.columns import Column
from clustscore.reading.deciding.explaining import QUIETLY, Explainer
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.deciding.steps import opened
from clustscore.reading.deciding.wildcards import could_be_labels
from clustscore.reading.engines.comparing import points_of
from clustscore.reading.formats.row import ROW
from clustscore.reading.opening import find
from clustscore.reading.pairs import Call, planned, readings_of
from clustscore.reading.sources.arrays import Arrays
from clustscore.reading.sources.source import fits
from clustscore.reading.sources.workspace import Workspace, workspace
from clustscore.rules.options import Rules
from clustscore.studies.finding import File
from clustscore.studies.patterns import Fields, Pattern, agree
from clustscore.studies.scoring import Run, fingerprint, measures_of
from clustscore.support.terms import either
from clustscore.support.wording import listing, quoted


class How(NamedTuple):
    """What holds for all the files."""

    # Of the references' files, and of the runs'. Their `labels` are patterns.
    ours: Asked
    theirs: Asked
    purpose: Purpose
    rules: Rules
    indices: IndexChoice | None
    explainer: Explainer = QUIETLY
    # Whether each method has its own, so that only their labels show if they are the same.
    has_own_references: bool = False


class _Column(NamedTuple):
    # None leaves the choice to the reader.
    name: str | None
    fields: Fields


def runs_against(reference: File, files: Sequence[File], how: How) -> Iterator[list[Run]]:
    """For each file. The reference is opened and loaded once."""
    with workspace() as space:
        try:
            ours = _opened(reference, how.ours, how, space)
            truths = _columns(ours, how.ours, reference.fields)
        except InputError as error:
            yield from ([_failed(reference, file, error)] for file in files)
            return
        for file in files:
            with workspace() as own_space:
                try:
                    theirs = _opened(file, how.theirs, how, own_space)
                    yield list(_runs(ours, truths, theirs, file, how))
                except InputError as error:
                    yield [_failed(reference, file, error)]


def runs_within(file: File, how: How) -> list[Run]:
    """Where the reference's file holds the runs too."""
    with workspace() as space:
        try:
            asked = _to_open(how.ours), _to_open(how.theirs)
            call = Call([file.path], *asked, how.purpose, how.explainer)
            (reading,) = readings_of(call, space)
            truths = _columns(reading, how.ours, file.fields)
            return list(_runs(reading, truths, reading, file, how))
        except InputError as error:
            return [_failed(file, file, error)]


def _failed(reference: File, file: File, error: InputError) -> Run:
    return Run(reference.fields | file.fields, file.path, None, str(error))


def _patterns(asked: Asked) -> list[Pattern]:
    return [Pattern(text, is_path=False) for text in asked.labels]


def _to_open(asked: Asked) -> Asked:
    """Columns that are named by a pattern have a header, which their wildcards help to find."""
    patterns = _patterns(asked)
    if all(pattern.is_literal for pattern in patterns):
        return asked
    wildcards = [pattern.as_wildcard() for pattern in patterns]
    finds_header = any(wildcard != "*" for wildcard in wildcards)
    header = True if asked.header is None and not finds_header else asked.header
    return replace(asked, labels=wildcards, header=header)


def _opened(file: File, asked: Asked, how: How, space: Workspace) -> Reading:
    (reading,) = opened([find(file.path, _to_open(asked), space)], how.explainer)
    return reading


def _columns(
    reading: Reading, asked: Asked, fields: Fields, taken: Sequence[str | None] = ()
) -> list[_Column]:
    """Those that the patterns match, each with its own fields and those of its file."""
    patterns, source = _patterns(asked), reading.source
    if not patterns:
        return [_Column(None, fields)]
    if found := _matching(reading, patterns, taken, has_method="method" in fields):
        return _agreeing(found, fields)
    needs_no_name = len(source.columns) == 1 or source.defines.label_column is not None
    if needs_no_name and "method" in fields and all(each.is_literal for each in patterns):
        return [_Column(None, fields)]
    raise InputError(
        f"No column of {source.name} matches {listing(quoted(each.text) for each in patterns)}. "
        f"Its columns are {listing(source.columns, most=20)}."
    )


def _matching(
    reading: Reading, patterns: Sequence[Pattern], taken: Sequence[str | None], *, has_method: bool
) -> dict[str, Fields]:
    """By each column's name, the fields that it gives."""
    # Of several plain names, each is a method's.
    names_are_methods = len(patterns) > 1 and not has_method
    found: dict[str, Fields] = {}
    for pattern in patterns:
        if not pattern.is_literal:
            for name in could_be_labels(reading, pattern.as_wildcard(), taken):
                if (matched := pattern.match(name)) is not None:
                    found.setdefault(name, matched)
        elif reading.source.has(pattern.text):
            found[pattern.text] = {"method": pattern.text} if names_are_methods else {}
    return found


def _agreeing(columns: dict[str, Fields], of_path: Fields) -> list[_Column]:
    found = [_Column(name, of_path | own) for name, own in columns.items() if agree(of_path, own)]
    if not found:
        raise InputError(
            f"Its path has {written(of_path)}, and none of the columns {listing(columns)} agrees. "
            "Put each field in only one of the patterns."
        )
    return found


def _runs(
    ours: Reading, truths: list[_Column], theirs: Reading, file: File, how: How
) -> Iterator[Run]:
    is_one_file = ours is theirs
    is_same_path = ours.source.name == theirs.source.name
    taken = [truth.name for truth in truths] if is_same_path else []
    by_truth: dict[int, list[_Column]] = {}
    every = _columns(theirs, how.theirs, file.fields, taken)
    doubts = tuple(_on_other_columns(theirs, how.theirs, taken))
    doubts += tuple(_on_unmatched_columns(theirs, how.theirs, taken))
    for column in every:
        agreeing = [at for at, truth in enumerate(truths) if agree(truth.fields, column.fields)]
        if len(agreeing) == 1:
            by_truth.setdefault(agreeing[0], []).append(column)
        elif agreeing:
            names = listing(quoted(truths[at].name) for at in agreeing)
            reason = f"{names} could each be its reference. Give both patterns the same fields."
            yield Run(column.fields, _where(file, column.name), None, reason)
        else:
            reason = f"No reference has {written(column.fields)}. Add one, or leave the run out."
            yield Run(column.fields, _where(file, column.name), None, reason, has_reference=False)
    for at, columns in by_truth.items():
        truth = truths[at]
        columns = [column._replace(fields=truth.fields | column.fields) for column in columns]
        draft = Plan(_naming(ours, [truth]), theirs, how.purpose, is_one_file)
        for run in _together_or_apart(draft, columns, file, how):
            yield _with_doubts(run, doubts)


def _on_other_columns(reading: Reading, asked: Asked, taken: Sequence[str | None]) -> Iterator[str]:
    """A bare {method} fits ids and the like too, and leaving those out is no news."""
    for pattern in _patterns(asked):
        wildcard = pattern.as_wildcard()
        if pattern.is_literal or wildcard == "*":
            continue
        known = {*could_be_labels(reading, wildcard, taken), *taken, *asked.extras.values()}
        others = [name for name in reading.source.columns if name not in known]
        if fitting := [quoted(name) for name in others if fits(name, wildcard)]:
            yield (
                f"Left out of {reading.source.name}, as ids or fractions and not labels: "
                f"{listing(fitting)}."
            )


def _on_unmatched_columns(
    reading: Reading, asked: Asked, taken: Sequence[str | None]
) -> Iterator[str]:
    """Such as a baseline's, whose name has no seed. Whoever names each column knows of the rest."""
    patterns, source = _patterns(asked), reading.source
    if all(pattern.is_literal for pattern in patterns):
        return
    known = {*taken, *asked.extras.values()}
    others = [
        name
        for at, name in enumerate(source.columns)
        if name not in known
        and at != source.defines.id_column
        and not Column(source, at).has_id_name
        and not any(fits(name, pattern.as_wildcard()) for pattern in patterns)
    ]
    if others:
        yield f"Left out the columns that no pattern matches: {listing(map(quoted, others))}."


def _with_doubts(run: Run, doubts: tuple[str, ...]) -> Run:
    if run.measures is None or not doubts:
        return run
    return run._replace(measures=run.measures._replace(doubts=run.measures.doubts + doubts))


def _naming(reading: Reading, columns: Sequence[_Column]) -> Reading:
    names = [column.name for column in columns if column.name is not None]
    if names == list(reading.asked.labels):
        return reading
    return replace(reading, asked=replace(reading.asked, labels=names))


def _together_or_apart(draft: Plan, columns: list[_Column], file: File, how: How) -> list[Run]:
    """One pass reads all the columns. If that fails, each is tried alone to find the fault."""
    try:
        return list(_scored(draft, columns, file, how))
    except InputError as error:
        if len(columns) > 1:
            return [run for each in columns for run in _together_or_apart(draft, [each], file, how)]
        return [Run(columns[0].fields, _where(file, columns[0].name), None, str(error))]


def _scored(draft: Plan, columns: list[_Column], file: File, how: How) -> Iterator[Run]:
    draft = replace(draft, predicted=_naming(draft.predicted, columns))
    (plan,) = planned([draft], how.explainer)
    count = len(plan.predicted.labels.value)
    if count != len(columns):
        columns = _as_seeds(plan, columns)
    every = points_of(plan, by_size=how.rules.weights_as == "sizes")
    for column, points in zip(columns, every, strict=True):
        measures = measures_of(count_points(points, how.rules), how.indices)
        if how.has_own_references:
            measures = measures._replace(reference=fingerprint(points))
        yield Run(column.fields, _where(file, column.name), measures)


def _as_seeds(plan: Plan, columns: list[_Column]) -> list[_Column]:
    """The reader found several labellings where one was named. Those of one array are seeds."""
    reading, (column, *others) = plan.predicted, columns
    source, places = reading.source, reading.labels.value
    is_one_array = isinstance(source, Arrays) and source.parts.issuperset(places)
    if others or not (is_one_array or reading.format.value is ROW):
        how = either("predicted_column='{method}'", "-p '{method}'")
        raise InputError(
            f"It has several columns of labels: {listing(map(source.title, places))}. Name one, or "
            f"say what their names are, as in {how}."
        )
    start = f"{column.fields['seed']}." if "seed" in column.fields else ""
    return [
        _Column(source.title(at), column.fields | {"seed": f"{start}{seed}"})
        for seed, at in enumerate(places)
    ]


def _where(file: File, column: str | None) -> str:
    return file.path if column is None else f"column {quoted(column)} of {file.path}"
