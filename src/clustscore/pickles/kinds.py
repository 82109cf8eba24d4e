"""Everything that pickles, with the way to its plain data and back.

The kinds' names and the keys of their data are in users' files. To change one, raise `VERSION` and
convert the older data. Plain data may hold other things that are listed here.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from clustscore.counting.confusion import Confusion, confusion_of, table_in
from clustscore.findings.account import Cluster, Loss
from clustscore.findings.objects import ObjectMatch
from clustscore.findings.properties.audits import Verdict
from clustscore.findings.properties.checks import Counterexample
from clustscore.findings.readings import Failure, Reading, best_readings
from clustscore.findings.scenes import Scene
from clustscore.findings.standings import Correlation, PairedTest, Standing
from clustscore.indices.index import Index, as_index, declaration_of
from clustscore.indices.known import INDICES
from clustscore.indices.users import users_index
from clustscore.inference.chance_level import Chance
from clustscore.inference.differences import Difference
from clustscore.inference.intervals import Interval
from clustscore.labellings.clustering import Clustering
from clustscore.pickles.keys import Keys, Plain
from clustscore.pickles.studies import plain_study, study_from
from clustscore.pickles.tables import clustering_from, plain_clustering, plain_table, table_from
from clustscore.results.agreements import Agreement, agreement_with
from clustscore.results.audits import Audit
from clustscore.results.benchmarks import Benchmark, study_of
from clustscore.results.comparisons import Comparison
from clustscore.results.cuts import Cuts
from clustscore.results.leaderboards import Leaderboard
from clustscore.results.levels import Levels
from clustscore.results.studies import Study
from clustscore.rules.options import Rules
from clustscore.scorer import _Scorer
from clustscore.support.records import Record
from clustscore.support.wording import Doubt, Gist

# All but the function, of an index that a user declared.
_DECLARED = Keys(
    "key",
    "title",
    "symbol",
    "formula",
    "source",
    "bounds",
    "greater_is_better",
    "perfect",
    "needs_counts",
)
_RULES = Keys(
    "ignore",
    "noise",
    "noise_as",
    "missing",
    "background",
    "pinned",
    "local_labels",
    "weights_as",
    "singletons",
)
_COMPARISON = Keys(
    "reference",
    "predicted",
    "table",
    "scores",
    "notes",
    "intervals",
    "chance",
    iou="_iou",
    folder="_folder",
)
_AGREEMENT = Keys("names", "matrix", "notes", folders="_folders")
_GIST = Keys("kind", "sentence", "figure")
_SCENE = Keys("shape", "lengths", "reference", "predicted", "group", "slice")
_CLUSTER = Keys("label", "size", "match", "recall", "precision", "lost_to")
_BENCHMARK = Keys(
    "readings",
    "failures",
    "notes",
    "study",
    methods="_methods",
    data_sets="_data_sets",
    perfect="_perfect",
    reused="_reused",
)


class Kind(NamedTuple):
    type: type
    as_plain: Callable[[Any], Any]
    from_plain: Callable[[Any], Any]


def _plain_index(index: Index) -> Plain:
    if INDICES.get(index.key) is index:
        return {"key": index.key}
    return _DECLARED.plain(index) | {"function": index._function}


def _index_from(data: Plain) -> Index:
    if "function" not in data:
        return INDICES[data["key"]]
    return users_index(data["function"], **_DECLARED.arguments(data))


def _plain_comparison(result: Comparison) -> Plain:
    return {
        **_COMPARISON.plain(result),
        "indices": list(map(as_index, result._indices)),
        "routine": sorted(result._routine),
        "gists": [(text, _GIST.plain(gist)) for text, gist in result._gists.items()],
        "scenes": list(map(_SCENE.plain, result._scenes)),
    }


def _comparison_from(data: Plain) -> Comparison:
    return Comparison(
        **_COMPARISON.arguments(data),
        _indices=tuple(map(declaration_of, data["indices"])),
        _routine=frozenset(data["routine"]),
        _gists={text: Gist(**_GIST.arguments(gist)) for text, gist in data.get("gists", ())},
        _scenes=tuple(Scene(**_SCENE.arguments(scene)) for scene in data["scenes"]),
    )


def _plain_levels(result: Levels) -> Plain:
    return {
        "boards": dict(result),
        "mixed": result.mixed,
        "pairs": result.pairs,
        "notes": result._notes_on_levels,
    }


def _levels_from(data: Plain) -> Levels:
    return Levels(data["boards"], data["mixed"], data["pairs"], data["notes"])


def _plain_agreement(result: Agreement) -> Plain:
    return _AGREEMENT.plain(result) | {"index": as_index(result._index)}


def _agreement_from(data: Plain) -> Agreement:
    index = declaration_of(data["index"])
    return agreement_with(
        data["matrix"], data["names"], index, data["notes"], data.get("folders", ())
    )


def _plain_cuts(result: Cuts) -> Plain:
    return {
        "n_clusters": result.n_clusters,
        "scores": result.scores,
        "best": result.best,
        "index": as_index(result._index),
        "k_reference": result._k_reference,
    }


def _cuts_from(data: Plain) -> Cuts:
    index = declaration_of(data["index"])
    return Cuts(data["n_clusters"], data["scores"], data["best"], index, data["k_reference"])


def _plain_audit(result: Audit) -> Plain:
    return {"index": result.index, "is_distance": result._is_distance, "verdicts": dict(result)}


def _audit_from(data: Plain) -> Audit:
    return Audit(data["index"], data["is_distance"], data["verdicts"])


def _plain_benchmark(result: Benchmark) -> Plain:
    return _BENCHMARK.plain(result) | {"indices": list(map(as_index, result._indices))}


def _benchmark_from(data: Plain) -> Benchmark:
    indices = tuple(map(declaration_of, data["indices"]))
    if "study" not in data:
        # Up to 0.3 there was one seed, so the readings are the runs.
        readings, failures = data["readings"], dict.fromkeys(data["failures"])
        runs = best_readings(readings, indices, data["methods"], data["data_sets"])
        data = data | {"study": study_of(runs, readings, failures, indices, data["notes"])}
    return Benchmark(**_BENCHMARK.arguments(data), _indices=indices)


def _plain_cluster(cluster: Cluster) -> Plain:
    return _CLUSTER.plain(cluster) | {"loss": cluster.loss}


def _cluster_from(data: Plain) -> Cluster:
    cluster = Cluster(**_CLUSTER.arguments(data))
    # A cluster of 0.1 has no loss.
    if data.get("loss"):
        vars(cluster)["loss"] = data["loss"]
    return cluster


def _record(record_type: type, *names: str) -> Kind:
    keys = Keys(*names)
    return Kind(record_type, keys.plain, lambda data: record_type(**keys.arguments(data)))


KINDS = {
    "Confusion": Kind(
        Confusion,
        lambda table: plain_table(table_in(table)),
        lambda data: confusion_of(table_from(data)),
    ),
    "Clustering": Kind(Clustering, plain_clustering, clustering_from),
    "Index": Kind(Index, _plain_index, _index_from),
    "scorer": Kind(
        _Scorer,
        lambda scorer: {"index": scorer.index, "rules": _RULES.plain(scorer.rules)},
        lambda data: _Scorer(data["index"], Rules(**_RULES.arguments(data["rules"]))),
    ),
    "Comparison": Kind(Comparison, _plain_comparison, _comparison_from),
    "Leaderboard": Kind(
        Leaderboard,
        lambda board: {"comparisons": dict(board), "behind": board._behind},
        lambda data: Leaderboard(data["comparisons"], data["behind"]),
    ),
    "Levels": Kind(Levels, _plain_levels, _levels_from),
    "Agreement": Kind(Agreement, _plain_agreement, _agreement_from),
    "Cuts": Kind(Cuts, _plain_cuts, _cuts_from),
    "Audit": Kind(Audit, _plain_audit, _audit_from),
    "Benchmark": Kind(Benchmark, _plain_benchmark, _benchmark_from),
    "Study": Kind(Study, plain_study, study_from),
    "Record": Kind(Record, dict, Record),
    "Loss": Kind(Loss, tuple, Loss._make),
    "Doubt": Kind(Doubt, str, Doubt),
    "Cluster": Kind(Cluster, _plain_cluster, _cluster_from),
    "Interval": _record(Interval, "estimate", "low", "high", "confidence_level"),
    "Chance": _record(Chance, "estimate", "expected", "standard_error", "pvalue", "adjusted"),
    "Difference": _record(Difference, "estimate", "low", "high", "pvalue", "confidence_level"),
    "ObjectMatch": _record(
        ObjectMatch,
        "iou",
        "matched",
        "missed",
        "spurious",
        "precision",
        "recall",
        "f1",
        "average_precision",
        "pq",
    ),
    "Verdict": _record(Verdict, "holds", "counterexample", "n_tables", "strict"),
    "Counterexample": _record(Counterexample, "tables", "values", "message"),
    "Reading": _record(Reading, "battery", "dataset", "labels", "k", "method", "index", "value"),
    "Failure": _record(Failure, "battery", "dataset", "k", "method", "reason"),
    "Standing": _record(
        Standing,
        "method",
        "index",
        "rank",
        "value",
        "mean",
        "lower_quartile",
        "upper_quartile",
        "covered",
    ),
    "Correlation": _record(Correlation, "index_a", "index_b", "pearson", "spearman", "kendall"),
    "PairedTest": _record(PairedTest, "index", "method_a", "method_b", "mean_difference", "pvalue"),
}


def kind_of(thing: object) -> str:
    return next(name for name, kind in KINDS.items() if isinstance(thing, kind.type))
