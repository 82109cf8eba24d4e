"""From a function's arguments to paired points."""

from collections.abc import Container, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.clustering import Clustering, content_of, labelling_in
from clustscore.labellings.labelling import Labelling, id_array
from clustscore.labellings.shapes import indexed, is_image, labelling_of
from clustscore.labellings.vectors import Vector, as_array, encode
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.points import Points
from clustscore.reading.asked import Purpose, purpose_of
from clustscore.rules.options import BY_POINT
from clustscore.support.containers import library_of, rereadable
from clustscore.table.amounts import as_floats

if TYPE_CHECKING:
    from clustscore.reading.read import ReadFile


def pair(sides: dict[str, Any], options: Mapping[str, Any], points: str = "") -> Points:
    """The sides by name, the reference first, with the options that have an entry a point.

    `points` is "pixels" or "mentions" if the indices are made for those, which helps to read files.
    """
    inputs = inputs_of(sides, options, points)
    return inputs if isinstance(inputs, Points) else pair_labellings(inputs)


def inputs_of(
    sides: dict[str, Any], options: Mapping[str, Any], points: str
) -> dict[str, Labelling] | Points:
    """The labellings that `pair` pairs. Two folders are paired as they are read."""
    given = sides | {name: options[name] for name in BY_POINT if options.get(name) is not None}
    given = _with_one_order_of_axes(given)
    read: dict[str, Labelling] | Points = {}
    if any(map(is_from_a_file, sides.values())):
        read = _read_sides(given, purpose_of(options, points))
    if isinstance(read, Points):
        return read
    masks = _are_masks(options, points)
    rest = {name: values for name, values in given.items() if name not in read}
    inputs = read | {name: _labelling(name, values, masks) for name, values in rest.items()}
    return {name: inputs[name] for name in given}


def labelling_for(name: str, values: Any, options: Mapping[str, Any], points: str) -> Labelling:
    """One side, read without a partner."""
    return _labelling(name, values, _are_masks(options, points))


def _are_masks(options: Mapping[str, Any], points: str) -> bool:
    return options.get("background") is not None or points == "pixels"


def is_from_a_file(values: Any) -> bool:
    return isinstance(values, Clustering) and not isinstance(content_of(values), Labelling)


def _read_sides(given: dict[str, Any], purpose: Purpose) -> dict[str, Labelling] | Points:
    """The sides that are files, or the points of two folders."""
    from clustscore.reading.folders import Folder, pair_folders
    from clustscore.reading.read import ReadFile

    names = [name for name in given if name not in BY_POINT]
    stored = {name: content_of(given[name]) for name in names if is_from_a_file(given[name])}
    folders = [each for each in stored.values() if isinstance(each, Folder)]
    if len(folders) == len(given) == 2:
        return pair_folders(folders[0], folders[1], purpose)
    files = {name: each for name, each in stored.items() if isinstance(each, ReadFile)}

    others = [given[name] for name in names if name not in stored]
    purpose = purpose._replace(others_ids=_ids_of(others[0]) if others else ())
    if len(files) == len(names):
        return _among_files(files, given, purpose)
    alone = _each_alone(files, names[0], purpose)
    for name, file in files.items():
        file.check_can_be_paired(alone[name])
    return alone


def _among_files(
    files: dict[str, "ReadFile"], given: dict[str, Any], purpose: Purpose
) -> dict[str, Labelling]:
    """Where every side is a file."""
    from clustscore.reading.read import beside_each_other

    reference, *others = files
    if not others:
        return _each_alone(files, reference, purpose)
    together = beside_each_other(files, purpose)
    # Files that pair by position keep their own ids for groups or weights that have some.
    are_keyed = any(isinstance(given.get(name), Clustering | Mapping) for name in BY_POINT)
    if are_keyed and all(side.ids is None for side in together.values()):
        alone = _each_alone(files, reference, purpose)
        if all(side.ids is not None for side in alone.values()):
            return alone
    return together


def _each_alone(
    files: dict[str, "ReadFile"], reference: str, purpose: Purpose
) -> dict[str, Labelling]:
    return {
        name: file.beside_labels("reference" if name == reference else "predicted", purpose)
        for name, file in files.items()
    }


def _ids_of(labels: Any) -> Container[object]:
    """As far as they can be had without a pass over the labels."""
    if isinstance(labels, Mapping):
        return labels
    if isinstance(labels, Clustering):
        ids = labelling_in(labels).typed_ids()
        return () if ids is None else ids
    index: Container[object] = labels.index if library_of(labels) == "pandas" else ()
    return index


def _labelling(name: str, values: Any, masks: bool) -> Labelling:
    if name == "sample_weight":
        return _weights(values)
    if isinstance(values, Clustering):
        return labelling_in(values)
    if name in BY_POINT:
        return _marks(values, name)
    return labelling_of(values, name, masks=masks)


def _with_one_order_of_axes(given: dict[str, Any]) -> dict[str, Any]:
    arrays = {name: v for name, v in given.items() if library_of(v) == "xarray" and v.ndim > 1}
    dims = next((array.dims for array in arrays.values()), ())
    return given | {name: v.transpose(*dims) for name, v in arrays.items() if {*v.dims} == {*dims}}


def _marks(values: Any, name: str) -> Labelling:
    """Groups and the like, which are never members."""
    if isinstance(values, Mapping):
        return Labelling(encode(list(values.values()), name), id_array(list(values)))
    if isinstance(values, str):
        raise InputError(
            f"{name} takes a value for each point, not the name {values!r}. Pass the column "
            "itself, or use Confusion.from_frame."
        )
    if is_image(values := rereadable(values)):
        pixels = as_array(values, name)
        return indexed(Labelling(encode(pixels.ravel(), name), shape=pixels.shape), values)
    return indexed(Labelling(encode(values, name)), values)


def _weights(values: Any) -> Labelling:
    if isinstance(values, Clustering):
        found = labelling_in(values)
        return found._replace(vector=Vector(as_floats(found.vector.values(), "weights")))
    keys = id_array(list(values)) if isinstance(values, Mapping) else None
    weights = as_floats(rereadable(values if keys is None else values.values()), "weights")
    if not weights.ndim:
        raise InputError(f"There must be one weight a point, but their shape is {weights.shape}.")
    shape = weights.shape if is_image(weights) else None
    return indexed(Labelling(Vector(np.ravel(weights)), keys, shape=shape), values)
