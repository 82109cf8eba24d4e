"""Several labellings in one list or array, as `compare_many` and `agreement` take them."""

from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.vectors import as_array, check_no_probabilities
from clustscore.support.containers import column_names
from clustscore.support.wording import plural


class Runs(NamedTuple):
    by_name: dict[Any, Any]
    # How they were told from the points, where that was a guess.
    notes: tuple[str, ...] = ()


def is_array(values: Any) -> bool:
    """Unlike a data frame, it has no names for its columns."""
    has_shape = hasattr(values, "__array__") and hasattr(values, "shape")
    return has_shape and column_names(values) is None


def runs_in_list(runs: list[Any], n_points: int | None) -> Runs:
    if runs and all(isinstance(run, int | float | np.number) for run in runs):
        raise _only_one()
    if n_points is not None or not _may_be_points(runs):
        return Runs(dict(enumerate(runs)))
    note = (
        f"Read the list as {plural(len(runs), 'run')} of {plural(len(runs[0]), 'point')}. "
        "If it is the other way round, pass list(zip(*runs))."
    )
    return Runs(dict(enumerate(runs)), (note,))


def _may_be_points(rows: list[Any]) -> bool:
    """Whether these are rows of plain labels, and more than a row has labels."""
    if not rows or not isinstance(rows[0], list | tuple):
        return False
    return len(rows[0]) < len(rows) and all(map(np.isscalar, rows[0]))


def runs_in_array(array: Any, n_points: int | None) -> Runs:
    """The points lie along the axis of length `n_points`, or else along the longer one."""
    shape = tuple(array.shape)
    if len(shape) < 2:
        raise _only_one()
    if len(shape) > 2 or shape[0] == shape[1]:
        raise InputError(
            f"An array of shape {shape} does not show which axis counts the runs. Pass "
            "list(array) if it is the first, or list(np.moveaxis(array, -1, 0)) if it is the last."
        )
    values = as_array(array, "runs'")
    check_no_probabilities(values, "runs'")
    points_axis = shape.index(n_points if n_points in shape else max(shape))
    if points_axis == 0 and _is_one_hot(values):
        raise InputError(
            "This array has a single 1 in each row, so it could be one-hot. For its labels, pass "
            "[array.argmax(axis=1)]; if each column is a run, pass list(array.T)."
        )
    # The rows of an np.matrix would keep both axes. Other arrays keep their masks or coordinates.
    array = values if isinstance(array, np.matrix) else array
    runs = list(array.T if points_axis == 0 else array)
    note = (
        f"Read the array as {plural(len(runs), 'run')} of {plural(shape[points_axis], 'point')}. "
        f"If it is the other way round, pass list({'array' if points_axis == 0 else 'array.T'})."
    )
    return Runs(dict(enumerate(runs)), () if n_points in shape else (note,))


def _is_one_hot(values: Any) -> bool:
    if values.dtype.kind not in "biuf" or values.shape[1] < 2:
        return False
    has_one_each = np.all(np.count_nonzero(values, axis=1) == 1)
    return bool(has_one_each and np.all(values.sum(axis=1) == 1))


def _only_one() -> InputError:
    return InputError(
        "These are the labels of one run. Pass a list, a mapping or a data frame of several, or "
        "score this one with compare."
    )
