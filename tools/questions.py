"""Print the answers to seeded random questions, a line of JSON for each case.

python -m tools.questions FIRST_SEED CASES
"""

import json
import sys
import warnings
from dataclasses import asdict, is_dataclass

import numpy as np

import clustscore as cs


@cs.index("largest_cell", bounds=(0, 1), perfect=1)
def largest_cell(table):
    return table.to_sparse().max() / table.n


INDICES = {**cs.INDICES, "largest_cell": largest_cell}


class Case:
    """A reference, two predictions and a mix of options."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.kind = self.choice("partitions", "partitions", "mentions", "overlap", "shares")
        self.n, self.k = self.choice(3, 7, 20, 60, 400), self.choice(1, 2, 3, 5, 25)
        self.name = self.choice(int, int, "c{}".format)
        self.has_gaps = self.happens(0.25)
        self.truth = self.rng.integers(self.k, size=self.n)
        self.reference = self.labels(self.truth, is_reference=True)
        self.predicted, self.rival = (self.labels(self.noisy()) for _ in range(2))
        self.options = self.rules() | self.marks()

    def choice(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def happens(self, odds):
        return self.rng.random() < odds

    def noisy(self):
        agrees = self.rng.random(self.n) < self.choice(0.3, 0.8, 1)
        return np.where(agrees, self.truth, self.rng.integers(-1, self.k + 1, size=self.n))

    def labels(self, codes, is_reference=False):
        labels = [self.name(code) for code in codes.tolist()]
        if self.kind == "shares" and not is_reference:
            shares = self.rng.dirichlet(np.ones(self.k + 1), self.n) / 2
            shares[np.arange(self.n), codes] += 0.5
            return cs.Clustering.from_memberships(shares, ids=range(self.n))
        if self.kind == "overlap" or (self.kind == "shares" and self.happens(0.3)):
            odds = self.choice(0, 0.2)
            sets = {at: {label} for at, label in enumerate(labels)}
            for at in range(self.n):
                if self.happens(odds):
                    sets[at].add(self.name(int(self.rng.integers(self.k))))
                elif at and self.happens(0.1):
                    sets[at] = set()
            return cs.Clustering.from_memberships({at: sorted(s) for at, s in sets.items()})
        if self.has_gaps:
            labels = [None if self.happens(0.1) else label for label in labels]
        return dict(enumerate(labels))

    def rules(self):
        rules = {}
        if self.has_gaps or self.happens(0.1):
            rules["missing"] = self.choice("drop", "noise", "background")
        if self.kind == "mentions" or self.happens(0.15):
            rules["background"] = self.name(0)
        if self.happens(0.2):
            rules["ignore"] = self.choice(self.name(1), [self.name(2), self.name(1)])
        if self.happens(0.35) and self.kind != "shares":
            rules |= {"noise": self.name(-1), "noise_as": self.choice("singletons", "drop")}
        if self.happens(0.15):
            rules["pinned"] = self.choice("names", {self.name(1): self.name(2)})
        return rules

    def marks(self):
        columns, rules = {}, {}
        if self.happens(0.35):
            columns["sample_weight"] = self.rng.integers(4, size=self.n) / self.choice(1, 1, 4)
            rules["weights_as"] = self.choice("repeats", "sizes")
        if self.happens(0.6 if self.kind == "mentions" else 0.3):
            columns["groups"] = self.rng.integers(self.choice(2, 5), size=self.n)
            rules["local_labels"] = self.choice(False, True)
        if self.happens(0.15):
            columns["known"] = self.rng.random(self.n) < 0.3
        return rules | {name: dict(enumerate(x.tolist())) for name, x in columns.items()}


def questions(case):
    both, options = (case.reference, case.predicted), case.options
    seeded = {"n_resamples": 60, "rng": 0, **options}
    for key, index in INDICES.items():
        yield key, lambda index=index: index(*both, **options)
    for indices in (None, "all", "coreference", "objects"):
        yield (
            f"compare {indices}",
            lambda x=indices: report(cs.compare(*both, indices=x, **options)),
        )
    for key in ("nca", *(case.choice(*INDICES) for _ in range(4))):
        asked = {"index": key, **seeded}
        yield f"interval {key}", lambda x=asked: cs.interval(*both, **x)
        yield f"chance {key}", lambda x=asked: cs.chance(*both, **x)
        yield f"difference {key}", lambda x=asked: cs.difference(*both, case.rival, **x)
    null = {"model": case.choice("fixed_k", "any"), "fixed": case.choice("reference", "neither")}
    null["index"] = case.choice("rand", "rand_limit", "nca")
    if case.n > 7:
        yield "other models", lambda: cs.chance(*both, **null, **seeded)
    if case.n == 60 and case.kind == "partitions":
        yield "all at once", lambda: report(cs.compare(*both, interval=True, rng=0, **options))
    key = case.choice("pair_precision", "pair_recall", "pair_f1", "bcubed_f1", "bcubed_recall")
    yield "extrapolate", lambda: cs.extrapolate(*both, index=key, **options)
    yield "align", lambda: cs.align(*both, **options).tolist()
    yield "match_objects", lambda: cs.match_objects(*both, iou=[0.2, 0.5, 0.7], **options)
    yield "agreement", lambda: cs.agreement([*both, case.rival], **options).to_dict()
    yield "sum", lambda: report(cs.compare(summed(case)))
    yield "rules later", lambda: report(ruled_later(case))


def summed(case):
    sides = case.predicted, case.rival
    return sum(cs.Confusion.from_labels(case.reference, x, **case.options) for x in sides)


def ruled_later(case):
    later = ("ignore", "noise", "noise_as", "background", "pinned", "local_labels")
    first = {name: value for name, value in case.options.items() if name not in later}
    table = cs.Confusion.from_labels(case.reference, case.predicted, **first)
    return cs.compare(table, **{name: case.options[name] for name in later if name in case.options})


def report(result):
    table = result.table
    return {
        **result.to_dict(),
        "text": [" ".join(line.split()) for line in str(result).splitlines()],
        "table": [len(table.rows), len(table.columns), table.to_numpy().tolist()],
        "each group": [one.to_dict() for one in result.groups.values()],
    }


def answer(ask):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = {"value": ask()}
        except cs.InputError as error:
            found = {"refused": str(error)}
        except Exception as error:
            found = {"crashed": repr(error)}
    return found | {"warnings": sorted({str(warning.message) for warning in caught})}


def plain(value):
    return asdict(value) if is_dataclass(value) else repr(value)


if __name__ == "__main__":
    first, cases = map(int, sys.argv[1:])
    for seed in range(first, first + cases):
        answers = {name: answer(ask) for name, ask in questions(Case(seed))}
        print(json.dumps(answers, default=plain))
