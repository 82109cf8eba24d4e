"""The catalogue of indices."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import isfinite
from typing import Any

from clustscore.display.outline import Block, Tabular
from clustscore.indices.declaration import Declaration

FAMILIES = {
    "matching": "Matching: clusters are paired one to one",
    "pairs": "Pairs: which two points are together",
    "information": "Information: what one side says of the other",
    "pointwise": "Pointwise: each point's neighbours",
    "overlap": "Overlap: a point may be in several clusters",
    "coreference": "Coreference: a mention may be missed or spurious (--index coreference)",
    "objects": "Objects: instances in label images (--index objects)",
}


def span(index: Declaration) -> str:
    return f"{index.bounds[0]:g} to {index.bounds[1]:g}"


def of_catalogue(indices: Sequence[Declaration]) -> Iterator[Block]:
    in_order = sorted(indices, key=lambda index: list(FAMILIES).index(index.family))
    widest = max(len(index.key) for index in indices)
    for family, members in groupby(in_order, lambda index: index.family):
        yield FAMILIES[family]
        rows = [
            [
                f"  {index.key:<{widest}}",
                f"{span(index):<11}",
                "higher" if index.greater_is_better else "lower",
                "whole" if index.needs_counts else "any",
                index.title,
            ]
            for index in members
        ]
        yield Tabular(["  key", "range", "better", "counts", "name"], rows)
    yield "--format json adds each index's meaning, formula and source."


def catalogue_record(index: Declaration) -> dict[str, Any]:
    low, high = (bound if isfinite(bound) else None for bound in index.bounds)
    names = "key", "title", "symbol", "family", "greater_is_better", "perfect", "needs_counts"
    record = {name: getattr(index, name) for name in (*names, "twin", "formula", "source")}
    return record | {"low": low, "high": high, "meaning": index.meaning}
