"""A linkage as a checked tree, and its leaves' labels."""

from typing import Any

import numpy as np

from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.labellings.clustering import Clustering, as_clustering, labelling_in
from clustscore.labellings.labelling import Labelling
from clustscore.labellings.shapes import labelling_of
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, rules_from
from clustscore.support.arrays import Array
from clustscore.table.amounts import as_floats
from clustscore.table.groups import flat
from clustscore.table.table import Table


def merges_of(linkage: Any) -> Array:
    """The two nodes that each step joins. Leaves are 0 to n − 1, and step i makes node n + i."""
    if hasattr(linkage, "fit"):
        linkage = _children_of(linkage)
    matrix = as_floats(linkage, "linkage's entries")
    if matrix.ndim != 2 or matrix.shape[1] not in (2, 4):
        raise InputError(
            f"A linkage has n − 1 rows of 4 columns, but this has the shape {matrix.shape}. "
            "Pass the result of scipy.cluster.hierarchy.linkage."
        )
    nodes, steps = matrix[:, :2], np.arange(len(matrix))[:, None]
    each_once = np.array_equal(np.sort(nodes, axis=None), np.arange(2 * len(matrix)))
    if not each_once or np.any(nodes > len(matrix) + steps):
        raise InputError(
            "This linkage is not a tree: each node must be merged once, after it is formed. "
            "Pass the result of scipy.cluster.hierarchy.linkage."
        )
    return nodes.astype(np.int64)


def _children_of(estimator: Any) -> Any:
    children = getattr(estimator, "children_", None)
    if children is None:
        raise InputError(
            "The estimator has no tree. Pass a fitted AgglomerativeClustering or Genie, or score "
            "its labels_ as one prediction."
        )
    # Only scikit-learn counts the leaves, and only it stops before the last merge.
    if len(children) + 1 < getattr(estimator, "n_leaves_", 0):
        raise InputError("The tree was cut short. Fit it with compute_full_tree=True.")
    return children


def cut(merges: Array, k: int) -> Array:
    """The node that holds each leaf when just k clusters are left."""
    n = len(merges) + 1
    top = np.arange(2 * n - 1)
    top[merges[: n - k]] = np.arange(n, 2 * n - k)[:, None]
    while not np.array_equal(higher := top[top], top):
        top = higher
    return top[:n]


def leaf_table(reference: Any, nodes: Array | None, n: int, options: Options) -> Table:
    """The reference against the node that holds each leaf, or against the leaves themselves."""
    check_options(options)
    is_read = isinstance(reference, Clustering)
    found = labelling_in(reference) if is_read else labelling_of(reference, "reference")
    found = found.otherwise() if found.otherwise else found
    check_leaves(found, n)
    labels = as_clustering(found._replace(ids=None, shape=None))
    sides = {"reference": labels, "predicted": np.arange(n) if nodes is None else nodes}
    table = flat(count_points(pair(sides, options), rules_from(options)))
    if table.overlap or table.has_background:
        raise InputError("A tree is scored against a partition. Give each point one label.")
    return table


def check_options(options: Options) -> None:
    if options.get("noise") is not None:
        raise InputError("A tree assigns every point, so noise cannot apply. Use ignore instead.")
    way_out = "Leave that out, or cut the tree yourself and pass the cuts to compare_many."
    for name in ("background", "pinned", "known", "groups"):
        if options.get(name) is not None:
            raise InputError(
                f"A tree is cut as a whole, into clusters without names, so {name} cannot apply. "
                + way_out
            )
    if options.get("singletons") == "drop":
        raise InputError(f"A tree's leaves are all singletons, so none can be dropped. {way_out}")


def check_leaves(reference: Labelling, n: int) -> None:
    # A file's rows are in the order of the points, whatever ids they have.
    if reference.ids is not None and not (reference.name and reference.ordered):
        raise InputError("A tree's leaves have no ids. Pass the labels in the points' order.")
    if (size := len(reference.vector.codes)) != n:
        raise InputError(f"The tree has {n:,} leaves, but there are {size:,} reference labels.")
