"""Overlap, objects, coreference, reduced information and trees, beside each field's own tools."""

import tempfile
from functools import partial

import numpy as np
from scipy import sparse

import clustscore as cs
from benchmarks.harness import (
    agree,
    faster,
    growth,
    labels,
    memory,
    race,
    script_memory,
    timed,
    within,
)


def memberships(n, k, giant=False):
    """Two sides as sparse 0/1 matrices. A fifth of the nodes are in two or three communities."""
    rng, sides = np.random.default_rng(1), []
    node = np.concatenate([np.arange(n), np.arange(n // 5), np.arange(n // 10)])
    for community in labels(len(node), k):
        row, column = node, community
        if giant:
            half = np.flatnonzero((np.arange(n) % 2 == 0) ^ (rng.random(n) < 0.05))
            row, column = np.append(row, half), np.append(column, np.full(len(half), k))
        sides.append(sparse.csr_array((np.ones(len(row)), (row, column))).sign())
    return sides


def covers(*sizes, **more):
    return [cs.Clustering.from_memberships(side) for side in memberships(*sizes, **more)]


def overlap():
    import networkit

    n, k = 10**6, 50_000
    theirs, graph = [networkit.Cover(n) for _ in "ab"], networkit.Graph(n)
    for cover, side in zip(theirs, memberships(n, k), strict=True):
        cover.setUpperBound(k)
        for node, community in zip(*(at.tolist() for at in side.nonzero()), strict=True):
            cover.addToSubset(community, node)
    ours, distance = covers(n, k), networkit.community.OverlappingNMIDistance()
    times = race(lambda: cs.onmi(*ours), lambda: 1 - distance.getDissimilarity(graph, *theirs))
    yield faster("`onmi`, 10⁶ nodes in 50,000 communities", "NetworKit", *times, 1)
    whole, _ = timed(lambda: str(cs.compare(*ours)))
    yield within("The default `compare` there, printed", "our `onmi`", whole, times[0], 10)
    setup = f"from benchmarks.fields import covers; x = covers({n}, {k})"
    yield memory("The same, peak memory", script_memory(setup, "str(cs.compare(*x))")[0], 2000)


def overlap_tenfold():
    for giant in (False, True):
        small, large = (
            timed(partial(cs.compare, *covers(n, n // 20, giant=giant)), least=3)[0]
            for n in (10**6, 10**7)
        )
        work = f"`compare` with overlap, 10⁷ nodes{', half in one community' * giant}"
        yield growth(work, "ours at 10⁶", large, small)


def omega():
    from cdlib import NodeClustering, evaluation

    lists = [side.T.tolil().rows.tolist() for side in memberships(3000, 60)]
    theirs = [NodeClustering(side, None, overlap=True) for side in lists]
    ours = [cs.Clustering.from_clusters(side) for side in lists]
    times = race(lambda: cs.omega(*ours), lambda: evaluation.omega(*theirs).score)
    yield faster("`omega`, 3,000 nodes", "cdlib", *times, 300)


def boxes(side, dimensions, a_side):
    """Objects on a grid with gaps between, and a prediction that is shifted and misses some."""
    step, at = side / a_side, np.arange(side)
    cell = np.where(at % step < 0.85 * step, at // step + 1, 0).astype(np.int32)
    truth = cell
    for _ in range(dimensions - 1):
        truth = np.add.outer((cell - 1) * a_side**truth.ndim, truth) * (truth > 0)
        truth[cell == 0] = 0
    names = np.random.default_rng(0).permutation(a_side**dimensions + 1).astype(np.int32)
    names[0], names[names % 10 == 3] = 0, 0
    return truth, names[np.roll(truth, max(1, int(step / 8)), axis=-1)]


def objects():
    from stardist.matching import matching

    thresholds, images = [0.5 + at / 20 for at in range(10)], boxes(4096, 2, 100)
    times = race(
        lambda: [each.pq for each in cs.match_objects(*images, iou=thresholds)],
        lambda: [each.panoptic_quality for each in matching(*images, thresh=thresholds)],
        tolerance=1e-5,
    )
    yield faster(
        "`match_objects`, ten thresholds, 4,096² pixels, 10⁴ objects", "StarDist", *times, 50
    )


def volume():
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := f"{folder}/images.npy", boxes(512, 3, 47))
        after, before = script_memory(f"x = np.load({path!r})", "cs.match_objects(*x)")
    yield memory(
        "`match_objects`, 512³ voxels, 10⁵ objects, memory beyond the images", after - before, 500
    )


def coreference():
    from scorch import scores

    a, b = labels(300 * 60, 16)
    document = np.repeat(np.arange(300), 60)
    pairs = [
        [[set(np.flatnonzero(x == at).tolist()) for at in {*x.tolist()} - {0}] for x in both]
        for both in zip(a.reshape(300, 60), b.reshape(300, 60), strict=True)
    ]

    def ours():
        return cs.compare(
            a, b, indices="coreference", background=0, groups=document, local_labels=True
        ).group_means["ceafe_f1"]

    def peer():
        measures = scores.ceaf_e, scores.muc, scores.b_cubed, scores.ceaf_m, scores.blanc
        return np.mean([[measure(*pair)[2] for measure in measures] for pair in pairs], axis=0)[0]

    yield faster("All of coreference, 300 documents of 60 mentions", "scorch", *race(ours, peer), 3)
    inputs = labels(10**6, 10**5)
    ours, _ = timed(lambda: cs.compare(*inputs, indices="coreference", background=0))
    yield within(
        "The same, one set of 10⁶ mentions",
        "our `nca`",
        ours,
        timed(lambda: cs.nca(*inputs))[0],
        10,
    )


def reduced():
    from clustering_mi import normalized_mutual_information

    times = race(
        cs.nrmi,
        lambda a, b: normalized_mutual_information(b, a, normalization="second"),
        *labels(10**6, 1000),
        tolerance=1e-5,
    )
    yield faster("`nrmi`, n = 10⁶, k = 1,000", "clustering-mi", *times, 10)


def purity():
    n = 10**6
    reference = np.sort(labels(n, 1000)[0])
    reference = np.where(np.random.default_rng(1).random(n) < 0.8, reference, labels(n, 1000)[1])
    trees = {
        "balanced": np.arange(2 * n - 2).reshape(-1, 2),
        "chain-shaped": np.column_stack([np.append(0, np.arange(n, 2 * n - 2)), np.arange(1, n)]),
    }
    for shape, tree in trees.items():
        ours, found = timed(lambda tree=tree: cs.dendrogram_purity(reference, tree))
        # The default 3,000 cuts of the balanced tree would take minutes, and be an easier bar.
        cuts = 300 if shape == "balanced" else 3000
        peer, _ = timed(lambda t=tree, k=cuts: cs.score_cuts(reference, t, n_clusters=k))
        yield within(
            f"`dendrogram_purity`, n = 10⁶, k = 1,000, {shape}",
            f"our `score_cuts`, {cuts:,} cuts",
            ours,
            peer,
            3,
        )
    # In a chain, two points first meet when the later one joins.
    earlier = np.empty(n)
    earlier[np.argsort(reference, kind="stable")] = np.concatenate(
        list(map(np.arange, np.bincount(reference)))
    )
    agree(found, np.average((earlier + 1) / np.arange(1, n + 1), weights=earlier))


CASES = overlap, overlap_tenfold, omega, objects, volume, coreference, reduced, purity
