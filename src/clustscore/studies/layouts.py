"""What the columns of a table of scores are. Each layout becomes a row a run."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import product

from clustscore.errors import InputError
from clustscore.indices.catalogue import USERS, find_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.known import INDICES
from clustscore.reading.sources.source import folded
from clustscore.reading.sources.tokens import MISSING_TOKENS, is_number
from clustscore.studies.columns import Columns
from clustscore.support.terms import either, option
from clustscore.support.wording import listing, no_such

FIELDS = "dataset", "method", "setting", "seed"
# What a row may have beside its fields and its scores.
EXTRAS = "k_reference", "k_predicted", "unassigned", "runs", "reported", "paired"
# Papers leave a dash where they have no figure.
EMPTY = frozenset({"", "-", "--", "–", "—", *MISSING_TOKENS})
_UNNAMED = re.compile(r"Unnamed: \d+|X|\.\.\.\d+|index")

Renames = Mapping[str, str | Sequence[str]]


def renamed(table: Columns, renames: Renames, along: str | None) -> Columns:
    """With our names, in our spelling, for the columns that have a part."""
    columns = dict(table.by_name)
    own = {}
    for ours, theirs in renames.items():
        names = [_found(table, name) for name in _several(table, ours, theirs)]
        own[ours] = _as_setting(table, names) if ours == "setting" else table.by_name[names[0]]
        for name in names:
            columns.pop(name, None)
    known = [*FIELDS, *EXTRAS, "index", "value", *filter(None, [along])]
    # Otherwise the other columns are methods, and FM stays FM.
    keys = [*INDICES, *USERS] if "method" in map(folded, [*columns, *own]) else []
    known += [name for key in keys for name in (key, f"{key}_sd")]
    spelling = {folded(name): name for name in known} | _as_pandas_aggregates(keys)
    # Of two columns that are spelt alike, the one that is spelt our way counts.
    for name in sorted(columns, key=lambda name: name not in known):
        spelt = spelling.get(folded(name), name)
        if spelt not in columns:
            columns = {spelt if each == name else each: cells for each, cells in columns.items()}
    return table._replace(by_name=columns | own)


def _as_pandas_aggregates(keys: Sequence[str]) -> dict[str, str]:
    """Our names, by those that pandas gives to an index's mean, deviation and count."""
    spelling = {}
    for key in keys:
        spelling[folded(f"{key}_mean")] = key
        spelling[folded(f"{key}_std")] = f"{key}_sd"
        spelling[folded(f"{key}_count")] = "runs"
    return spelling


def _several(table: Columns, ours: str, theirs: str | Sequence[str]) -> Sequence[str]:
    if isinstance(theirs, str):
        theirs = [theirs] if theirs in table.by_name else theirs.split(",")
    if len(theirs) != 1 and ours != "setting":
        raise InputError(f"Only setting may name several columns, and {ours} has {len(theirs)}.")
    return theirs


def _found(table: Columns, name: str) -> str:
    for same in (str, folded):
        for each in table.by_name:
            if same(each) == same(name):
                return each
    raise no_such(table.as_subject, "column", name, table.by_name)


def _as_setting(table: Columns, names: list[str]) -> list[str]:
    """As in resolution=0.5, k=10. A column that is itself named setting needs no name."""
    parts = [
        [
            cell if folded(name) == "setting" or not cell else f"{name}={cell}"
            for cell in table.by_name[name]
        ]
        for name in names
    ]
    return [", ".join(filter(None, row)) for row in zip(*parts, strict=True)]


def without_a_part(table: Columns, indices: Sequence[Declaration], along: str | None) -> list[str]:
    """The named columns that are neither fields nor scores. Without a method, all have a part."""
    if "method" not in table.by_name:
        return []
    keys = [*INDICES, *USERS, *(index.key for index in indices)]
    known = [*FIELDS, *EXTRAS, "index", "value", "", along or "", *keys, *(f"{k}_sd" for k in keys)]
    spellings = set(map(folded, known))
    return [name for name in table.by_name if folded(name) not in spellings]


def with_a_row_a_run(table: Columns, asked: Sequence[Declaration], along: str | None) -> Columns:
    size = len(next(iter(table.by_name.values()), []))
    if not size:
        raise InputError(f"{table.as_subject} has no rows.")
    table = table._replace(rows=range(1, size + 1))
    fields = [name for name in (*FIELDS, along, *EXTRAS) if name in table.by_name]
    if "method" not in table.by_name:
        return _from_methods_across(table, asked, fields)
    if {"index", "value"} <= table.by_name.keys():
        return _from_index_and_value(table, fields)
    return table


def _from_methods_across(
    table: Columns, asked: Sequence[Declaration], fields: list[str]
) -> Columns:
    columns = table.by_name
    others = [name for name in columns if name not in fields]
    others = [name for name in others if not _is_row_number(name, columns[name])]
    deviations = _deviations_among(others)
    methods, texts = _numbers_and_texts(table, others, but=deviations.values())
    if len(asked) != 1 or not methods:
        raise _no_method(table)
    by_field = {name: columns[name] for name in fields}
    if "dataset" not in fields and texts:
        by_field["dataset"] = columns[texts.pop(0)]
    # As a method, a column of numbers with one odd cell gets an error that names the cell.
    methods += [name for name in texts if name and any(map(is_number, columns[name]))]
    return _a_row_a_cell(table, by_field, methods, deviations, asked[0].key)


def _numbers_and_texts(
    table: Columns, names: list[str], *, but: Collection[str]
) -> tuple[list[str], list[str]]:
    numbers: list[str] = []
    texts: list[str] = []
    for name in names:
        if name not in but:
            kind = numbers if name and _holds_numbers(table.by_name[name]) else texts
            kind.append(name)
    return numbers, texts


def _no_method(table: Columns) -> InputError:
    how = either('columns={"method": NAME}', "--column method=NAME")
    return InputError(
        f"{table.as_subject} has no column method; its columns are "
        f"{listing(table.by_name, most=20)}. Name it with {how}. If each column of numbers is a "
        f"method, say which index they hold with one {option('indices')}."
    )


def _a_row_a_cell(
    table: Columns,
    by_field: Mapping[str, list[str]],
    methods: list[str],
    deviations: Mapping[str, str],
    key: str,
) -> Columns:
    """Each filled cell of the methods' columns becomes a row, with the fields of its own."""
    columns = table.by_name
    found: dict[str, list[str]] = {name: [] for name in (*by_field, "method", key, f"{key}_sd")}
    rows = []
    for (at, number), method in product(enumerate(table.rows), methods):
        if columns[method][at] in EMPTY:
            continue
        for name, cells in by_field.items():
            found[name].append(cells[at])
        found["method"].append(method)
        found[key].append(columns[method][at])
        found[f"{key}_sd"].append(columns[deviations[method]][at] if method in deviations else "")
        rows.append(number)
    return table._replace(by_name=found, rows=rows)


def _deviations_among(names: list[str]) -> dict[str, str]:
    """By their methods, as kmeans_std is that of kmeans."""
    pairs = [(name, name + ending) for name in names for ending in ("_sd", "_std")]
    return {method: deviation for method, deviation in pairs if deviation in names}


def _is_row_number(name: str, cells: list[str]) -> bool:
    """Under a name that pandas or R gives such a column when it reads a file again."""
    return bool(_UNNAMED.fullmatch(name)) and all(map(str.isdecimal, cells))


def _holds_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell not in EMPTY]
    return bool(filled) and all(map(is_number, filled))


def _from_index_and_value(table: Columns, fields: list[str]) -> Columns:
    columns = table.by_name
    runs: dict[tuple[str, ...], dict[str, str]] = {}
    rows = []
    each = zip(
        table.rows,
        zip(*(columns[name] for name in fields), strict=True),
        columns["index"],
        columns["value"],
        strict=True,
    )
    for number, run, index, value in each:
        if run not in runs:
            runs[run] = {}
            rows.append(number)
        key = index.lower() if index.lower().removesuffix("_sd") in INDICES else index
        if key in runs[run]:
            raise InputError(
                f"Row {number:,} of {table.name} gives a second {index} for "
                f"{listing(filter(None, run))}. Keep one, or add a column that tells them apart, "
                "such as seed."
            )
        runs[run][key] = value
    keys = dict.fromkeys(key for scores in runs.values() for key in scores)
    found = {name: [run[at] for run in runs] for at, name in enumerate(fields)}
    found |= {key: [scores.get(key, "") for scores in runs.values()] for key in keys}
    return table._replace(by_name=found, rows=rows)


def indices_in(table: Columns, first: Sequence[Declaration]) -> list[Declaration]:
    """After those, any others of ours that it has a column for."""
    others = {*INDICES, *USERS} - {index.key for index in first}
    found = [*first, *(find_index(name) for name in table.by_name if name in others)]
    if not found:
        raise InputError(
            f"No column of {table.name} is named after an index, such as nca or ari; its columns "
            f"are {listing(table.by_name, most=20)}. Name those of scores with {option('indices')}."
        )
    return found
