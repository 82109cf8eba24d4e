"""From scored runs and a table of scores to a checked `Study`."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.findings.rows import Row, Rows
from clustscore.findings.studies.design import Design
from clustscore.findings.studies.names import place_along, written
from clustscore.indices.catalogue import IndexChoice, find_index, find_indices
from clustscore.indices.declaration import Declaration
from clustscore.results.studies import Study
from clustscore.studies import layouts
from clustscore.studies.columns import Columns, columns_of
from clustscore.studies.fields import rows_of
from clustscore.studies.given import has_all, indices_named
from clustscore.studies.layouts import Renames
from clustscore.studies.notes import (
    do_references_differ_by_seed,
    notes_on_fields,
    notes_on_other_data_sets,
    notes_on_runs,
    notes_on_scores,
    notes_on_unused_columns,
)
from clustscore.studies.scores import column_for, rows_in
from clustscore.studies.scoring import Run
from clustscore.support.records import Record
from clustscore.support.terms import either, option
from clustscore.support.wording import listing, no_such, plural

_MOST_LISTED = 100
_NO_SCORE = "It has no score."


class Found(NamedTuple):
    """The runs that were scored, with what their source says of them."""

    runs: Sequence[Run] = ()
    notes: Sequence[str] = ()
    # The fields that belong to the data set, and the name of one that has none.
    of_data_set: Collection[str] = ()
    data_set: str = "data"
    # Whether the methods share a reference for each seed. None if the references must show it.
    has_reference_by_seed: bool | None = None
    # The files that were read.
    paths: Sequence[str] = ()


class Choices(NamedTuple):
    indices: IndexChoice | None
    scores: Any
    columns: Renames
    design: Design
    # None leaves it to the references.
    paired: bool | None
    keep_going: bool


class _Gathered(NamedTuple):
    """The rows of a study, from its runs and then from its table of scores."""

    rows: list[Row]
    # For each, in words.
    places: list[str]
    indices: list[Declaration]
    failures: list[Record]
    notes: list[str]
    # Whether the references show it.
    is_paired: bool


def assembled(found: Found, choices: Choices) -> Study:
    gathered = _of_runs(found, choices)
    if choices.scores is not None:
        gathered = _with_scores(gathered, choices, found.data_set)
    _check_distinct(gathered.rows, gathered.places, has_scores=choices.scores is not None)

    design = choices.design
    is_paired = gathered.is_paired if choices.paired is None else choices.paired
    study = Study(
        failures=gathered.failures,
        _rows=Rows.of(_along(gathered.rows, design.along)),
        _indices=tuple(gathered.indices),
        _design=design._replace(paired=is_paired),
        _notes_on_runs=tuple(gathered.notes),
        _is_paired_by_references=is_paired and choices.paired is None,
    )
    methods = study._tuned.rows.methods
    if design.against is not None and design.against not in methods:
        raise no_such("The study", "method", design.against, methods)
    return study


def _of_runs(found: Found, choices: Choices) -> _Gathered:
    along = choices.design.along
    rows = rows_of(found.runs, {*found.of_data_set, along or ""}, found.data_set)
    pairs = list(zip(rows, found.runs, strict=True))
    measured = [(row, run.measures) for row, run in pairs if run.measures is not None]
    failures = [_failure(row, run.where, run.reason) for row, run in pairs if not run.measures]
    _check_failures(failures, choices.keep_going, len(measured) if pairs else 1)

    indices, on_indices = _indices_of([row for row, _ in measured], choices.indices)
    is_paired = found.has_reference_by_seed
    if is_paired is None:
        is_paired = do_references_differ_by_seed(measured)
    notes = [*found.notes, *on_indices, *notes_on_runs(measured)]
    notes += notes_on_fields(found.of_data_set, along)
    # A file that failed may not say whose runs it held.
    places = [run.where for row, run in pairs if row.method]
    rows = [row for row in rows if row.method]
    return _Gathered(rows, places, indices, failures, notes, is_paired)


def _failure(row: Row, where: str, reason: str) -> Record:
    return Record(
        dataset=row.data_set,
        method=row.method or None,
        setting=row.setting or None,
        seed=row.seed,
        reason=reason if reason.startswith(f"{where} ") else f"{where}: {reason}",
    )


def _check_failures(failures: list[Record], keep_going: bool, others: int) -> None:
    if not failures or (keep_going and others):
        return
    each = [f"({at}) {failure.reason}" for at, failure in enumerate(failures[:_MOST_LISTED], 1)]
    if more := len(failures[_MOST_LISTED:]):
        each.append(f"And {more:,} more.")
    way_out = "Mend them" if len(failures) > 1 else "Mend it"
    if others:
        way_out += f", or pass {option('keep_going', True)} to count each as the worst run"
    raise InputError(
        f"{plural(len(failures), 'run')} cannot be scored. {way_out}. {' '.join(each)}"
    )


def _indices_of(rows: list[Row], wanted: IndexChoice | None) -> tuple[list[Declaration], list[str]]:
    """Those that every run has, and a note on any others."""
    if not rows:
        return [], []
    every = dict.fromkeys(
        key for keys in dict.fromkeys(tuple(row.scores) for row in rows) for key in keys
    )
    shared = [key for key in every if all(key in row.scores for row in rows)]
    if not shared:
        raise InputError(f"The runs have no index in common. Name one with {option('indices')}.")
    asked = {index.key: index for index in find_indices(wanted)}
    indices = [asked.get(key) or find_index(key) for key in shared]
    others = [key for key in every if key not in shared]
    if not others:
        return indices, []
    return indices, [f"Left out {', '.join(others)}, which only some of the runs have."]


def _with_scores(runs: _Gathered, choices: Choices, data_set: str) -> _Gathered:
    """`data_set` is for a row that names none, unless the runs have just one."""
    along = choices.design.along
    asked = [] if choices.indices is None else indices_named(choices.indices)
    given = layouts.renamed(columns_of(choices.scores), choices.columns, along)
    table = layouts.with_a_row_a_run(given, asked, along)
    indices = runs.indices or _indices_in(table, asked, choices.indices)
    _check_columns(table, indices, is_beside_runs=bool(runs.rows))

    data_sets = list(dict.fromkeys(row.data_set for row in runs.rows))
    data_set = data_sets[0] if len(data_sets) == 1 else data_set
    scored = rows_in(table, indices, along, data_set=data_set, is_beside_runs=bool(runs.rows))
    rows = runs.rows + scored.rows
    if not rows:
        keys = listing(index.key for index in indices)
        raise InputError(f"No row of {table.name} has a score for {keys}. Name another index.")
    both = zip(scored.rows, scored.places, strict=True)
    empty = [_failure(row, place, _NO_SCORE) for row, place in both if not row.scores]
    _check_failures(empty, choices.keep_going, len(rows) - len(empty))

    notes = [
        *runs.notes,
        *notes_on_scores(scored.rows, table.by_name["method"], indices),
        *notes_on_unused_columns(given.name, layouts.without_a_part(given, indices, along)),
        *notes_on_other_data_sets(scored.rows, data_sets),
    ]
    return _Gathered(
        rows=rows,
        places=runs.places + scored.places,
        indices=indices,
        failures=runs.failures + empty,
        notes=notes,
        is_paired=runs.is_paired or scored.is_paired,
    )


def _indices_in(
    table: Columns, asked: list[Declaration], wanted: IndexChoice | None
) -> list[Declaration]:
    return asked if asked and not has_all(wanted) else layouts.indices_in(table, asked)


def _check_columns(table: Columns, indices: list[Declaration], *, is_beside_runs: bool) -> None:
    """Beside runs, a paper need not report every index."""
    lacking = [index.key for index in indices if column_for(table, index.key) is None]
    if lacking and (not is_beside_runs or len(lacking) == len(indices)):
        raise no_such(table.as_subject, "column", lacking[0], table.by_name)


def _check_distinct(rows: list[Row], places: list[str], *, has_scores: bool) -> None:
    first: dict[tuple[object, ...], int] = {}
    reported = {_cell(row): at for at, row in enumerate(rows) if row.is_reported}
    for at, row in enumerate(rows):
        earlier = first.setdefault((*_cell(row), row.seed), at)
        if earlier != at:
            raise _twice(row, places[earlier], places[at], has_scores=has_scores)
        # A reported row stands for all of its cell's runs.
        if (other := reported.get(_cell(row), at)) != at and not row.is_reported:
            raise InputError(
                f"{row.method} on {row.data_set} is reported in {places[other]}, and also has "
                f"{places[at]}. Give the reported method another name, or remove that row."
            )
        if other != at:
            raise _twice(row, places[at], places[other], has_scores=has_scores)


def _cell(row: Row) -> tuple[str, str, str]:
    return row.data_set, row.method, row.setting


def _twice(row: Row, first: str, second: str, *, has_scores: bool) -> InputError:
    fields = {
        "dataset": row.data_set,
        "method": row.method,
        "setting": row.setting,
        "seed": row.seed,
    }
    named = written({name: value for name, value in fields.items() if value not in (None, "")})
    way_out = "Give them a field that tells them apart, such as seed, or remove one."
    if has_scores:
        how = either('columns={"setting": NAME}', "--column setting=NAME")
        way_out += f" If another column tells them apart, name it with {how}."
    return InputError(f"Both {first} and {second} have {named}. {way_out}")


def _along(rows: list[Row], field: str | None) -> list[Row]:
    """In the order of that field's values."""
    if field is None:
        return rows
    places = {name: place_along(name, field) for name in {row.data_set: None for row in rows}}
    return sorted(rows, key=lambda row: places[row.data_set])
