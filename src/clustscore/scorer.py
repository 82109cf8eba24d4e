"""An index as the `scoring` of scikit-learn's searches."""

from dataclasses import dataclass
from inspect import signature
from typing import Any, Unpack

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.catalogue import find_index
from clustscore.indices.index import Index, as_index
from clustscore.rules.options import BY_POINT, RuleOptions, Rules, rules_from
from clustscore.rules.signatures import FOR_ANY_TABLE, takes_options
from clustscore.support.containers import is_sparse
from clustscore.support.pickling import Storable


@dataclass(frozen=True)
class _Scorer(Storable):
    index: Index
    rules: Rules

    def __call__(self, estimator: Any, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        if y is None:
            raise InputError(f"Scoring by {self.index.key} needs the reference: call fit(X, y).")
        weights = None if sample_weight is None else np.asarray(sample_weight)
        if hasattr(estimator, "predict"):
            predicted = estimator.predict(X)
        else:
            predicted = _refitted(estimator, X, weights)
        value = self.index(y, np.asarray(predicted), sample_weight=weights, **self.rules._asdict())
        return value if self.index.greater_is_better else -value

    def _accept_sample_weight(self) -> bool:
        """Without metadata routing, a search asks this."""
        return True

    def get_metadata_routing(self) -> Any:
        """With it, a search hands the weights only to scorers that request them."""
        from sklearn.utils.metadata_routing import MetadataRequest

        request = MetadataRequest(owner=type(self).__name__)
        request.score.add_request(param="sample_weight", alias=True)
        return request


def _refitted(estimator: Any, X: Any, weights: Any) -> Any:
    from sklearn.base import clone
    from sklearn.utils import get_tags

    pairwise = hasattr(estimator, "__sklearn_tags__") and get_tags(estimator).input_tags.pairwise
    if pairwise and not _is_among_itself(X):
        raise InputError(
            "With precomputed distances, a scorer gets those from the test points to the "
            "training points, which cannot be clustered. Pass cv=[(every, every)], where "
            "every is np.arange(n)."
        )
    weighted = weights is not None and "sample_weight" in signature(estimator.fit).parameters
    return clone(estimator).fit_predict(X, **({"sample_weight": weights} if weighted else {}))


def _is_among_itself(distances: Any) -> bool:
    """Whether rows and columns are the same points. A graph of neighbours may be one-sided."""
    if distances.shape[0] != distances.shape[1]:
        return False
    gaps = abs(distances - distances.T)
    if is_sparse(distances):
        gaps = gaps.multiply((distances != 0).multiply(distances.T != 0))
    return bool(gaps.max() <= 1e-6 * abs(distances).max())


@takes_options(*FOR_ANY_TABLE)
def scorer(index: str | Index = "nca", **options: Unpack[RuleOptions]) -> _Scorer:
    """A `scoring` argument for `GridSearchCV`, `cross_validate` and the like.

    It scores `predict` on the test points. A clusterer without `predict` is cloned and fitted to
    the test points themselves. A distance is negated, so that greater is always better.
    """
    if "sample_weight" in options:
        raise InputError("The weights differ between folds, so pass sample_weight to fit instead.")
    for name in options.keys() & {*BY_POINT}:
        raise InputError(f"The points differ between folds, so {name} cannot apply. Leave it out.")
    return _Scorer(as_index(find_index(index)), rules_from(options))
