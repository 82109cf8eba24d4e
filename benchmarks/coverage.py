"""How often the intervals hold the truth, and how often the tests reject a tie, by simulation.

python -m benchmarks.coverage [nca | others | groups | difference ...]
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import ndtr

import clustscore as cs
from clustscore.counting.confusion import table_in
from clustscore.indices.catalogue import find_index
from clustscore.indices.scoring import group_scores, score, sees_mentions
from clustscore.inference.intervals import intervals_of

SIZES = (2, 3, 5, 10, 20)


def errors_spread(k, recall):
    return np.where(np.eye(k), recall, (1 - recall) / (k - 1))


def population(kind, k):
    """Each reference cluster's size in a sample, and its shares of the predicted clusters."""
    sizes, shares = np.full(k, 100), errors_spread(k, 0.8)
    if kind == "rare class":
        sizes, shares = np.append(10, np.full(k - 1, 500)), errors_spread(k, 0.97)
        shares[0] = errors_spread(k, 0.9)[0]
    elif kind == "near perfect":
        sizes, shares = np.full(k, 30), errors_spread(k, 0.985)
    elif kind == "tied":
        for first in range(0, k - 1, 2):
            shares[first : first + 2] = shares[first : first + 2].mean(axis=0)
        shares = shares if k > 2 else np.array([[0.7, 0.3], [0.7, 0.3]])
    elif kind == "near chance":
        shares = errors_spread(k, 1 / k + 0.02)
    elif kind == "at chance":
        shares = errors_spread(k, 1 / k)
    elif kind == "more clusters":
        shares = np.hstack([shares, shares]) / 2
    elif kind == "fewer clusters":
        shares = np.add.reduceat(errors_spread(k + 1, 0.8), [0, *range(2, k + 1)], axis=1)
        sizes = np.full(k + 1, 100)
    elif kind == "10 points a cluster":
        sizes = np.full(k, 10)
    elif kind == "3 points a cluster":
        sizes = np.full(k, 3)
    return sizes, shares


KINDS = (
    *("clear", "rare class", "near perfect", "tied", "near chance", "at chance"),
    *("more clusters", "fewer clusters"),
)
SMALL = ("10 points a cluster", "3 points a cluster")


def plain_nca(shares):
    return (shares[linear_sum_assignment(shares, maximize=True)].sum() - 1) / (len(shares) - 1)


def endless(kind, k):
    sizes, shares = population(kind, k)
    return cs.Confusion(np.round(shares * sizes[:, None] * 10**11))


def sample(kind, k, rng):
    return cs.Confusion(rng.multinomial(*population(kind, k)))


def outcomes(truth, samples, keys, rng, n_resamples):
    """For each index, the share of intervals that hold the truth, and their mean width.

    The indices share their draws, as in `compare`, which has no setting for how many.
    """
    indices, found = list(map(find_index, keys)), []
    true = np.array([score(index, table_in(truth)) for index in indices])
    for table in map(table_in, samples):
        estimates = {index: score(index, table) for index in indices}
        ends = intervals_of(estimates, table, 0.95, n_resamples, rng).values()
        low, high = np.transpose([(each.low, each.high) for each in ends])
        found.append([(low - 1e-8 <= true) & (true <= high + 1e-8), high - low])
    return np.mean(found, axis=0)


def coverages(kind, k, trials, keys, n_resamples=999):
    rng = np.random.default_rng([k, *kind.encode()])
    samples = (sample(kind, k, rng) for _ in range(trials))
    return outcomes(endless(kind, k), samples, keys, rng, n_resamples)


def coverage(kind, k, trials, key="nca", n_resamples=999):
    return coverages(kind, k, trials, [key], n_resamples)[:, 0]


def told(measure, keys, *where):
    """120 samples, and then 1,000 for each index that covers under 96% of those."""
    found = measure(*where, 120, keys)
    if len(close := np.flatnonzero(found[0] < 0.96)):
        found[:, close] = measure(*where, 1000, [keys[at] for at in close])
    return found


def bootstrap_width(k, trials, key="nca", n_resamples=999):
    """The plain percentile bootstrap's mean width in the clear case."""
    (sizes, shares), rng, widths = population("clear", k), np.random.default_rng(k), []
    for _ in range(trials):
        observed = rng.multinomial(sizes, shares) / sizes[:, None]
        redrawn = rng.multinomial(sizes, observed, size=(n_resamples, k))
        if key == "nca":
            scores = [plain_nca(table / sizes[:, None]) for table in redrawn]
        else:
            # Each redrawn table as a group, which scores them all at once.
            group, row, column = np.indices(redrawn.shape).reshape(3, -1)
            table = cs.Confusion.from_labels(
                row, column, groups=group, sample_weight=redrawn.ravel()
            )
            (scores,) = group_scores([find_index(key)], table_in(table)).values()
        widths.append(np.ptp(np.quantile(scores, [0.025, 0.975])))
    return np.mean(widths)


K, SIGMA = 5, 1.5
CLUSTERED = "5 groups", "10 groups", "40 groups", "skewed sizes"


def clustered_truth(kind):
    recall = 0.7 + 0.2 * ndtr(SIGMA) if kind == "skewed sizes" else 0.8
    return cs.Confusion(np.round(errors_spread(K, recall) * 10**13))


def clustered_points(kind, rng, predictions=1):
    """Groups of 500 points, in each of which a prediction's recall is Beta(12, 3); or 2,000
    points of log-normal size, of which the larger half is found more often."""
    if kind == "skewed sizes":
        sizes = rng.lognormal(0, SIGMA, 400 * K)
        options = {"sample_weight": sizes, "weights_as": "sizes"}
        recalls = np.tile(np.where(sizes > 1, 0.9, 0.7), (predictions, 1))
    else:
        groups = np.repeat(np.arange(count := int(kind.split()[0])), 100 * K)
        options, recalls = {"groups": groups}, rng.beta(12, 3, (predictions, count))[:, groups]
    reference = np.arange(recalls.shape[1]) % K
    errors = (rng.random(recalls.shape) > recalls) * rng.integers(1, K, recalls.shape)
    return reference, *((reference + errors) % K), options


def clustered_coverages(kind, trials, keys, naive=False):
    """With `naive`, the groups are ignored, and each unit of weight counts as a point."""
    rng = np.random.default_rng([*kind.encode()])

    def one():
        *labels, options = clustered_points(kind, rng)
        if naive:
            options = (
                {}
                if "groups" in options
                else {"sample_weight": np.ceil(1e3 * options["sample_weight"])}
            )
        return cs.Confusion.from_labels(*labels, **options)

    return outcomes(clustered_truth(kind), (one() for _ in range(trials)), keys, rng, 99)


def clustered_false_alarms(kind, trials, key):
    rng, alarms = np.random.default_rng([*kind.encode()]), 0
    for _ in range(trials):
        *labels, options = clustered_points(kind, rng, 2)
        alarms += (
            cs.difference(*labels, index=key, n_resamples=99, rng=rng, **options).pvalue <= 0.05
        )
    return alarms / trials


def false_alarms(kind, k, trials, key="nca", n_resamples=299):
    """How often two equally good predictions, alike on half the points, differ at 5%."""
    (sizes, shares), rng = population(kind, k), np.random.default_rng([k, *kind.encode()])
    reference, alarms = np.repeat(np.arange(len(sizes)), sizes), 0
    for _ in range(trials):
        draws = rng.random((2, len(reference), 1))
        a, other = (draws > shares.cumsum(axis=1)[reference, :-1]).sum(axis=2)
        b = np.where(rng.random(len(a)) < 0.5, a, other)
        with warnings.catch_warnings(action="ignore"):
            found = cs.difference(reference, a, b, index=key, n_resamples=n_resamples, rng=rng)
        alarms += found.pvalue <= 0.05
    return alarms / trials


def grid(pool, measure, rows, columns, arguments):
    cells = list(product(rows, columns))
    found = pool.map(measure, *zip(*(arguments(*cell) for cell in cells), strict=True))
    return dict(zip(cells, found, strict=True))


def show(corner, columns, rows):
    print(
        f"\n| {corner} | {' | '.join(map(str, columns))} |\n" + "| --- " * (len(columns) + 1) + "|"
    )
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def nca(pool):
    found = grid(pool, coverage, KINDS + SMALL, SIZES, lambda kind, k: (kind, k, 1000, "nca", 99))
    widths = [found["clear", k][1] / bootstrap_width(k, 40) for k in SIZES]
    rows = {kind: [f"{found[kind, k][0]:.1%}" for k in SIZES] for kind in KINDS + SMALL}
    rows["width ÷ bootstrap's, clear"] = [f"{ratio:.2f}" for ratio in widths]
    show("NCA", [f"k = {k}" for k in SIZES], rows)
    return max(widths) <= 1.15 and all(found[cell][0] >= 0.93 for cell in found)


FAMILIES = list(dict.fromkeys(index.family for index in cs.INDICES.values()))


def by_family(keys, found):
    """Each family's lowest coverage, with its mean width; and a line for each index under 93%."""
    held, widths = np.min(found, axis=0)[0], np.mean(found, axis=0)[1]
    families = np.array([cs.INDICES[key].family for key in keys])
    for at in np.flatnonzero(held < 0.93):
        print(f"  {keys[at]} covers {held[at]:.1%}", file=sys.stderr)
    members = [families == family for family in FAMILIES]
    return [f"{held[some].min():.1%} ({widths[some].mean():.2f})" for some in members]


def others(pool):
    """Every index at k = 3 and 10."""
    keys, kinds, ks = list(cs.INDICES), KINDS + SMALL, (3, 10)
    found = grid(pool, told, kinds, ks, lambda *at: (partial(coverages, n_resamples=99), keys, *at))
    rows = {kind: by_family(keys, [found[kind, k] for k in ks]) for kind in kinds}
    # Many scores of coreference and objects move in steps, so the bootstrap has no width to match.
    smooth = [key for key in keys if not sees_mentions(find_index(key))]
    plain = grid(pool, bootstrap_width, smooth, ks, lambda key, k: (k, 8, key))
    ours = grid(pool, coverages, ["clear"], ks, lambda kind, k: (kind, k, 16, smooth))
    ratios = {
        key: max(ours["clear", k][1, at] / plain[key, k] for k in ks)
        for at, key in enumerate(smooth)
    }
    families = [
        [ratios[key] for key in smooth if cs.INDICES[key].family == each] for each in FAMILIES
    ]
    rows["width ÷ bootstrap's, clear"] = [f"{max(some):.2f}" if some else "" for some in families]
    show("Every index", FAMILIES, rows)
    return max(ratios.values()) <= 1.25 and all(each[0].min() >= 0.93 for each in found.values())


def groups(pool, trials=400):
    # Sizes are fractions, which some indices do not take.
    keys = {
        kind: [k for k in cs.INDICES if "groups" in kind or not cs.INDICES[k].needs_counts]
        for kind in CLUSTERED
    }
    every_index = grid(
        pool, clustered_coverages, CLUSTERED, [0], lambda kind, _: (kind, 300, keys[kind])
    )
    found = grid(
        pool,
        clustered_coverages,
        CLUSTERED,
        (False, True),
        lambda kind, naive: (kind, trials, ["nca"], naive),
    )
    alarms = grid(
        pool,
        clustered_false_alarms,
        CLUSTERED,
        ("nca", "nr"),
        lambda kind, key: (kind, trials, key),
    )
    rows = {kind: by_family(keys[kind], [every_index[kind, 0]]) for kind in CLUSTERED}
    show("Groups and sizes", FAMILIES, rows)
    rows = {
        kind: [
            *("{:.1%} ({:.3f})".format(*found[kind, naive][:, 0]) for naive in (False, True)),
            *(f"{alarms[kind, key]:.1%}" for key in ("nca", "nr")),
        ]
        for kind in CLUSTERED
    }
    show("NCA", ["allowed for", "ignored", "false alarms", "those of `nr`"], rows)
    return max(alarms.values()) <= 0.07 and all(
        each[0].min() >= 0.93 for each in every_index.values()
    )


def difference(pool):
    cases = [("nca", 2), ("nca", 5), ("nca", 20), ("ari", 5)]
    found = grid(
        pool, false_alarms, KINDS, cases, lambda kind, case: (kind, case[1], 400, case[0], 99)
    )
    rows = {kind: [f"{found[kind, case]:.1%}" for case in cases] for kind in KINDS}
    show("False alarms", [f"`{key}`, k = {k}" for key, k in cases], rows)
    return max(found.values()) <= 0.07


if __name__ == "__main__":
    parts = {"nca": nca, "difference": difference, "others": others, "groups": groups}
    with ProcessPoolExecutor() as workers:
        met = [parts[name](workers) for name in sys.argv[1:] or parts]
    sys.exit(not all(met))
