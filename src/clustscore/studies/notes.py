"""What a report on each run would have noted, said once for them all."""

from collections.abc import Iterator, Sequence

from clustscore.findings.rows import Row
from clustscore.studies.scoring import Measures
from clustscore.support.terms import option
from clustscore.support.wording import listing, plural

_MOST_DOUBTS = 4


def notes_on_runs(runs: Sequence[tuple[Row, Measures]]) -> Iterator[str]:
    doubts = list(dict.fromkeys(doubt for _, measures in runs for doubt in measures.doubts))
    yield from doubts[:_MOST_DOUBTS]
    if more := len(doubts[_MOST_DOUBTS:]):
        yield f"Other runs have {plural(more, 'more note')} like these. Compare one to see its own."
    if noisy := [row for row, measures in runs if measures.has_minus_one]:
        yield (
            f"The predicted label -1 is scored as a cluster in {_some(noisy)}. If it means "
            f"unassigned, pass {option('noise', -1)}."
        )
    if undefined := [row for row, measures in runs if measures.is_degenerate]:
        yield f"An index divides by zero in {_some(undefined)}, and is 0 there by convention."
    sizes: dict[tuple[str, object], set[float]] = {}
    for row, measures in runs:
        sizes.setdefault((row.data_set, row.seed), set()).add(float(f"{measures.n:.9g}"))
    if uneven := dict.fromkeys(name for (name, _), each in sizes.items() if len(each) > 1):
        yield (
            f"On {listing(uneven)} the runs were scored on different numbers of points, so their "
            "scores do not compare fairly."
        )


def _some(rows: Sequence[Row]) -> str:
    return f"{plural(len(rows), 'run')}, of {listing(dict.fromkeys(row.method for row in rows))}"


def do_references_differ_by_seed(runs: Sequence[tuple[Row, Measures]]) -> bool:
    """Whether the methods share one reference for each seed, and the seeds do not."""
    by_seed: dict[tuple[str, object], set[int | None]] = {}
    by_data_set: dict[str, set[int | None]] = {}
    for row, measures in runs:
        if row.seed is not None:
            by_seed.setdefault((row.data_set, row.seed), set()).add(measures.reference)
            by_data_set.setdefault(row.data_set, set()).add(measures.reference)
    are_shared = all(len(each) == 1 for each in by_seed.values())
    return are_shared and any(len(each) > 1 for each in by_data_set.values())
