"""Write a seeded pair of labellings to text files, as common libraries write them."""

import csv
import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

from tools.vocabularies import VOCABULARIES

SEPARATORS = {".csv": ",,,,;", ".tsv": "\t", ".txt": "\t\t, "}
REFERENCE_NAMES = ("label", "truth", "entity", "cell_type", "true class")
PREDICTED_NAMES = ("cluster", "predicted", "leiden", "cluster_id")
ID_NAMES = ("id", "record_id", "barcode", "sample")
ID_PATTERNS = ("g{}", "rec-{:04}", "AAAC{}-1")
MEASUREMENTS = {
    "x": lambda dice: round(dice.gauss(0, 3), 3),
    "score": lambda dice: dice.choice((0.0, 0.25, 0.5, 1.0)),
    "count": lambda dice: dice.randrange(40),
    "source": lambda dice: dice.choice(("web", "shop", "by post")),
}
MOST_COLUMNS = 5


@dataclass(frozen=True)
class Case:
    seed: int
    about: str
    folder: Path
    files: list[str]
    flags: list[str]
    reference: list
    predicted: list


@dataclass(frozen=True)
class Style:
    writer: str
    suffix: str
    separator: str
    has_header: bool
    id_name: str


def written(seed, folder):
    """The case of that seed, with its files in the folder."""
    dice = random.Random(seed)
    kind = dice.choice(list(VOCABULARIES))
    truth, guess = partitions(dice)
    vocabulary = dice.choice(VOCABULARIES[kind])
    reference = spelled(dice, truth, vocabulary)
    predicted = guess if dice.random() < 0.6 else spelled(dice, guess, vocabulary)
    labels = {dice.choice(REFERENCE_NAMES): reference, dice.choice(PREDICTED_NAMES): predicted}
    style = drawn_style(dice)
    write = dice.choice((one_file, two_files, two_files, two_files))
    folder.mkdir(parents=True, exist_ok=True)
    ids = drawn_ids(dice, style, len(truth))
    measured = {name: [draw(dice) for _ in truth] for name, draw in MEASUREMENTS.items()}
    files, flags = write(dice, style, ids, labels, measured, folder)
    if dice.random() < 0.15:
        flags += ["--header", "both" if style.has_header else "none"]
    about = f"{kind}, {len(truth)} rows, by {style.writer}"
    return Case(seed, about, folder, files, flags, reference, predicted)


def partitions(dice):
    """The reference has a pair that is together and one that is apart, so ARI is defined."""
    n = dice.choice((dice.randint(3, 9), dice.randint(10, 80), dice.randint(10, 280)))
    are_mostly_singletons = dice.random() < 0.5
    k = int(n * dice.uniform(0.7, 0.97)) if are_mostly_singletons else dice.randint(2, 8)
    k = min(k, n - 1)
    truth = [*range(k), *dice.choices(range(k), k=n - k)]
    dice.choice((dice.shuffle, dice.shuffle, list.sort))(truth)
    guess = [dice.randrange(k + 1) if dice.random() < 0.2 else label for label in truth]
    return truth, guess


def spelled(dice, codes, vocabulary):
    names = dice.sample(vocabulary, max(codes) + 1)
    return [names[code] for code in codes]


def drawn_style(dice):
    suffix = dice.choice((".csv", ".csv", ".tsv", ".txt"))
    return Style(
        writer=dice.choice(list(WRITERS)),
        suffix=suffix,
        separator=dice.choice(SEPARATORS[suffix]),
        has_header=dice.random() < 0.65,
        id_name=dice.choice(ID_NAMES),
    )


def drawn_ids(dice, style, n):
    """A column of text or of numbers, or no column."""
    form = dice.choice(("none", "none", "text", "text", "numbers"))
    if form == "none":
        return {}
    if form == "text":
        pattern = dice.choice(ID_PATTERNS)
        return {style.id_name: [pattern.format(at) for at in range(n)]}
    first = dice.choice((0, 1, 1001))
    return {style.id_name: list(range(first, first + n))}


def one_file(dice, style, ids, labels, measured, folder):
    columns = with_measurements(dice, style, ids, labels, measured)
    file, names = saved(dice, style, columns, folder / "both")
    reference, predicted = labels
    flags = ["-r", names[reference]]
    if dice.random() < 0.7:
        flags += ["-p", names[predicted]]
    return [file], flags


def two_files(dice, style, ids, labels, measured, folder):
    reference, predicted = labels
    left = with_measurements(dice, style, ids, {reference: labels[reference]}, measured)
    right = with_measurements(dice, style, ids, {predicted: labels[predicted]}, measured)
    if ids and dice.random() < 0.5:
        right = shuffled(dice, right)
    left_file, left_names = saved(dice, style, left, folder / "truth")
    right_file, right_names = saved(dice, style, right, folder / "pred")
    flags = []
    # Among measurements, an unnamed reference is mostly refused, and rightly.
    if dice.random() < (0.8 if left.keys() & measured.keys() else 0.4):
        flags += ["-r", left_names[reference]]
    if dice.random() < 0.4:
        flags += ["-p", right_names[predicted]]
    if ids and dice.random() < 0.3:
        flags += ["--id", left_names[style.id_name]]
    return [left_file, right_file], flags


def with_measurements(dice, style, ids, labels, measured):
    room = MOST_COLUMNS - len(ids) - len(labels) - (style.writer == "pandas with row numbers")
    count = min(dice.choice((0, 0, 0, 0, 1, 2, 3)), room)
    others = dict(dice.sample(list(measured.items()), count))
    return dice.choice((ids | others | labels, ids | labels | others))


def shuffled(dice, columns):
    rows = rows_of(columns)
    dice.shuffle(rows)
    return dict(zip(columns, map(list, zip(*rows, strict=True)), strict=True))


def rows_of(columns):
    return list(zip(*columns.values(), strict=True))


def saved(dice, style, columns, stem):
    """The file's name, and what to call each column on the command line."""
    path = WRITERS[style.writer](dice, style, columns, stem.with_suffix(style.suffix))
    first = 2 if style.writer == "pandas with row numbers" else 1
    numbers = {name: str(at) for at, name in enumerate(columns, first)}
    return path.name, {name: name for name in columns} if style.has_header else numbers


def by_pandas(dice, style, columns, path):
    frame = pd.DataFrame(columns)
    has_index = style.id_name in columns and dice.random() < 0.5
    if has_index:
        frame = frame.set_index(style.id_name)
    frame.to_csv(path, sep=style.separator, header=style.has_header, index=has_index)
    return path


def by_pandas_with_row_numbers(dice, style, columns, path):
    pd.DataFrame(columns).to_csv(path, sep=style.separator, header=style.has_header)
    return path


def by_polars(dice, style, columns, path):
    frame = pl.DataFrame(columns)
    frame.write_csv(path, separator=style.separator, include_header=style.has_header)
    return path


def by_csv(dice, style, columns, path):
    header = [list(columns)] if style.has_header else []
    quoting = dice.choice((csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=style.separator, quoting=quoting)
        writer.writerows(header + rows_of(columns))
    return path


def by_savetxt(dice, style, columns, path):
    """It quotes nothing, so where a field holds the separator, only tabs keep the table whole."""
    rows = np.array(rows_of(columns), dtype=object)
    separator = style.separator
    is_list = len(columns) == 1 and style.suffix == ".txt"
    if not is_list and any(separator in str(field) for field in [*columns, *rows.flat]):
        separator, path = "\t", path.with_suffix(".tsv")
    has_text = any(isinstance(field, str) for field in rows[0])
    np.savetxt(
        path,
        rows,
        fmt="%s" if has_text else dice.choice(("%s", "%.18e")),
        delimiter=separator,
        header=separator.join(columns) if style.has_header else "",
        comments=dice.choice(("", "", "# ")),
        encoding="utf-8",
    )
    return path


WRITERS = {
    "pandas": by_pandas,
    "pandas with row numbers": by_pandas_with_row_numbers,
    "Polars": by_polars,
    "csv": by_csv,
    "savetxt": by_savetxt,
}
