"""The data sets of a benchmark: from a folder, from arrays, or built in."""

import re
import warnings
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import prod
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.suite.references import in_order_of
from clustscore.support.arrays import Array, Floats
from clustscore.support.containers import is_sparse
from clustscore.support.extras import require_extra
from clustscore.support.terms import option
from clustscore.support.wording import quoted
from clustscore.table.amounts import as_floats

NOISE = 0
_MOST_DENSE_CELLS = 2**27  # 1 GB, of which preparing the points makes a few copies
Suite = str | PathLike[str] | Mapping[str, tuple[Any, Any]] | None


@dataclass(frozen=True, eq=False)
class DataSet:
    battery: str
    name: str
    # Each reference partition by its name, with labels from 1 and 0 for noise.
    references: dict[str, Array]
    _load: Callable[[], Any]
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.battery}/{self.name}"

    @property
    def n(self) -> int:
        return len(next(iter(self.references.values())))

    def sizes(self) -> list[int]:
        """The numbers of clusters to ask a method for."""
        return sorted(set(map(n_clusters, self.references.values())))

    def points(self) -> Floats:
        points = as_floats(_dense(self._load(), self.title), f"points of {self.title}")
        if points.ndim != 2 or len(points) != self.n or not np.isfinite(points).all():
            raise InputError(
                f"{self.title} needs a row of finite numbers for each of its {self.n:,} labels, "
                f"but its points have the shape {points.shape}"
                f"{'' if np.isfinite(points).all() else ' and include NaN or infinity'}."
            )
        return points


def _dense(points: Any, title: str) -> Any:
    if not is_sparse(points):
        return points
    if prod(points.shape) > _MOST_DENSE_CELLS:
        raise InputError(
            f"The sparse points of {title} have the shape {points.shape}, which is too large to "
            "make dense, as centring them does. Reduce them first, for example with "
            "scikit-learn's TruncatedSVD(50).fit_transform(X)."
        )
    return points.toarray()


def n_clusters(reference: Array) -> int:
    return len(np.unique(reference[reference != NOISE]))


def check_name(name: object, what: str) -> str:
    """A name that is safe as a file's on every system."""
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w .,=+()@-]{0,99}(?<![ .])", name):
        raise InputError(
            f"The {what} name {quoted(name)} also names a file, so it may hold only letters, "
            "digits, spaces and _.,=+()@-, and must start with a letter or a digit."
        )
    return name


def data_sets(suite: Suite) -> list[DataSet]:
    if suite is None:
        return _built_in()
    if isinstance(suite, Mapping):
        found = [_from_arrays("custom", name, given) for name, given in suite.items()]
    elif isinstance(suite, str | PathLike):
        found = _from_folder(Path(suite))
    else:
        raise InputError("suite must be a folder, or a mapping from name to (points, labels).")
    if not found:
        raise InputError(
            f"The suite {suite} has no data sets. A folder holds BATTERY/NAME.data.gz beside "
            "BATTERY/NAME.labels0.gz."
        )
    return found


def _from_arrays(battery: str, name: str, given: Any) -> DataSet:
    if not isinstance(given, tuple | list) or len(given) < 2:
        raise InputError(f"The data set {quoted(name)} must be a pair: (points, labels).")
    check_name(name, "data set")
    points, *labellings = given
    references, notes = {}, []
    for number, labels in enumerate(labellings):
        vector, doubts = in_order_of(points, labels, name)
        found, place = vector.numbered("reference")
        if not len(found) or found[-1] is None:
            raise InputError(f"{name} has missing labels, or none. Leave those points out.")
        references[f"labels{number}"] = place + 1
        notes += doubts
    return _checked(DataSet(battery, name, references, lambda: points, tuple(notes)))


def _from_folder(folder: Path) -> list[DataSet]:
    if not folder.is_dir():
        raise InputError(
            f"There is no folder {folder}. {option('download', True)} fetches the paper's suite."
        )
    references: dict[Path, dict[str, Array]] = {}
    for path in _files(folder, "*.labels*.gz"):
        if named := re.fullmatch(r"(.+)\.(labels[0-9]+)\.gz", path.name):
            labels = _numbers(path, np.int64)
            if labels.shape[1] != 1 or labels.min() < 0 or not labels.any():
                raise InputError(f"{path} must hold one integer a line: from 1, or 0 for noise.")
            data = path.with_name(f"{named[1]}.data.gz")
            references.setdefault(data, {})[named[2]] = labels.ravel()
    for data in sorted({*_files(folder, "*.data.gz")} - {*references}):
        raise InputError(f"{data} has no reference. Add {data.name[:-8]}.labels0.gz beside it.")
    for plain in _files(folder, "*.data"):
        if plain.with_name(f"{plain.name}.gz") not in references:
            raise InputError(f"{plain} is not gzipped. Compress it and its labels, or remove it.")
    found = []
    for data, labellings in references.items():
        battery = folder.resolve().name if data.parent == folder else data.parent.name
        name, load = data.name.removesuffix(".data.gz"), partial(_numbers, data, float)
        found.append(_checked(DataSet(battery, name, labellings, load)))
    return found


def _files(folder: Path, pattern: str) -> list[Path]:
    """In the folder itself, or in a battery's."""
    return sorted([*folder.glob(pattern), *folder.glob(f"*/{pattern}")])


def _checked(data: DataSet) -> DataSet:
    if len(set(map(len, data.references.values()))) > 1:
        raise InputError(f"The references of {data.title} differ in length.")
    return data


def _numbers(path: Path, dtype: type) -> Array:
    try:
        with warnings.catch_warnings(action="error"):
            return np.loadtxt(path, dtype=dtype, ndmin=2)
    except (OSError, EOFError, ValueError, zlib.error, Warning) as error:
        raise InputError(
            f"Cannot read {path} as gzipped numbers, with spaces between them: {error}"
        ) from error


def _built_in() -> list[DataSet]:
    require_extra("benchmark", "The built-in suite")
    from sklearn import datasets as sets

    real = {
        "iris": sets.load_iris(return_X_y=True),
        "wine": sets.load_wine(return_X_y=True),
        "breast_cancer": sets.load_breast_cancer(return_X_y=True),
        # Spectral's graph falls apart on digits, and its solver takes most of a minute on them all.
        "digits_0_to_4": [part[:300] for part in sets.load_digits(n_class=5, return_X_y=True)],
    }
    corners = [[0, 0], [6, 0], [3, 5]]
    round_points, labels = sets.make_blobs(450, centers=corners, random_state=0)
    shapes = {
        "blobs": sets.make_blobs(600, centers=8, cluster_std=0.7, random_state=0),
        "rare": sets.make_blobs([500, 40, 15], centers=corners, random_state=0),
        "stretched": (round_points @ [[1, -0.6], [-0.8, 0.7]], labels),
        "moons": sets.make_moons(400, noise=0.06, random_state=0),
        "rings": sets.make_circles(400, noise=0.05, factor=0.45, random_state=0),
    }
    batteries = {"sklearn": real, "shapes": shapes}
    return [
        _from_arrays(battery, name, given)
        for battery, members in batteries.items()
        for name, given in members.items()
    ]
