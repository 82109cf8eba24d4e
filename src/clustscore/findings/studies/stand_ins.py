"""What a run that failed, or a method that has none, counts as. Failing never pays."""

from collections.abc import Sequence

import numpy as np

from clustscore.findings.rows import Rows
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Floats


def stand_in_rule(index: Declaration) -> str:
    if not index.greater_is_better:
        return "the worst run on its data set"
    if index.bounds[0] >= 0:
        return "0"
    return "0, or as the worst run on its data set if that is lower"


def stand_ins(rows: Rows, index: Declaration) -> Floats:
    """For each data set, its worst run's score, or 0 if that is worse."""
    merits = np.zeros(len(rows.data_sets))
    data_set = rows.cell % len(rows.data_sets)
    np.fmin.at(merits, data_set, index.merit(rows.scores(index.key)))
    if not index.greater_is_better:
        # Where every run failed, 0 would be a perfect score, so the study's worst run stands in.
        is_scored = rows.counts(rows.scores(index.key)).any(axis=0)
        merits[~is_scored] = merits.min()
    return index.merit(merits) + 0.0


def with_stand_ins(rows: Rows, indices: Sequence[Declaration]) -> Rows:
    """With scores for the runs that failed."""
    if all(row.scores for row in rows.each):
        return rows
    worst = {index.key: stand_ins(rows, index).tolist() for index in indices}
    by_data_set = {
        name: {key: scores[at] for key, scores in worst.items()}
        for at, name in enumerate(rows.data_sets)
    }
    each = [
        row if row.scores else row._replace(scores=by_data_set[row.data_set], is_stand_in=True)
        for row in rows.each
    ]
    return Rows(each, rows.methods, rows.data_sets)
