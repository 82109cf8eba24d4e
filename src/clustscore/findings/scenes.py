"""The label images that a page shows, kept small, as the table no longer knows where a pixel is."""

from math import ceil
from typing import NamedTuple

import numpy as np

from clustscore.findings.objects import Objects
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array, object_array
from clustscore.table.labels import Label, is_among
from clustscore.table.sides import LocalSide, Side

_MOST_SCENES = 3
_LONGEST_SIDE = 800
# A volume's slice is chosen among a few, by a rough look.
_MOST_SLICES_TRIED, _SIDE_TO_CHOOSE_BY = 12, 100


class Scene(NamedTuple):
    """Both sides' labels in one plane, as runs of pixels that are alike."""

    shape: tuple[int, ...]
    lengths: Array
    reference: Array
    predicted: Array
    # Its group, if labels are local, and its place in a volume.
    group: Label = None
    slice: int | None = None


class Marks(NamedTuple):
    """For each run of a scene."""

    # The object on each side, or -1.
    reference: Array
    predicted: Array
    is_missed: Array
    is_spurious: Array
    is_a_match: Array
    is_void: Array


def marks_of(scene: Scene, objects: Objects) -> Marks:
    table = objects.table
    groups = np.repeat(object_array([scene.group]), len(scene.lengths))
    ours = _objects_of(table.reference, objects.rows, scene.reference, groups)
    theirs = _objects_of(table.predicted, objects.columns, scene.predicted, groups)
    ignored = table.ignored.reference.labels.tolist() if table.ignored else []
    return Marks(
        reference=ours,
        predicted=theirs,
        is_missed=np.append(objects.is_missed, False)[ours],
        is_spurious=np.append(objects.is_spurious, False)[theirs],
        is_a_match=np.append(objects.is_a_match, False)[theirs],
        is_void=is_among(scene.reference, ignored),
    )


def _objects_of(side: Side, lines: Array, labels: Array, groups: Array) -> Array:
    by_line = np.full(len(side) + 1, -1)
    by_line[lines] = np.arange(len(lines))
    return np.asarray(by_line[side.lines_of(labels, groups)])


def scene_of(points: Points, ours: Array, theirs: Array, longest_side: int) -> Scene:
    """From a plane of each side's codes. Of a larger plane, every so many pixels are kept."""
    step = ceil(max(ours.shape) / longest_side)
    ours, theirs = ours[::step, ::step], theirs[::step, ::step]
    shape, ours, theirs = ours.shape, ours.ravel(), theirs.ravel()
    changes = (ours[1:] != ours[:-1]) | (theirs[1:] != theirs[:-1])
    starts = np.flatnonzero(np.append(True, changes))
    reference, predicted = points.vectors.values()
    return Scene(
        shape=shape,
        lengths=np.diff(starts, append=len(ours)),
        reference=reference._replace(codes=ours[starts]).values(),
        predicted=predicted._replace(codes=theirs[starts]).values(),
    )


def worst_scenes(points: Points, objects: Objects) -> tuple[Scene, ...]:
    """The images with the most missed and spurious objects. Nothing, if the points are none."""
    side, counts = objects.table.reference, objects.by_group
    if counts is None:
        scenes = [_worst_plane(points, objects, None)]
    else:
        assert isinstance(side, LocalSide)
        worst = np.argsort(-counts[:, 1:].sum(axis=1), kind="stable")[:_MOST_SCENES]
        scenes = [_worst_plane(points, objects, group) for group in side.groups[worst].tolist()]
    return tuple(scene for scene in scenes if scene is not None)


def _worst_plane(points: Points, objects: Objects, group: Label) -> Scene | None:
    if points.facts.points != "pixels" or (points.portions and group is None):
        return None
    image, entries = next(points.one_by_one(_first_entry(points, group)))
    if image.shape is None:
        return None
    height, width = image.shape[-2:]
    ours, theirs = (v.codes[entries].reshape(-1, height, width) for v in points.vectors.values())
    planes = np.arange(len(ours))
    if group is not None and points.groups is not None:
        corners = points.groups.take(entries).take(slice(None, None, height * width))
        planes = planes[is_among(corners.values(), [group])]
    if not len(planes):
        return None

    def scene(plane: int, longest_side: int) -> Scene:
        return scene_of(points, ours[plane], theirs[plane], longest_side)._replace(group=group)

    if len(planes) == 1:
        return scene(planes[0], _LONGEST_SIDE)
    tried = planes[:: ceil(len(planes) / _MOST_SLICES_TRIED)].tolist()
    worst = max(tried, key=lambda plane: _wrong_pixels(scene(plane, _SIDE_TO_CHOOSE_BY), objects))
    return scene(worst, _LONGEST_SIDE)._replace(slice=worst - int(planes[0]))


def _first_entry(points: Points, group: Label) -> int:
    if not points.portions or points.groups is None:
        return 0
    labels, place = points.groups.numbered("group")
    return int(is_among(labels, [group])[place].argmax())


def _wrong_pixels(scene: Scene, objects: Objects) -> int:
    marks = marks_of(scene, objects)
    return int(scene.lengths[marks.is_missed | marks.is_spurious].sum())
