"""The scores of coreference, where a mention can be missed or spurious.

A corpus is one table with a block for each document, so its scores add numerators and denominators
over the documents, as the reference scorer does. An unassigned mention is an entity of its own.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from clustscore.indices.arithmetic import choose, harmonic_mean, ratio, ratio_or_zero
from clustscore.indices.catalogue import built_in
from clustscore.indices.pair_counts import counted_pairs
from clustscore.matching import matching_of, on_counts, total_of
from clustscore.support.arrays import Array, group_sums
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.splits import Number, Stacked

index = partial(built_in, "coreference")
PRADHAN = "Pradhan et al. (2014)"


class Tally(NamedTuple):
    """A measure's precision and recall, each as a numerator and a denominator."""

    right: Number
    predicted: Number
    found: Number
    wanted: Number

    def precision(self) -> Number:
        return ratio(self.right, self.predicted)

    def recall(self) -> Number:
        return ratio(self.found, self.wanted)

    def f1(self) -> Number:
        return ratio(self.f1_or_zero(), self.predicted + self.wanted > 0)

    def f1_or_zero(self) -> Number:
        precision = ratio_or_zero(self.right, self.predicted)
        return harmonic_mean(precision, ratio_or_zero(self.found, self.wanted))


def _alone(table: Cells) -> Array:
    return np.zeros(table.shape[0], np.int64) if table.unassigned is None else table.unassigned


def _n_predicted(table: Cells) -> Number:
    return table.n - table.n_missed + table.n_spurious


def _sizes(table: Cells) -> tuple[Array, Array, Array]:
    """Each cell's count, and the sizes of its two entities."""
    sums = table.row_sums[table.row], table.column_sums[table.column]
    return table.count.astype(np.float64), *sums


@once
def _muc(table: Cells) -> Tally:
    kept = table.cells.sum(table.count) - table.n_cells
    predicted = table.columns.sum(table.column_sums) - table.k_predicted
    return Tally(kept, predicted, kept, table.n - table.k_reference)


def _bcubed(table: Cells) -> Tally:
    c, a, b = _sizes(table)
    right = table.cells.sum(c * c / b) + table.n_unassigned
    found = table.cells.sum(c * c / a) + table.rows.sum(_alone(table) / table.row_sums)
    return Tally(right, _n_predicted(table), found, table.n)


def _aligned(table: Cells, similarity: Array, to_a_singleton: Array) -> Number:
    """The best alignment, in which an entity may settle for one of its unassigned mentions."""
    least = to_a_singleton * (_alone(table) > 0)
    gain = similarity - least[table.row]
    return table.rows.sum(least) + total_of(table, matching_of(table, gain, gain > 0))


@once
def _ceafe(table: Cells) -> Tally:
    c, a, b = _sizes(table)
    total = _aligned(table, 2 * c / (a + b), 2 / (table.row_sums + 1))
    return Tally(total, table.k_predicted + table.n_unassigned, total, table.k_reference)


@once
def _ceafm(table: Cells) -> Tally:
    if table.unassigned is None:
        total = total_of(table, on_counts(table))
    else:
        total = _aligned(table, table.count, np.ones_like(table.row_sums))
    return Tally(total, _n_predicted(table), total, table.n)


@once
def _lea(table: Cells) -> Tally:
    c, a, b = _sizes(table)
    # A singleton has one link, to itself, which only a singleton on the other side has too.
    singletons = table.cells.sum((a == 1) & (b == 1))
    singletons += table.rows.sum(_alone(table) * (table.row_sums == 1))
    right, found = (table.cells.sum(c * (c - 1) / np.maximum(size - 1, 1)) for size in (b, a))
    return Tally(right + singletons, _n_predicted(table), found + singletons, table.n)


def _pairs_in_documents(table: Cells, by_row: Array, by_column: Array | None = None) -> Number:
    """The ordered pairs of mentions that are in one document."""
    amounts, splits = [by_row, by_column], [table.rows, table.columns]
    if table.blocks is None:
        total = 1.0 * sum(s.sum(x) for s, x in zip(splits, amounts, strict=True) if x is not None)
        return total * (total - 1)
    size = 1 + max(int(block.max(initial=0)) for block in table.blocks)
    # With local labels, each table of a stack is either one document or a copy of the corpus.
    keys = [
        block + size * (split.table if isinstance(split, Stacked) else 0)
        for block, split in zip(table.blocks, splits, strict=True)
    ]
    weights = np.append(by_row, np.zeros(len(keys[1])) if by_column is None else by_column)
    documents, place = np.unique(np.concatenate(keys), return_inverse=True)
    totals = np.bincount(place, weights)
    pairs = np.bincount(documents // size, totals * (totals - 1), np.size(table.n))
    return pairs if isinstance(table.rows, Stacked) else pairs.item()


@once
def _blanc(table: Cells) -> tuple[Tally, Tally]:
    """Over the pairs that are linked, and over those that are not."""
    links = counted_pairs(table)
    rows = group_sums(table.row, table.count, table.shape[0]) + _alone(table)
    columns = group_sums(table.column, table.count, table.shape[1])
    linked = table.rows.sum(rows * (rows - 1.0)) + table.columns.sum(columns * (columns - 1.0))
    apart = _pairs_in_documents(table, rows) - linked + links.both
    wanted = _pairs_in_documents(table, table.row_sums) - links.in_reference
    predicted = _pairs_in_documents(table, _alone(table), table.column_sums) - links.in_prediction
    return (
        Tally(links.both, links.in_prediction, links.both, links.in_reference),
        Tally(apart, predicted, apart, wanted),
    )


def _blanc_mean(part: str, table: Cells) -> Number:
    """A kind of pair that the reference lacks is left out."""
    total = kinds = 0
    for tally in _blanc(table):
        value = tally.f1_or_zero()
        if part != "f1":
            value = ratio_or_zero(
                tally.right, tally.wanted if part == "recall" else tally.predicted
            )
        total, kinds = total + value, kinds + 1 * (tally.wanted > 0)
    same_mentions = table.n_missed + table.n_spurious == 0
    return choose(kinds == 0, 1.0 * same_mentions, ratio_or_zero(total, kinds))


@index("CoNLL score", "CoNLL", "(muc_f1 + bcubed_f1 + ceafe_f1) / 3", PRADHAN, needs_counts=True)
def conll(table: Cells) -> Number:
    """The mean F1 of MUC, B-cubed and CEAF-e: the headline score of coreference."""
    return sum(tally(table).f1_or_zero() for tally in (_muc, _bcubed, _ceafe)) / 3


def _part_of(tally: Callable[[Cells], Tally], part: str, table: Cells) -> Number:
    return getattr(tally(table), part)()


def _declare(
    key: str, name: str, counts: str, of: str, source: str, formula: Callable[[str, Cells], Number]
) -> None:
    """A measure's precision, recall and F1."""
    meanings = {
        "precision": f"{counts}, as a share of the prediction's.",
        "recall": f"{counts}, as a share of the reference's.",
        "f1": f"The F1 of {name}, which balances its precision and its recall.",
    }
    formulas = of.format(x="b[j]"), of.format(x="a[i]"), f"F1 of {key}_precision and {key}_recall"
    for (part, meaning), text in zip(meanings.items(), formulas, strict=True):
        function = partial(formula, part)
        vars(function).update(
            __name__=f"{key}_{part}", __qualname__=f"{key}_{part}", __doc__=meaning
        )
        vars(function)["__module__"] = __name__
        title = f"{name} {'F1' if part == 'f1' else part}"
        declare = index(title, title, text, source, needs_counts=not key.startswith("ceaf"))
        globals()[f"{key}_{part}"] = declare(function)  # where pickle looks for it


_declare(
    *("muc", "MUC", "The links that both sides need to hold their entities together"),
    *(
        "Σ_ij (c[i,j] − 1) / Σ ({x} − 1)",
        f"Vilain et al. (1995); {PRADHAN}",
        partial(_part_of, _muc),
    ),
)
_declare(
    *("ceafe", "CEAF-e", "The entities that the best alignment finds, each by its overlap"),
    "max_σ Σ_i 2 c[i,σ(i)] / (a[i] + b[σ(i)]) / the number of {x}",
    *(f"Luo (2005); {PRADHAN}", partial(_part_of, _ceafe)),
)
_declare(
    *("ceafm", "CEAF-m", "The mentions that are right under the best alignment"),
    *("max_σ Σ_i c[i,σ(i)] / Σ {x}", f"Luo (2005); {PRADHAN}", partial(_part_of, _ceafm)),
)
_declare(
    *("lea", "LEA", "The mentions, each by the share of its entity's links that both sides have"),
    "Σ_ij c[i,j] (c[i,j] − 1) / ({x} − 1) / Σ {x}",
    *("Moosavi and Strube (2016)", partial(_part_of, _lea)),
)
_declare(
    *("blanc", "BLANC", "The linked pairs that both sides have, and the unlinked ones"),
    *(
        "mean over linked and unlinked pairs of shared / those of {x}",
        "Luo et al. (2014)",
        _blanc_mean,
    ),
)
