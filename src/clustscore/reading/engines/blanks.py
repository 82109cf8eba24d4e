"""Which empty rows are skipped, and which are missing labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clustscore.kernels.tally import numbered
from clustscore.pairing import refusals
from clustscore.reading.sources.source import Source
from clustscore.support.arrays import Ints


class Extent(NamedTuple):
    source: Source
    size: int
    blank: Ints
    is_image: bool = False

    @property
    def filled(self) -> int:
        return self.size - len(self.blank)


def skipped_rows(files: Sequence[Extent], *, by_id: bool) -> tuple[list[Ints], tuple[str, ...]]:
    """For each file the rows to skip, and a note on them.

    By position, an empty row is a missing label if the files agree in length with it, unless all
    have it.
    """
    is_even = len({file.size for file in files}) == 1
    if is_even and not any(len(file.blank) for file in files):
        return [file.blank for file in files], ()
    if not by_id and len(files) > 1:
        everywhere = _blank_everywhere(files)
        sizes = [file.size for file in files]
        if np.count_nonzero(everywhere >= min(sizes)) == max(sizes) - min(sizes):
            skipped = [everywhere[everywhere < size] for size in sizes]
            return skipped, refusals.empty_rows(len(everywhere))
        _check_lengths(files)
    skipped = [file.blank for file in files]
    if len(files) == len(files[0].source.columns) == 1:
        # In a lone column only the blank lines at the end are not missing labels.
        blank, size = files[0].blank, files[0].size
        skipped = [blank[size - blank == np.arange(len(blank), 0, -1)]]
    return skipped, refusals.empty_rows(sum(map(len, skipped)))


def _blank_everywhere(files: Sequence[Extent]) -> Ints:
    """The rows that are blank in every file that is so long."""
    rows, _ = numbered(np.concatenate([file.blank for file in files]))
    for file in files:
        rows = rows[(rows >= file.size) | np.isin(rows, file.blank)]
    return rows


def _check_lengths(files: Sequence[Extent]) -> None:
    first, *others = files
    for other in others:
        if other.filled != first.filled and not (first.is_image or other.is_image):
            raise refusals.unequal_files(
                [first.source.name, other.source.name],
                [first.filled, other.filled],
                [first.source.defines.has_names, other.source.defines.has_names],
            )
