"""A label image with its objects told apart: the reference's filled, the prediction's outlined."""

from math import ceil
from typing import NamedTuple

import numpy as np

from clustscore.findings.objects import Objects
from clustscore.findings.scenes import Marks, Scene, marks_of
from clustscore.support.arrays import Array
from clustscore.support.wording import printable

# A pixel gets the last of these that applies to it. A seam parts two reference objects.
SHADES = {
    "background": "#ffffff",
    "ignored": "#dddddd",
    "spurious": "#e5b9d2",
    "matched": "#b3dbf2",
    "missed": "#e69f00",
    "seam": "#ffffff",
    "outline": "#0072b2",
    "spurious outline": "#7a1f55",
}
# A smaller image is magnified, or its outlines would cover its objects.
_LEAST_SIDE = 300


class ObjectMap(NamedTuple):
    title: str
    # For each pixel, its place among `SHADES`.
    shades: Array

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        """Each kind's name, its fill and its outline."""
        outlines = {"matched": "outline", "missed": "missed", "spurious": "spurious outline"}
        if (self.shades == list(SHADES).index("ignored")).any():
            outlines["ignored"] = "ignored"
        return [(kind, SHADES[kind], SHADES[outline]) for kind, outline in outlines.items()]


def object_map(scene: Scene, objects: Objects) -> ObjectMap:
    marks = marks_of(scene, objects)
    zoom = ceil(_LEAST_SIDE / max(scene.shape))

    def image(by_run: Array) -> Array:
        pixels = np.repeat(by_run, scene.lengths).reshape(scene.shape)
        return pixels.repeat(zoom, axis=0).repeat(zoom, axis=1)

    ours, theirs, is_missed, is_spurious, is_a_match, is_void = map(image, marks)
    # Thick enough to be seen once the picture is shrunk to fit.
    width = max(1, round(max(ours.shape) / 450))
    is_outline = _edges(theirs, width)
    applies = {
        "ignored": is_void,
        "spurious": is_spurious,
        "matched": ours >= 0,
        "missed": is_missed,
        "seam": _edges(ours, 1) & ~_edges(ours >= 0, 1),
        "outline": is_outline & is_a_match,
        "spurious outline": is_outline & is_spurious,
    }
    shades = np.zeros(ours.shape, dtype=np.uint8)
    for name, pixels in applies.items():
        shades[pixels] = list(SHADES).index(name)
    return ObjectMap(_title(scene, marks, objects.threshold), shades)


def _edges(image: Array, width: int) -> Array:
    """The pixels that are this near to a different one."""
    edges = np.zeros(image.shape, dtype=bool)
    for pixels, found in ((image, edges), (image.T, edges.T)):
        differs = pixels[width:] != pixels[:-width]
        found[width:] |= differs
        found[:-width] |= differs
    return edges


def _title(scene: Scene, marks: Marks, threshold: float) -> str:
    missed = len(np.unique(marks.reference[marks.is_missed]))
    spurious = len(np.unique(marks.predicted[marks.is_spurious]))
    where = [] if scene.group is None else [printable(str(scene.group), 30)]
    if scene.slice is not None:
        where.append(f"slice {scene.slice}")
    counts = f"{missed:,} missed and {spurious:,} spurious at IoU {threshold:g}"
    return f"{', '.join(where)}: {counts}" if where else counts
