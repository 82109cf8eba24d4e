"""Label images as PNG and TIFF. A palette's indices are labels, and so is each colour."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.sources.memory import (
    MOST_ARRAY,
    as_damage,
    as_labels,
    check_size,
    from_vector,
)
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array
from clustscore.support.extras import require_extra


def read_png(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    require_extra("images", f"Reading {name}")
    from PIL.PngImagePlugin import PngImageFile

    with as_damage(name, "a PNG image"), path.open("rb") as file:
        depth, colours = file.read(26)[24:]
        if depth == 16 and colours:
            # Pillow keeps the upper eight bits only, which would merge labels.
            raise InputError(f"{name} has 16 bits a colour. Save it as grey, or as TIFF.")
        file.seek(0)
        image = PngImageFile(file)
        check_size(name, 4 * image.width * image.height, MOST_ARRAY)
        if getattr(image, "n_frames", 1) > 1:
            raise InputError(f"{name} is an animation. Save a volume as TIFF.")
        pixels = np.asarray(image)
    return _image(name, _colours(pixels) if pixels.ndim == 3 else pixels, hints, space)


def read_tiff(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    require_extra("images", f"Reading {name}")
    from tifffile import PHOTOMETRIC, TiffFile

    with as_damage(name, "a TIFF image that can be read here"), TiffFile(path) as file:
        every = file.series
        check_size(name, sum(series.nbytes for series in every), MOST_ARRAY)
        if len({(series.shape, series.axes) for series in every}) > 1:
            raise InputError(f"{name} holds images of different shapes. Save the labels alone.")
        parts = [series.asarray() for series in every]
        pixels, axes = (parts[0], "") if len(parts) == 1 else (np.stack(parts), "I")
        axes, has_colours = axes + every[0].axes, every[0].keyframe.photometric == PHOTOMETRIC.RGB
    # A stack of three or four planes is often saved as colours, but is seldom meant so.
    if has_colours and axes.endswith("S") and pixels.dtype == np.uint8:
        pixels = _colours(pixels)
    return _image(name, pixels, hints, space)


def _colours(pixels: Array) -> Array:
    """0xRRGGBB, with any transparency above that. Grey is its level."""
    channels = list(np.moveaxis(pixels, -1, 0))
    clear = 255 - channels.pop() if len(channels) in (2, 4) else 0 * channels[0]
    if all(np.array_equal(channel, channels[0]) for channel in channels):
        channels = channels[:1]
    labels: Array = clear.astype(np.uint32)
    for channel in channels:
        labels = labels << 8 | channel
    return labels


def _image(name: str, pixels: Array, hints: Hints, space: Workspace) -> Source:
    labels = as_labels(name, pixels, replace(hints, masks=True))
    labels = labels.astype(np.uint8) if labels.dtype == bool else labels
    return from_vector(name, lambda: labels, hints, space)
