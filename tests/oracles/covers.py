"""Indices of overlapping clusters, each a list of sets, from their papers."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import log

import numpy as np

from tests.oracles.partitions import best_total, over


def shares(cover, point):
    return [Fraction(point in cluster, sum(point in c for c in cover) or 1) for cluster in cover]


def matching_scores(u, v):
    """From each point's shares on either side."""
    u, v = zip(*((a, b) for a, b in zip(u, v, strict=True) if any(a)), strict=True)
    rows = [i for i in range(len(u[0])) if any(a[i] for a in u)]
    common = [
        [sum(min(a[i], b[j]) for a, b in zip(u, v, strict=True)) for j in range(len(v[0]))]
        for i in rows
    ]
    sizes = [sum(a[i] for a in u) for i in rows]
    found = best_total(
        [[cell / size for cell in row] for row, size in zip(common, sizes, strict=True)]
    )
    nca = (found - 1) / (len(rows) - 1) if len(rows) > 1 else found == 1 or None
    return {"nca": nca, "ca": found / len(rows), "acc": best_total(common) / len(u)}


def _uncertainties(ours, theirs, n):
    def h(count):
        return -count / n * log(count / n) if count else 0

    for x in ours:
        left = whole = h(len(x)) + h(n - len(x))
        for y in theirs:
            alike, unlike = h(len(x & y)) + h(n - len(x | y)), h(len(x - y)) + h(len(y - x))
            if alike >= unlike - 1e-14:
                left = min(left, alike + unlike - h(len(y)) - h(n - len(y)))
        yield whole, left


def onmi_scores(t, p, n):
    sides = [list(_uncertainties(*pair, n)) for pair in ((t, p), (p, t))]
    mutual = sum(whole - left for side in sides for whole, left in side) / 2
    explained = [np.mean([over(whole - left, whole) for whole, left in side]) for side in sides]
    largest = max(sum(whole for whole, _ in side) for side in sides)
    return {"onmi": over(mutual, largest), "onmi_lfk": np.mean(explained)}


def together(cover, x, y):
    return sum(x in cluster and y in cluster for cluster in cover)


def omega(t, p, points):
    a, b = ([together(cover, *pair) for pair in combinations(points, 2)] for cover in (t, p))
    chance = sum(times * Counter(b)[level] for level, times in Counter(a).items())
    agreeing = sum(x == y for x, y in zip(a, b, strict=True))
    return over(Fraction(len(a) * agreeing - chance), len(a) ** 2 - chance)


def average_f1(t, p):
    f1 = np.array([[Fraction(2 * len(x & y), len(x) + len(y)) for y in p] for x in t])
    return (f1.max(axis=0).mean() + f1.max(axis=1).mean()) / 2


def bcubed_scores(t, p, points):
    def share(ours):
        return np.mean(
            [
                np.mean(
                    [
                        Fraction(min(together(t, x, y), together(p, x, y)), together(ours, x, y))
                        for y in points
                        if together(ours, x, y)
                    ]
                )
                for x in points
            ]
        )

    precision, recall = share(p), share(t)
    f1 = 2 * precision * recall / (precision + recall)
    return {"bcubed_precision": precision, "bcubed_recall": recall, "bcubed_f1": f1}


def element_centric(t, p, points, alpha=0.9):
    def page_ranks(cover):
        member = np.array([[x in cluster for cluster in cover] for x in points], dtype=float)
        steps = (member / member.sum(axis=1)[:, None]) @ (member / member.sum(axis=0)).T
        return (1 - alpha) * np.linalg.inv(np.eye(len(points)) - alpha * steps)

    return 1 - np.abs(page_ranks(t) - page_ranks(p)).sum(axis=1).mean() / (2 * alpha)


def all_scores(t, p, points):
    """Those of `bcubed_scores` and `element_centric` need every point in a cluster of each side."""
    points = sorted(points)
    scores = matching_scores(*([shares(cover, x) for x in points] for cover in (t, p)))
    scores |= onmi_scores(t, p, len(points))
    scores |= {"omega": omega(t, p, points), "average_f1": average_f1(t, p)}
    if set().union(*t) == set().union(*p) == set(points):
        scores |= bcubed_scores(t, p, points) | {"element_centric": element_centric(t, p, points)}
    if Counter(map(frozenset, t)) == Counter(map(frozenset, p)):
        scores = dict.fromkeys(scores, 1)
    return {key: float(value or 0) for key, value in scores.items()}
