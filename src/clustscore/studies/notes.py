"""What a report on each run would have noted, said once for them all."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from clustscore.findings.rows import Row
from clustscore.indices.declaration import Declaration
from clustscore.studies.scoring import Measures
from clustscore.support.terms import either, option
from clustscore.support.wording import listing, plural, quoted

_MOST_DOUBTS = 10
_SUMMARIES = "all", "average", "avg", "mean", "median", "overall", "sd", "std", "total"
# What differs between notes of one kind: paths, numbers and quoted labels.
_PARTICULARS = re.compile(r"\S*[./]\w\S*|\d+|'[^']*'")


def notes_on_runs(runs: Sequence[tuple[Row, Measures]]) -> Iterator[str]:
    yield from _each_kind_once(doubt for _, measures in runs for doubt in measures.doubts)
    yield from _on_scoring(runs)
    yield from _on_groups([measures for _, measures in runs])
    yield from _on_worded_seeds([row for row, _ in runs])
    yield from _on_uneven_sizes(runs)


def notes_on_unused_references(names: Sequence[object]) -> list[str]:
    return [f"No run has the reference {listing(names)}, so it is left out."] if names else []


def notes_on_fields(of_references: Collection[str], along: str | None) -> Iterator[str]:
    """Where each run's file has its own reference, a setting's field passes for the data's."""
    if "method" not in of_references:
        return
    for field in sorted(set(of_references) - {"dataset", "method", "seed", "setting", along}):
        yield (
            f"Each value of {field} counts as a data set of its own, since the references' pattern "
            f"has {{{field}}}. If it is a setting of the method, write {{setting}} in its place: "
            "otherwise the claims are wrong."
        )


def _on_scoring(runs: Sequence[tuple[Row, Measures]]) -> Iterator[str]:
    if noisy := [row for row, measures in runs if measures.has_minus_one]:
        yield (
            f"The predicted label -1 is scored as a cluster in {_some(noisy)}. If it means "
            f"unassigned, pass {option('noise', -1)}."
        )
    if undefined := [row for row, measures in runs if measures.is_degenerate]:
        yield f"An index divides by zero in {_some(undefined)}, and is 0 there by convention."
    if images := [row for row, measures in runs if measures.is_image]:
        yield (
            f"Label images were scored pixel by pixel in {_some(images)}. If each row of those "
            "arrays is a run, save the reference once, as a vector, and they are read as seeds."
        )
    if thinned := [row for row, measures in runs if measures.dropped]:
        most = max(measures.dropped for _, measures in runs)
        yield (
            f"Points with no predicted cluster were left out of {_some(thinned)}: up to "
            f"{100 * most:.3g}% of them. That flatters those scores."
        )


def _on_groups(runs: Sequence[Measures]) -> Iterator[str]:
    if any(run.is_led_by_means for run in runs):
        caution = (
            "With local labels, that gives credit for keeping the groups apart, and can put the "
            "wrong method first."
        )
    elif any(run.pools_groups for run in runs):
        caution = "So the claims say nothing of other groups."
    else:
        return
    yield (
        f"Each run is scored on all its groups together. {caution} To score the groups one by "
        "one, make each a data set."
    )


def _on_worded_seeds(rows: Sequence[Row]) -> Iterator[str]:
    worded = [row for row in rows if isinstance(row.seed, str) and row.seed.isalpha()]
    if worded and any(isinstance(row.seed, int) for row in rows):
        yield (
            f"A word such as {quoted(worded[0].seed)} is the seed of {_some(worded)}, while others "
            "have numbers. If those are no runs, narrow the pattern."
        )


def _on_uneven_sizes(runs: Sequence[tuple[Row, Measures]]) -> Iterator[str]:
    sizes: dict[tuple[str, object], set[float]] = {}
    for row, measures in runs:
        sizes.setdefault((row.data_set, row.seed), set()).add(float(f"{measures.n:.9g}"))
    if uneven := dict.fromkeys(name for (name, _), each in sizes.items() if len(each) > 1):
        yield (
            f"On {listing(uneven)} the runs were scored on different numbers of points, so their "
            "scores do not compare fairly."
        )


def notes_on_scores(
    rows: Sequence[Row], methods: Iterable[str], indices: Sequence[Declaration]
) -> Iterator[str]:
    """`methods` are all those that the table of scores names."""
    kept = {row.method for row in rows}
    if others := [name for name in dict.fromkeys(methods) if name not in kept]:
        yield f"Left out, as none of these indices is reported for them: {listing(others)}."
    yield from _on_summaries(rows)
    partial = [row for row in rows if 0 < len(row.scores) < len(indices) and not row.is_reported]
    for index in indices:
        if lacking := [row for row in partial if index.key not in row.scores]:
            yield f"There is no {index.key} for {_some(lacking)}. Its cells use the other runs."


def notes_on_unused_columns(table: str, names: Sequence[str]) -> Iterator[str]:
    if names:
        how = either('columns={"setting": NAME}', "--column setting=NAME")
        yield (
            f"Left out of {table}: {listing(names)}. If such a column tells settings apart, "
            f"name it with {how}, or they count as runs of one setting."
        )


def notes_on_other_data_sets(scored: Sequence[Row], of_runs: Sequence[str]) -> Iterator[str]:
    known = set(of_runs)
    others = dict.fromkeys(row.data_set for row in scored if row.data_set not in known)
    if of_runs and others:
        yield (
            f"Only the table of scores has {listing(others)}. The runs' data sets are "
            f"{listing(of_runs)}; if those are the same, spell them alike."
        )


def _on_summaries(rows: Sequence[Row]) -> Iterator[str]:
    """A spreadsheet often ends in a row or a column of means."""
    # Two linkages are called average and median.
    methods = {row.method for row in rows if row.method.lower() not in ("average", "median")}
    fields = {
        "data set": {row.data_set for row in rows},
        "method": methods,
        "seed": set(map(str, {row.seed for row in rows})),
    }
    for field, names in fields.items():
        found = sorted(name for name in names if name.lower().rstrip(".") in _SUMMARIES)
        if found and len(names) > 1:
            yield (
                f"Counted as a {field} like any other: {listing(map(quoted, found))}. If that only "
                "sums up the others, remove it, as it makes the claims wrong."
            )


def _each_kind_once(doubts: Iterable[str]) -> Iterator[str]:
    kinds: dict[str, list[str]] = {}
    for doubt in dict.fromkeys(doubts):
        kinds.setdefault(_PARTICULARS.sub("", doubt), []).append(doubt)
    for first, *others in list(kinds.values())[:_MOST_DOUBTS]:
        yield f"{first} Other runs have {len(others):,} more like this." if others else first
    if (more := len(kinds) - _MOST_DOUBTS) > 0:
        yield f"Other runs have {plural(more, 'further note')}. Compare one to see its own."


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
