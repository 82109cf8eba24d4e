"""Label images as PNG and TIFF. A palette's indices are labels, and so is each colour."""

import struct
from functools import partial
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.arrays import Arrays, as_labels, content_of
from clustscore.reading.sources.colours import Colours, from_channels
from clustscore.reading.sources.file import (
    MOST_ARRAY,
    ONLY_LABELS,
    Defines,
    File,
    as_damage,
    as_unreadable,
    check_size,
)
from clustscore.reading.sources.memory import Held
from clustscore.reading.sources.source import Content, Kind, Source
from clustscore.support.arrays import Array
from clustscore.support.extras import require_extra
from clustscore.support.terms import option
from clustscore.support.wording import Doubt

# ImageJ's writers call the first axis channels unless they are told otherwise.
_MOST_CHANNELS = 4
# The number of a tag in TIFF and Exif, and its usual value.
_ORIENTATION, _UPRIGHT = 274, 1


def _read_png(file: File) -> Source:
    require_extra("images", f"Reading {file.name}")
    from PIL.PngImagePlugin import PngImageFile

    with as_damage(file.name, PNG.title), file.path.open("rb") as content:
        depth, colours = content.read(26)[24:]
        if depth == 16 and colours:
            # Pillow keeps the upper eight bits only, which would merge labels.
            raise InputError(f"{file.name} has 16 bits a colour. Save it as grey, or as TIFF.")
        content.seek(0)
        image = PngImageFile(content)
        check_size(file.name, 4 * image.width * image.height, MOST_ARRAY)
        if getattr(image, "n_frames", 1) > 1:
            raise InputError(f"{file.name} is an animation. Save a volume as TIFF.")
        pixels = np.asarray(image)
        file = _with_orientation(file, _exif_orientation(image))
    if pixels.ndim == 2:
        return _images(file, [pixels])
    channels = list(np.moveaxis(pixels, -1, 0))
    alpha = channels.pop() if len(channels) in (2, 4) else None
    return _coloured(file, channels, alpha)


def _exif_orientation(image: Any) -> int | None:
    try:
        orientation: int | None = image.getexif().get(_ORIENTATION)
    except (SyntaxError, ValueError, struct.error):  # faulty Exif does the pixels no harm
        return None
    return orientation


def _read_tiff(file: File) -> Source:
    from clustscore.reading.formats.tiff_pages import pages_of

    require_extra("images", f"Reading {file.name}")
    from tifffile import TiffFile

    with as_damage(file.name, TIFF.title):
        tiff = TiffFile(file.path)
    with tiff, as_unreadable(file.name, TIFF.title):
        pixels, axes, page, notes = pages_of(file.name, tiff)
        file = _with_orientation(file.noting(*notes), page.tags.valueof(_ORIENTATION))
    return _by_tags(file, pixels, axes, page)


def _with_orientation(file: File, orientation: int | None) -> File:
    if orientation in (None, _UPRIGHT):
        return file
    return file.noting(
        Doubt(
            f"{file.name} has a tag that tells viewers to turn or mirror it. Its pixels were read "
            "as they are stored."
        )
    )


def _by_tags(file: File, pixels: Array, axes: str, page: Any) -> Source:
    """The axis S holds a pixel's samples, and the axis C a microscope's channels."""
    from tifffile import EXTRASAMPLE, PHOTOMETRIC

    axis = axes.find("S") if "S" in axes else axes.find("C")
    if axis < 0 or (axis == 0 and file.asked.format == "stack"):
        return _images(file, [pixels])
    channels = list(np.moveaxis(pixels, axis, 0))
    is_coloured = page.photometric not in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
    has_alpha = bool({EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA} & {*page.extrasamples})
    if is_coloured and pixels.dtype not in (np.uint8, np.uint16):
        # No colour has such numbers: tifffile tags any three or four planes so.
        return _images(file, [pixels])
    if not (is_coloured or has_alpha):
        is_volume = len(channels) > _MOST_CHANNELS or file.asked.format == "image"
        return _images(file, [pixels] if is_volume else channels)
    # tifffile tags any array as colours whose third axis from the end has three or four entries.
    if axis < pixels.ndim - 1:
        # Colours of eight bits are often stored so, and are an image as they stand.
        may_be_volume = pixels.dtype != np.uint8
        if may_be_volume and file.asked.format == "image":
            return _images(file, [pixels])
        note = _on_planes(
            file.name, len(channels), may_be_volume=may_be_volume, may_be_stack=axis == 0
        )
        file = file.noting(note)
    alpha = channels.pop() if has_alpha else None
    return _coloured(file, channels, alpha)


def _on_planes(name: str, count: int, *, may_be_volume: bool, may_be_stack: bool) -> str:
    as_volume = f"pass {option('format', 'image')}"
    if not may_be_volume:
        as_volume = "save it with grey tags (photometric='minisblack' in tifffile)"
    as_stack = f", or pass {option('format', 'stack')} for separate images" if may_be_stack else ""
    return (
        f"Read {count} planes of {name} as the colours of one, as its tags say. If each plane "
        f"holds labels, {as_volume} for one volume{as_stack}."
    )


def _coloured(file: File, channels: list[Array], alpha: Array | None) -> Source:
    if sum(channel.itemsize for channel in channels) + (0 if alpha is None else alpha.itemsize) > 8:
        raise InputError(f"{file.name} has more than 64 bits a pixel. Save the labels as grey.")
    labels, is_colour = from_channels(channels, alpha)
    source = Colours if is_colour else Arrays
    return source(file, [_held("1", labels)])


def _images(file: File, channels: list[Array]) -> Source:
    if len(channels) == 1:
        return Arrays(file, [_held("1", channels[0])])
    held = [_held(f"channel_{at}", pixels) for at, pixels in enumerate(channels, 1)]
    return Arrays(file.defining(Defines()), held)


def _held(title: str, pixels: Array) -> Held:
    labels = as_labels(pixels.astype(np.uint8) if pixels.dtype == bool else pixels)
    is_plain = labels.dtype.kind in "iu" and labels.ndim > 1
    content = Content(Kind.IMAGE) if is_plain else content_of(labels)
    # In an image file, 0s and 1s and whole floats are pixels beyond doubt.
    if content.kind is Kind.IMAGE:
        content = Content(Kind.IMAGE)
    return Held(title, partial(np.asarray, labels), None if content.what else content)


PNG = Format(
    name="png",
    title="a PNG image",
    evidence=Evidence.MAGIC,
    test=starting_with(b"\x89PNG"),
    read=_read_png,
    endings=(".png",),
    defines=ONLY_LABELS,
)
TIFF = Format(
    name="tiff",
    title="a TIFF image",
    evidence=Evidence.MAGIC,
    test=starting_with(b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    read=_read_tiff,
    endings=(".tif", ".tiff"),
    defines=ONLY_LABELS,
)
