"""The paper's ten methods, and a user's own, as functions of (points, k)."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.findings.hierarchy.trees import cut
from clustscore.suite.datasets import check_name
from clustscore.suite.seeds import seed_parameters
from clustscore.support.arrays import Array
from clustscore.support.wording import quoted

Methods = Any
_SIZES = "n_clusters", "n_components"


def _linkage(points: Array, k: int, *, method: str) -> Array:
    from scipy.cluster.hierarchy import linkage

    # By merge order: centroid and median linkage have inversions, so no height may give k clusters.
    return cut(linkage(points, method)[:, :2].astype(np.int64), k)


def _gaussian_mixture(points: Array, k: int, *, n_init: int, random_state: int) -> Array:
    from sklearn.mixture import GaussianMixture

    # In single precision the covariances of tight clusters stop being positive definite.
    mixture = GaussianMixture(k, n_init=n_init, random_state=random_state)
    labels: Array = mixture.fit_predict(points.astype(np.float64))
    return labels


def _from_sklearn(name: str, **parameters: Any) -> Any:
    from sklearn import cluster

    return getattr(cluster, name)(**parameters)


class Classic(NamedTuple):
    stored_as: str  # its column in the public results
    make: Callable[[], Any]


CLASSICS = {
    "GaussMix": Classic("sklearn_gm", lambda: partial(_gaussian_mixture, n_init=100)),
    "Spectral": Classic(
        "sklearn_spectral_Alaplacian_G5",
        partial(_from_sklearn, "SpectralClustering", affinity="laplacian", gamma=5),
    ),
    "Birch": Classic(
        "sklearn_birch_T0.01_BF50",
        partial(_from_sklearn, "Birch", threshold=0.01, branching_factor=50),
    ),
    "KMeans": Classic("sklearn_kmeans", partial(_from_sklearn, "KMeans", n_init=10)),
    **{
        name: Classic(
            # Genie with a threshold of 1 is single linkage.
            "Genie_G1.0" if name == "Single" else f"fastcluster_{name.lower()}",
            partial(partial, _linkage, method=name.lower()),
        )
        for name in ("Ward", "Average", "Median", "Centroid", "Complete", "Single")
    },
}


def named_methods(given: Methods) -> dict[str, Any]:
    """Each method by its name: a string to look up, an estimator or a function."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        several = (
            isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "fit")
        )
        pairs = [(_name_of(method), method) for method in (given if several else [given])]
    methods: dict[str, Any] = {}
    for name, method in pairs:
        if not (isinstance(method, str) or callable(method) or hasattr(method, "fit")):
            raise InputError(
                f"{quoted(method)} is not a method. Pass a name, a scikit-learn estimator, or a "
                "function (X, k) -> labels."
            )
        if not isinstance(method, str):
            check_name(name, "method")
        # Some file systems ignore case.
        if str(name).casefold() in map(str.casefold, methods):
            raise InputError(f"Two methods are named {name}. Pass a mapping from name to method.")
        methods[str(name)] = _instance(method)
    return methods


def _name_of(method: Any) -> str:
    if isinstance(method, str):
        return method
    method = method.func if isinstance(method, partial) else method
    return str(getattr(method, "__name__", type(method).__name__)).strip("<>")


def _instance(method: Any) -> Any:
    if not isinstance(method, type):
        return method
    try:
        return method()
    except TypeError as error:
        raise InputError(f"{method.__name__} needs arguments. Pass an instance of it.") from error


def size_parameter(method: Any) -> str | None:
    """Where an estimator takes the number of clusters, as `set_params` names it."""
    if not hasattr(method, "get_params"):
        return None
    if hasattr(method, "steps"):
        name, value = method.steps[-1]
    else:
        parameters = method.get_params()
        name = next((name for name in _SIZES if name in parameters), None)
        if name is None:
            return None
        value = parameters[name]
        if value is None or isinstance(value, Real):
            return name
    inner = size_parameter(value)
    return inner and f"{name}__{inner}"


def was_sized_otherwise(method: Any) -> bool:
    """Releases up to 0.3 put k in the last step's parameter, whatever stood there."""
    if not (hasattr(method, "fit") and hasattr(method, "get_params")):
        return False
    last_step = f"{method.steps[-1][0]}__" if hasattr(method, "steps") else ""
    names = [last_step + name for name in _SIZES if last_step + name in method.get_params()]
    return size_parameter(method) != next(iter(names), None)


def fit(method: Any, points: Array, k: int, seed: int | None) -> Any:
    """An estimator is asked for k clusters if it has a parameter for that, and is seeded."""
    if not hasattr(method, "fit"):
        return method(points, k, **seed_parameters(method, seed))
    if hasattr(method, "get_params"):
        size = size_parameter(method)
        changes = {size: k} if size else {}
        method.set_params(**changes, **seed_parameters(method, seed))
    if hasattr(method, "fit_predict"):
        return method.fit_predict(points)
    method.fit(points)
    return method.labels_ if hasattr(method, "labels_") else method.predict(points)
