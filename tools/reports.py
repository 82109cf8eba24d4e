"""Print what results hold and show for seeded random cases, a line of JSON for each.

python -m tools.reports FIRST_SEED CASES
"""

import sys
from functools import partial

import numpy as np
from scipy.cluster.hierarchy import linkage

import clustscore as cs
from tools.markup import content
from tools.studies import Dice, Study, lines, print_answers, write_suite

# The odds of asking for a page that needs Matplotlib, which is slow.
DRAWN = 0.15


def questions(seed):
    study = Study(seed)
    yield "compare", partial(comparison, study, is_uncertain=False)
    yield "compare_many", partial(leaderboard, study, is_uncertain=False)
    if study.kind == "partitions" or study.happens(0.4):
        yield "compare with uncertainty", partial(comparison, study, is_uncertain=True)
        yield "compare_many with uncertainty", partial(leaderboard, study, is_uncertain=True)
    yield "agreement", partial(agreement, study)
    yield "score_cuts", partial(cuts, Dice([seed, 1]))
    yield "benchmark", partial(benchmark, Dice([seed, 2]))
    if seed % 25 == 0:
        yield "audit", partial(audit, Dice([seed, 3]))


def request(study, is_uncertain):
    asked = {"indices": study.indices, **study.options}
    if study.kind == "objects" and study.happens(0.4):
        asked["iou"] = study.choice(0.3, [0.6, 0.8])
    if not is_uncertain:
        return asked
    if study.indices == ["all"]:
        asked["indices"] = None
    asked["rng"] = study.choice(0, 7)
    asked["interval"] = study.happens(0.8)
    asked["chance"] = not asked["interval"] or study.happens(0.3)
    return asked


def wants_page(study):
    return "groups" not in study.options or study.happens(DRAWN)


def comparison(study, is_uncertain):
    predicted = study.predictions[study.names[0]]
    asked = request(study, is_uncertain)
    has_page = wants_page(study)
    result = cs.compare(study.reference, predicted, **asked)
    found = held(result) | shown(result, has_page)
    found["matching"] = list(result.matching.items())
    found["group_accuracy"] = list(result.group_accuracy.items())
    found["groups"] = [[name, lines(str(one))] for name, one in result.groups.items()]
    return found


def held(result):
    found = attributes(result, "reference", "predicted", "clusters", "unmatched", "objects")
    for name in ("scores", "intervals", "chance", "loss", "group_means"):
        found[name] = list(getattr(result, name).items())
    found["notes"] = result.notes
    found["to_dict"] = result.to_dict()
    return found


def leaderboard(study, is_uncertain):
    asked = request(study, is_uncertain)
    has_page = wants_page(study)
    result = cs.compare_many(study.reference, study.predictions, **asked)
    found = shown(result, has_page)
    found["order"] = list(result)
    found["behind"] = list(result.behind.items())
    found["tied"] = result.tied
    found["each"] = [held(one) for one in result.values()]
    return found


def agreement(study):
    usual = "onmi" if study.kind == "overlap" else "ari"
    key = study.indices[0] if study.indices else usual
    key = {"all": usual, "objects": "pq", "coreference": "conll"}.get(key, key)
    has_page = study.happens(DRAWN)
    result = cs.agreement(study.predictions, index=key, **study.options)
    found = attributes(result, "names", "matrix", "mean", "most_typical", "notes")
    found["to_dict"] = result.to_dict()
    return found | shown(result, has_page)


def cuts(dice):
    n = dice.choice(8, 30, 70)
    truth = dice.rng.integers(dice.choice(2, 3, 6), size=n)
    points = dice.rng.normal(truth, dice.choice(0.1, 0.6))
    tree = linkage(points[:, None], dice.choice("single", "ward", "centroid"))
    asked = {"index": dice.keys()[0], "n_clusters": dice.choice(None, 6, [2, 3, 7])}
    if dice.happens(0.2):
        asked["ignore"] = 0
    if dice.happens(0.2):
        asked["sample_weight"] = dice.rng.integers(1, 4, size=n)
    result = cs.score_cuts(truth, tree, **asked)
    return attributes(result, "n_clusters", "scores", "best") | shown(result)


def benchmark(dice):
    stored = write_suite(dice)
    methods = dice.choice(None, None, stored[:2])
    indices = dice.choice(None, dice.keys(), dice.keys())
    result = cs.benchmark(methods, suite="suite", results="results", indices=indices)
    found = attributes(result, "readings", "failures", "ranking", "correlations", "tests", "notes")
    found["to_dict"] = result.to_dict()
    return found | shown(result, dice.happens(DRAWN))


def audit(dice):
    result = cs.audit(dice.choice("rand", "fm", "purity", "nvi"))
    found = {"index": result.index, "to_dict": result.to_dict()}
    found["verdicts"] = [[name, one.holds, str(one)] for name, one in result.items()]
    return found | shown(result)


def attributes(result, *names):
    found = {}
    for name in names:
        value = getattr(result, name)
        found[name] = value.tolist() if isinstance(value, np.ndarray) else value
    return found


def shown(result, has_page=False):
    frame = result.to_pandas()
    found = {
        "text": lines(str(result)),
        "repr": lines(repr(result)),
        "notebook": lines(result._repr_html_()),
        "columns": [f"{name}: {dtype}" for name, dtype in frame.dtypes.items()],
        "records": frame.to_dict("records"),
        "polars": result.to_polars().to_dicts(),
    }
    if has_page:
        found["page"] = content(result.to_html())
    return found


if __name__ == "__main__":
    print_answers(questions, *map(int, sys.argv[1:]))
