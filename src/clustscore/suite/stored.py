"""Clusterings in the public results layout: GROUP/BATTERY/NAME.resultK.gz, a column a method."""

import csv
import gzip
import io
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np

from clustscore.errors import InputError
from clustscore.suite.datasets import DataSet
from clustscore.suite.worker import Outcome
from clustscore.support.arrays import Array
from clustscore.support.terms import option


def result_name(group: str, data: DataSet, k: int, seed: int | None = None) -> str:
    """Later seeds lie a folder deeper, where readers of the public layout do not look."""
    deeper = f"seed{seed}/" if seed else ""
    return f"{group}/{data.battery}/{deeper}{data.name}.result{k}.gz"


def packed(method: str, labels: Array) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow([method])
    text.writelines(f"{label}\n" for label in labels.tolist())
    return gzip.compress(text.getvalue().encode(), mtime=0)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[list[str], TextIO]]:
    try:
        with gzip.open(path, "rt", encoding="utf-8-sig") as file:
            yield next(csv.reader([file.readline()]), []), file
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        raise InputError(f"Cannot read the stored result {path}: {error}") from error


def read_labels(path: Path, method: str, n: int) -> Outcome:
    with _opened(path) as (header, file):
        lines = file.read().splitlines()
    column = header.index(method)
    try:
        labels = np.loadtxt(lines or ["?"], delimiter=",", quotechar='"', usecols=column, ndmin=1)
    except ValueError:
        labels = np.full(1, np.nan)
    if not np.isfinite(labels).all() or np.any(labels % 1):
        return Outcome(None, f"its column in {path} is not all whole numbers")
    if len(labels) != n:
        return Outcome(None, f"{path} has {len(labels):,} labels for {n:,} points")
    return Outcome(labels.astype(np.int64))


def find_stored(
    folders: Sequence[Path], suite: Sequence[DataSet]
) -> dict[str, dict[tuple[str, int], Path]]:
    """For each method in these folders, the file that holds each data set's result for each k."""
    wanted = {(data.title, k) for data in suite for k in data.sizes()}
    found: dict[str, dict[tuple[str, int], Path]] = {}
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"There is no folder {folder} of stored results.")
        useful = False
        for path in sorted([*folder.glob("*/*/*.result*.gz"), *folder.glob("*/*.result*.gz")]):
            named = re.fullmatch(r"(.+)\.result([0-9]+)\.gz", path.name)
            if (
                not named
                or (task := (f"{path.parent.name}/{named[1]}", int(named[2]))) not in wanted
            ):
                continue
            useful = True
            with _opened(path) as (header, _):
                for method in header:
                    if not (other := found.setdefault(method, {}).setdefault(task, path)).samefile(
                        path
                    ):
                        raise InputError(f"Both {other} and {path} hold {method}. Rename one.")
        if not useful:
            raise InputError(
                f"{folder} holds no result for this suite, such as "
                f"{result_name('METHOD', suite[0], suite[0].sizes()[0])}. "
                f"Name its suite with {option('suite')}."
            )
    return found
