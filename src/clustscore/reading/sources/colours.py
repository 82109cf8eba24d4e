"""Images whose labels are colours."""

import numpy as np

from clustscore import kernels
from clustscore.reading.sources.arrays import Arrays
from clustscore.support.arrays import Array

_GREY = 0x010101
_CLEAR = 0xFF000000


class Colours(Arrays):
    """One image. A label is 0xRRGGBB, with any transparency above that."""


def from_channels(channels: list[Array], alpha: Array | None) -> tuple[Array, bool]:
    """A number for each pixel, and whether it is a colour's and not a level of grey.

    Transparency counts only where it tells two labels apart, so that it shifts no other number.
    """
    bits = 8 * channels[0].itemsize
    kind = np.uint32 if bits == 8 and len(channels) + (alpha is not None) <= 4 else np.uint64
    labels = np.zeros(channels[0].shape, dtype=kind)
    for channel in channels:
        labels = labels << kind(bits) | channel.astype(kind)
    if alpha is not None and alpha.min() < alpha.max():
        clear = (2**bits - 1 - alpha).astype(kind)
        with_clear = clear << kind(bits * len(channels)) | labels
        if _distinct(with_clear) > _distinct(labels):
            labels = with_clear
    return labels, len(channels) > 1


def _distinct(labels: Array) -> int:
    return len(kernels.factorize_bytes(labels.reshape(-1))[1])


def other_numbers(number: int) -> list[int]:
    """What the same colour is called in a file of another kind: white is 255 and 0xFFFFFF."""
    if number == 0:
        return [_CLEAR]
    if number < 256:
        return [number * _GREY, number * 0x000100010001, number * 0x010101010101]
    colour = number & 0xFFFFFF if number & _CLEAR == _CLEAR else number
    if colour % _GREY == 0 and colour // _GREY < 256:
        return [colour, colour // _GREY, colour // _GREY * 0x010101010101]
    return [colour]
