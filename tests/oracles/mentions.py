"""The scores of coreference and of objects, from their papers. An entity or object is a set."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from math import comb, log

from tests.oracles.partitions import best_total, over


def _muc(ours, theirs):
    covered = set().union(*theirs)
    parts = [sum(bool(x & y) for y in theirs) + len(x - covered) for x in ours]
    return sum(map(len, ours)) - sum(parts), sum(len(x) - 1 for x in ours)


def _bcubed(ours, theirs):
    return sum(Fraction(len(x & y) ** 2, len(x)) for x in ours for y in theirs), sum(map(len, ours))


def _aligned(ours, theirs, similarity):
    return best_total([[similarity(x, y) for y in theirs] for x in ours]) if ours and theirs else 0


def _ceafm(ours, theirs):
    return _aligned(ours, theirs, lambda x, y: len(x & y)), sum(map(len, ours))


def _ceafe(ours, theirs):
    return _aligned(ours, theirs, lambda x, y: Fraction(2 * len(x & y), len(x) + len(y))), len(ours)


def _lea(ours, theirs):
    def resolved(x):
        if len(x) == 1:
            return x in theirs
        return Fraction(sum(comb(len(x & y), 2) for y in theirs), comb(len(x), 2))

    return sum(len(x) * resolved(x) for x in ours), sum(map(len, ours))


def _links(entities):
    return {pair for entity in entities for pair in combinations(sorted(entity), 2)}


def _linked(ours, theirs):
    return len(_links(ours) & _links(theirs)), len(_links(ours))


def _unlinked(ours, theirs):
    a, b = (_links([set().union(*side)]) - _links(side) for side in (ours, theirs))
    return len(a & b), len(a)


def coreference_scores(documents):
    """From each document's key and response. Numerators and denominators add up."""

    def tally(measure):
        sides = [[measure(p, t) for t, p in documents], [measure(t, p) for t, p in documents]]
        (right, predicted), (found, wanted) = (
            [sum(x) for x in zip(*s, strict=True)] for s in sides
        )
        precision, recall = over(Fraction(right), predicted), over(Fraction(found), wanted)
        return (
            precision,
            recall,
            over(2 * precision * recall, precision + recall),
            wanted,
        )

    scores, parts = {}, ("precision", "recall", "f1")
    for measure in (_muc, _bcubed, _ceafe, _ceafm, _lea):
        scores |= zip((f"{measure.__name__[1:]}_{p}" for p in parts), tally(measure), strict=False)
    # As in the reference scorer, a kind of pair counts only if the key has it.
    kinds = [each for each in (tally(_linked), tally(_unlinked)) if each[3]]
    same = all(set().union(*t) == set().union(*p) for t, p in documents)
    for at, part in enumerate(parts):
        scores[f"blanc_{part}"] = over(sum(kind[at] for kind in kinds), len(kinds), same)
    scores["conll"] = (scores["muc_f1"] + scores["bcubed_f1"] + scores["ceafe_f1"]) / 3
    return {key: float(value) for key, value in scores.items()}


def objects_in(labels, background=0):
    return [{at for at, x in enumerate(labels) if x == label} for label in {*labels} - {background}]


def iou(x, y):
    return Fraction(len(x & y), len(x | y))


def matched_objects(t, p, threshold):
    """How many pairs the best matching has, and the sum of their IoUs."""
    few, many = sorted((t, p), key=len)
    choices = (
        [iou(*pair) for pair in zip(few, some, strict=True)]
        for some in permutations(many, len(few))
    )
    kept = ([x for x in choice if x >= threshold] for choice in choices)
    return max((len(choice), sum(choice)) for choice in kept)


def object_scores(reference, predicted, background=0):
    t, p = objects_in(reference, background), objects_in(predicted, background)
    half, size = Fraction(1, 2), len(t) + len(p)

    def aggregated(partners):
        unused = sum(len(y) for y in p if y not in partners)
        pairs = list(zip(t, partners, strict=True))
        return over(
            Fraction(sum(len(x & y) for x, y in pairs)), sum(len(x | y) for x, y in pairs) + unused
        )

    def best(x):
        merit = max(((iou(x, y), len(x & y)) for y in p if x & y), default=None)
        return [y for y in p if (iou(x, y), len(x & y)) == merit] or [set()]

    # A point that is background on one side only is a piece of its own there.
    pairs = [
        (a if a != background else ("own", at), b if b != background else ("own", at))
        for at, (a, b) in enumerate(zip(reference, predicted, strict=True))
        if (a, b) != (background, background)
    ]

    def left(side):
        sizes = Counter(pair[side] for pair in pairs)
        return sum(c * log(sizes[pair[side]] / c) for pair, c in Counter(pairs).items()) / len(
            pairs
        )

    scores = {
        "pq": 2 * sum(iou(x, y) for x in t for y in p if iou(x, y) > half) / size,
        "object_f1": 2 * matched_objects(t, p, half)[0] / size,
        "aji": max(map(aggregated, product(*map(best, t)))),
        "vi_split": left(0),
        "vi_merge": left(1),
    }
    return {key: float(value) for key, value in scores.items()}
