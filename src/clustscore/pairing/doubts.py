"""Pairings that work, but may not be what the caller meant."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from clustscore.labellings.labelling import Labelling
from clustscore.support.arrays import Array
from clustscore.support.texts import as_objects
from clustscore.support.wording import Doubt

_WIDEST_TABLE = 16


def on_thin_images(sides: list[Labelling]) -> Iterator[Doubt]:
    """One side that is known to be an image speaks for all."""
    shape = next((side.shape for side in sides), None)
    if shape is None or not all(side.may_be_table for side in sides) or not is_thin(shape):
        return
    line, last = ("column", "array[:, -1]") if shape[0] > shape[1] else ("row", "array[-1]")
    yield Doubt(
        f"The arrays of shape {shape} were read as images, so each value counts as a point. If one "
        f"{line} holds the labels, pass that, as in {last}. If they are images, pass "
        "Clustering.from_labels(array)."
    )


def is_thin(shape: tuple[int, ...]) -> bool:
    """Whether it is more like a table than an image: from 6 rows of 2, or 128 rows of 16.

    Small images are often drawn lying, so a few long rows must be longer.
    """
    width, length = min(shape), max(shape)
    if len(shape) != 2 or not 2 <= width <= _WIDEST_TABLE:
        return False
    least = 3 if shape[0] == length else 6
    return length >= width * max(least, width // 2)


def on_vertex_names(inputs: Mapping[str, Labelling], ids: Mapping[str, Array]) -> Iterator[Doubt]:
    """A graph's vertices are paired by index, but the other ids may be their names."""
    for name, side in inputs.items():
        if side.vertex_names is None:
            continue
        for other_name, other in inputs.items():
            if other.vertex_names is None:
                keys = as_objects(ids[other_name]).tolist()
                is_doubtful = _could_be_names(keys, side.vertex_names)
            else:
                keys = other.vertex_names
                is_doubtful = keys != side.vertex_names and _could_be_names(keys, side.vertex_names)
            if is_doubtful:
                yield Doubt(
                    f"The vertices of the {name} graph were paired by index, but the other ids fit "
                    f"their names too. To go by name, pass {by_name(side.vertex_names, keys)}; to "
                    "go by index, dict(enumerate(clustering.membership))."
                )


def _could_be_names(keys: list[Any], vertex_names: list[Any]) -> bool:
    names = list(map(str, vertex_names))
    indices = list(map(str, range(len(names))))
    texts = set(map(str, keys))
    n_named = len(texts.intersection(names))
    return names != indices and n_named > 0 and n_named >= len(texts.intersection(indices))


def by_name(vertex_names: list[Any], keys: Sequence[Any]) -> str:
    """The expression that gives a graph's clustering ids like these keys."""
    names = 'graph.vs["name"]'
    if isinstance(vertex_names[0], str) and not isinstance(keys[0], str):
        names = f"map(int, {names})"
    return f"dict(zip({names}, clustering.membership))"
