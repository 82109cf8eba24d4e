"""The points as every method gets them."""

from hashlib import sha256

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import Array, Floats

# The noise that breaks ties, as a share of the standard deviation of all the coordinates.
_NOISE = 1e-6
# Offsets between columns inflate that deviation. Past this share of the true spread, it matters.
_MOST_NOISE = 1e-3


def preprocessed(points: Floats, seed: int) -> Array:
    """As the paper's data were: no constant column, ties broken, centred, and scaled as a whole."""
    varying = _varying(points)
    if _has_large_offsets(varying):
        varying = varying - varying.mean(axis=0)
    noise = np.random.default_rng(seed).normal(0, _NOISE * varying.std(), varying.shape)
    varying = varying + noise
    varying -= varying.mean(axis=0)
    scaled: Array = (varying / varying.std()).astype(np.float32)
    return scaled


def checksum(points: Floats) -> str:
    """Of the points, and of any step that an earlier release did not take in preparing them."""
    digest = sha256(repr(points.shape).encode() + points.tobytes())
    if _has_large_offsets(_varying(points)):
        digest.update(b"centred first")
    return digest.hexdigest()


def _varying(points: Floats) -> Floats:
    varying = points[:, np.ptp(points, axis=0) > 0]
    if not varying.size:
        raise InputError("All the points of a data set are the same, so it cannot be clustered.")
    return varying


def _has_large_offsets(points: Floats) -> bool:
    spread = np.sqrt(points.var(axis=0).mean())
    return bool(_NOISE * points.std() > _MOST_NOISE * spread)
