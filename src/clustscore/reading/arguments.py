"""From a function's arguments to paired points."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.clustering import Clustering, content_of, labelling_in
from clustscore.labellings.labelling import Labelling, id_array
from clustscore.labellings.shapes import indexed, is_image, labelling_of
from clustscore.labellings.vectors import Vector, as_array, encode
from clustscore.pairing.memory import pair_labellings
from clustscore.pairing.points import Points
from clustscore.support.containers import library_of, rereadable
from clustscore.table.amounts import as_floats
from clustscore.table.options import BY_POINT


def pair(sides: dict[str, Any], options: Mapping[str, Any]) -> Points:
    """The sides by name, the reference first, with the options that have an entry a point."""
    given = sides | {name: options[name] for name in BY_POINT if options.get(name) is not None}
    given = _with_one_order_of_axes(given)
    contents = {name: content_of(v) for name, v in sides.items() if isinstance(v, Clustering)}
    stored = {name: file for name, file in contents.items() if not isinstance(file, Labelling)}
    inputs: dict[str, Labelling] = {}
    if len(stored) == len(sides) > 1:
        from clustscore.reading.engines.folders import Folder, pair_folders
        from clustscore.reading.read import File, side_by_side

        folders = [each for each in stored.values() if isinstance(each, Folder)]
        if len(folders) == len(given) == 2:
            return pair_folders(*folders)
        files = {name: each for name, each in stored.items() if isinstance(each, File)}
        inputs = {} if folders else side_by_side(files)
        # Files that pair by position keep their own ids for groups or weights that have some.
        are_keyed = any(isinstance(given.get(name), Clustering | Mapping) for name in BY_POINT)
        if are_keyed and all(side.ids is None for side in inputs.values()):
            alone = {name: file.alone() for name, file in files.items()}
            inputs = alone if all(side.ids is not None for side in alone.values()) else inputs
    masks = options.get("background") is not None
    for name, values in given.items():
        if name in inputs:
            continue
        if name == "sample_weight":
            inputs[name] = _weights(values)
        elif name in stored and name != next(iter(sides)):
            inputs[name] = stored[name].as_prediction()
        elif isinstance(values, Clustering):
            inputs[name] = labelling_in(values)
        elif name in BY_POINT:
            inputs[name] = _marks(values, name)
        else:
            inputs[name] = labelling_of(values, name, masks=masks)
    return pair_labellings(inputs)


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
