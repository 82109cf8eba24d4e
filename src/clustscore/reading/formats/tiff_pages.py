"""Which of a TIFF's pages make its image, and in what order."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError, MissingExtraError
from clustscore.reading.sources.file import MOST_ARRAY, check_size
from clustscore.support.arrays import Array
from clustscore.support.extras import install_extra
from clustscore.support.wording import Doubt, plural

# The kinds of series that tifffile makes of pages without metadata.
_UNDESCRIBED = ("generic", "uniform")


class Pages(NamedTuple):
    pixels: Array
    # A letter for each, as tifffile names them.
    axes: str
    # The one whose tags stand for all.
    first: Any
    notes: tuple[str, ...]


def pages_of(name: str, tiff: Any) -> Pages:
    with _without_log(tiff.is_ome):
        every = tiff.series
    full = [series for series in every if not series.keyframe.is_reduced] or every
    notes: tuple[str, ...] = ()
    if len(full) < len(every):
        notes = (f"Left out the thumbnails in {name}.",)
    if full[0].kind in _UNDESCRIBED and _ends_early(tiff):
        notes += (
            Doubt(f"{name} points to a further page that is not there. It may be cut short."),
        )
    check_size(name, sum(series.nbytes for series in full), MOST_ARRAY)
    if tiff.is_ome or tiff.is_micromanager:
        _check_complete(name, full)
    images = _in_the_files_order(full)
    if len({(image.shape, image.axes) for image in images}) > 1:
        raise InputError(f"{name} holds images of different shapes. Save the labels alone.")
    parts = [_decoded(name, image) for image in images]
    if len(parts) == 1:
        return Pages(parts[0], images[0].axes, full[0].keyframe, notes)
    return Pages(np.stack(parts), f"I{images[0].axes}", full[0].keyframe, notes)


@contextmanager
def _without_log(is_quiet: bool) -> Iterator[None]:
    """tifffile says that it fills a gap in an OME set with zeros, where we refuse the set."""

    def is_shown(record: logging.LogRecord) -> bool:
        return not is_quiet

    log = logging.getLogger("tifffile")
    log.addFilter(is_shown)
    try:
        yield
    finally:
        log.removeFilter(is_shown)


def _check_complete(name: str, every: list[Any]) -> None:
    if lacking := sum(page is None for series in every for page in series):
        raise InputError(
            f"{name} describes {plural(lacking, 'plane')} that cannot be found. If it is one of a "
            "set of files, put all of them in its folder, under the names that they were given."
        )


def _in_the_files_order(every: list[Any]) -> list[Any]:
    """Where nothing says how pages belong together, tifffile groups them by how they are stored."""
    if every[0].kind not in _UNDESCRIBED or (len(every) == 1 and _are_alike(every[0])):
        return every
    pages = (page.aspage() for series in every for page in series)
    return sorted(pages, key=lambda page: page.treeindex)


def _are_alike(series: Any) -> bool:
    """tifffile takes all pages to be alike if a few of them are."""
    first, pages = series.keyframe, list(series)
    if first.is_contiguous:
        # Tags are slow to read, so one page stands for all that take as much room in the file.
        by_room = {after.offset - page.offset: page for page, after in pairwise(pages)}
        pages = list(by_room.values())
    return all(page.aspage().hash == first.hash for page in pages)


def _ends_early(tiff: Any) -> bool:
    """Each page points to the next, and the last one to nothing."""
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    return any(tiff.filehandle.read(tiff.tiff.offsetsize))


def _decoded(name: str, image: Any) -> Array:
    try:
        return np.asarray(image.asarray())
    except ValueError as error:
        if "imagecodecs" not in str(error):
            raise
        raise MissingExtraError(install_extra("images", f"Unpacking {name}")) from error
