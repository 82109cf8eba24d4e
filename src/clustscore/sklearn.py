"""scikit-learn's supervised clustering metrics, with its signatures, values and limit cases.

Change one import to get the speed. scikit-learn itself is needed only to clone an estimator.

>>> from clustscore.sklearn import adjusted_rand_score
>>> adjusted_rand_score([0, 0, 1, 1], [1, 1, 0, 0])
1.0
"""

import sys
import warnings
from typing import Any, Literal

import numpy as np

from clustscore.counting.confusion import Confusion, confusion_of
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.labels import count_labels
from clustscore.errors import InputError
from clustscore.indices.catalogue import built_in_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.known import INDICES
from clustscore.indices.pair_counts import distinct_pairs
from clustscore.indices.scoring import score
from clustscore.scorer import _Scorer, scorer  # noqa: F401 (pickles of 0.1 look for it here)
from clustscore.support.arrays import Array
from clustscore.support.containers import fit_for_numpy
from clustscore.support.wording import check_choice, quoted
from clustscore.table.table import Table, from_dense
from clustscore.views.partitions import Partitions

__all__ = [
    "adjusted_mutual_info_score",
    "adjusted_rand_score",
    "completeness_score",
    "contingency_matrix",
    "fowlkes_mallows_score",
    "homogeneity_completeness_v_measure",
    "homogeneity_score",
    "mutual_info_score",
    "normalized_mutual_info_score",
    "pair_confusion_matrix",
    "rand_score",
    "scorer",
    "v_measure_score",
]

Average = Literal["min", "geometric", "arithmetic", "max"]

# scikit-learn scores no points at all as it scores one.
_ONE_POINT = np.ones((1, 1), dtype=np.int64)


def _vector(labels: Any, name: str, *, validate: bool = True) -> Array:
    """As scikit-learn reads labels: by position, and with fractions as names."""
    vector = np.asarray(fit_for_numpy(labels))
    if vector.ndim != 1:
        raise InputError(f"{name} must be 1D: shape is {vector.shape!r}")
    if vector.dtype.kind == "U" and isinstance(labels, list | tuple):
        if not all(isinstance(label, str) for label in labels):
            message = f"{name} mixes text with other types, and all are read as text."
            warnings.warn(message, UserWarning, stacklevel=4)
    elif vector.dtype.kind == "f":
        if validate and not np.isfinite(vector).all():
            fault = "NaN" if np.isnan(vector).any() else "infinity"
            raise InputError(f"Input {name} contains {fault}.")
        if np.any(vector != np.floor(vector)) or not np.isfinite(vector).all():
            if validate:
                message = f"Clustering metrics expects discrete values, but {name} is continuous."
                warnings.warn(message, UserWarning, stacklevel=4)
            return np.unique(vector, return_inverse=True)[1]
    return vector


def _table(labels_true: Any, labels_pred: Any, *, validate: bool = True) -> Table:
    true = _vector(labels_true, "labels_true", validate=validate)
    predicted = _vector(labels_pred, "labels_pred", validate=validate)
    if len(true) != len(predicted):
        raise InputError(
            "Found input variables with inconsistent numbers of samples: "
            f"[{len(true)}, {len(predicted)}]"
        )
    if not len(true):
        return from_dense(_ONE_POINT)
    may_be_missing = "O" in (true.dtype.kind, predicted.dtype.kind)
    table = count_labels(true, predicted, {"missing": "noise"} if may_be_missing else {})
    if table.facts.touched:
        raise InputError("Some labels are missing. Drop those points, or use clustscore.compare.")
    warn_of_doubts(table)
    return table


def _averaged(key: str, average_method: str) -> Declaration:
    check_choice("average_method", average_method, ("min", "geometric", "arithmetic", "max"))
    return built_in_index(key if average_method == "arithmetic" else f"{key}_{average_method}")


def contingency_matrix(
    labels_true: Any,
    labels_pred: Any,
    *,
    eps: float | None = None,
    sparse: bool = False,
    dtype: Any = np.int64,
) -> Any:
    """The table of counts, with a row for each true label and a column for each predicted one."""
    if eps is not None and sparse:
        raise InputError("Cannot set 'eps' when sparse=True")
    if eps is not None and not eps >= 0:
        raise InputError(f"eps must be a number from 0, not {quoted(eps)}.")
    table = confusion_of(_table(labels_true, labels_pred, validate=False))
    matrix = (table.to_sparse() if sparse else table.to_numpy()).astype(dtype, copy=False)
    matrix = matrix if len(labels_true) else matrix[:0, :0]
    if not sparse:
        return matrix if eps is None else matrix + eps
    from scipy.sparse import csr_matrix

    settings = sys.modules["sklearn"].get_config() if "sklearn" in sys.modules else {}
    return matrix if settings.get("sparse_interface") == "sparray" else csr_matrix(matrix)


def pair_confusion_matrix(labels_true: Any, labels_pred: Any) -> Array:
    """Ordered pairs of points: rows are apart and together in truth, columns in the prediction."""
    pairs = distinct_pairs(Partitions.of(_table(labels_true, labels_pred)).cells)
    cells = [[pairs.neither, pairs.predicted_only], [pairs.reference_only, pairs.both]]
    return np.array(cells, dtype=np.int64)


def rand_score(labels_true: Any, labels_pred: Any) -> float:
    """The Rand index: `rand`."""
    return score(built_in_index("rand"), _table(labels_true, labels_pred))


def adjusted_rand_score(labels_true: Any, labels_pred: Any) -> float:
    """The adjusted Rand index: `ari`."""
    return score(built_in_index("ari"), _table(labels_true, labels_pred))


def fowlkes_mallows_score(labels_true: Any, labels_pred: Any) -> float:
    """The Fowlkes–Mallows index: `fm`, but 0 where both sides are all singletons."""
    table = _table(labels_true, labels_pred)
    return score(built_in_index("fm"), table) if table.n > len(table.count) else 0.0


def mutual_info_score(labels_true: Any, labels_pred: Any, *, contingency: Any = None) -> float:
    """Mutual information in nats: `mi`. A fractional `contingency` is not truncated."""
    if contingency is not None:
        return INDICES["mi"](Confusion(contingency))
    return score(built_in_index("mi"), _table(labels_true, labels_pred))


def normalized_mutual_info_score(
    labels_true: Any, labels_pred: Any, *, average_method: Average = "arithmetic"
) -> float:
    """Normalised mutual information: `nmi`, `nmi_min`, `nmi_geometric` or `nmi_max`."""
    return score(_averaged("nmi", average_method), _table(labels_true, labels_pred))


def adjusted_mutual_info_score(
    labels_true: Any, labels_pred: Any, *, average_method: Average = "arithmetic"
) -> float:
    """Adjusted mutual information: `ami`, `ami_min`, `ami_geometric` or `ami_max`."""
    return score(_averaged("ami", average_method), _table(labels_true, labels_pred))


def homogeneity_completeness_v_measure(
    labels_true: Any, labels_pred: Any, *, beta: float = 1.0
) -> tuple[float, float, float]:
    """Homogeneity, completeness, and their harmonic mean with weight `beta` on completeness."""
    if not 0 <= beta < np.inf:
        raise InputError(f"beta must be a finite number from 0, not {quoted(beta)}.")
    table = _table(labels_true, labels_pred)
    h, c = score(built_in_index("homogeneity"), table), score(built_in_index("completeness"), table)
    denominator = beta * h + c
    return h, c, float((1 + beta) * h * c / denominator) if denominator else 0.0


def homogeneity_score(labels_true: Any, labels_pred: Any) -> float:
    """`homogeneity`: each cluster holds one class only."""
    return score(built_in_index("homogeneity"), _table(labels_true, labels_pred))


def completeness_score(labels_true: Any, labels_pred: Any) -> float:
    """`completeness`: each class lies in one cluster only."""
    return score(built_in_index("completeness"), _table(labels_true, labels_pred))


def v_measure_score(labels_true: Any, labels_pred: Any, *, beta: float = 1.0) -> float:
    """The V-measure, which with `beta=1` is `nmi`."""
    return homogeneity_completeness_v_measure(labels_true, labels_pred, beta=beta)[2]
