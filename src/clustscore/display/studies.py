"""The outline of a study."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from clustscore.display import claims, pictures
from clustscore.display.outline import (
    NAME,
    PAGE_ROWS,
    Block,
    Cell,
    Either,
    Headline,
    Notes,
    Number,
    Picture,
    Section,
    Tabular,
    decimal,
    panels,
    tabular,
    whole,
)
from clustscore.display.scores import glossary
from clustscore.display.study_data import settings_of
from clustscore.display.study_tables import caption, cell_table
from clustscore.display.styles import Style
from clustscore.display.text import WIDTH, width_of
from clustscore.support.terms import either, option
from clustscore.support.wording import Note, listing, plural, printable

if TYPE_CHECKING:
    from clustscore.results.studies import Study

_MOST_FAILURES = 10
# Text has a table for each of so many indices. With more, it has only the first's.
_MOST_TABLES = 3


def of_study(study: Study) -> Iterator[Block]:
    heading = _heading(study)
    yield Either(on_page=[Headline(heading, _verdict(study))])
    yield claims.on_seeds(study)
    yield claims.on_data_sets(study)
    if study._design.along is not None:
        yield claims.along(study, study._design.along)
    yield Section("The table", [Either(_in_text(study, heading), _on_page(study))])
    yield Section("Ranking", _ranking(study))
    yield Section("Every run", [Picture(partial(pictures.study, study))])
    yield Section("Mean ranks", _diagram(study), is_for_pages=True)
    yield Section("Settings", _settings(study))
    failures = partial(_failures, study)
    yield Section("Failures", [Either(failures(_MOST_FAILURES), failures(PAGE_ROWS))])
    yield claims.limits(study)
    yield Notes(map(Note, study.notes))
    yield glossary(study._indices)


def _heading(study: Study) -> str:
    methods, data_sets = study._tuned.rows.shape
    runs = sum(not row.is_reported for row in study._rows.each)
    shape = f"{plural(methods, 'method')} on {plural(data_sets, 'data set')}"
    return f"{shape}, from {plural(runs, 'run')}" if runs else shape


def _verdict(study: Study) -> str:
    lead = study._indices[0]
    for first in study.ranking[lead.key][:1]:
        return f"{first.method} has the best mean {lead.heading}: {decimal(first.mean).text}"
    return "No method is ranked"


def _in_text(study: Study, heading: str) -> Iterator[Block]:
    grids = study._grids if len(study._grids) <= _MOST_TABLES else study._grids[:1]
    yield f"{heading}."
    for grid in grids:
        table = cell_table(study, [grid], Style())
        assert table.header is not None
        header = [f"{grid.index.heading} by {table.header[0]}", *table.header[1:]]
        yield from panels(table._replace(header=header), lambda some: width_of(some) <= WIDTH)
    yield caption(study, grids, Style(), marks=("*", "~"))
    if len(grids) < len(study._grids):
        yield f"For the cells of another index, name it with {option('indices')}."


def _on_page(study: Study) -> Iterator[Block]:
    yield cell_table(study, study._grids, Style())
    yield caption(study, study._grids, Style(), marks=("Bold", "Underlined"))


def _ranking(study: Study) -> Iterator[Block]:
    lead, *others = study._indices
    ranked, count = study.ranking[lead.key], len(study._grids[0].ranked_data_sets)
    means = {
        index: {each.method: each.mean for each in study.ranking[index.key]} for index in others
    }
    figures, gaps = [], []
    for each in ranked:
        name: dict[str, Cell] = {"method": each.method}
        row = name | {f"mean {lead.heading}": decimal(each.mean)}
        if count > 1:
            row["median"] = decimal(each.median)
            row["mean rank"] = decimal(each.mean_rank, 1)
            row["wins"] = whole(each.wins)
            row["covered"] = Number(f"{each.covered}/{count}", each.covered)
        for index in others[: _MOST_TABLES * 2]:
            row[index.heading] = decimal(means[index].get(each.method))
        figures.append(row)
        if found := _gaps(study, each.method):
            gaps.append(name | found)
    if figures:
        yield tabular(figures)
    if gaps:
        yield tabular(gaps)


def _gaps(study: Study, method: str) -> dict[str, Cell]:
    """How far it is behind, with the 95% intervals that hold for all the methods at once."""
    cells: dict[str, Cell] = {}
    for claim, over in ((study._over_seeds, "seeds"), (study._over_data_sets, "data sets")):
        if method not in claim.behind:
            continue
        gap, merit = claim.behind[method], study._indices[0].merit
        low, high = sorted([merit(gap.low), merit(gap.high)])
        text = f"{merit(gap.estimate):z.3f}"
        if low < high:
            text += f" ({low:z.3f} to {high:z.3f})"
        first = claim.tied[0] if len(claim.tied[0]) <= NAME // 2 else "the first"
        heading = f"behind {printable(study._design.against or first, NAME // 2)}, over {over}"
        cells[heading] = Number(
            f"tied: {text}" if method in claim.tied else text, merit(gap.estimate)
        )
    return cells


def _diagram(study: Study) -> Iterator[Block]:
    if min(study._grids[0].ranked_scores.shape) > 1:
        yield Picture(partial(pictures.ranks, study))
        yield (
            "A bar joins methods that Wilcoxon's test over the data sets, with Holm's correction "
            "at 5%, cannot tell apart. With few data sets it can tell none apart."
        )


def _settings(study: Study) -> Iterator[Block]:
    """Those that were chosen."""
    if study._design.tuning == "each":
        return
    places: dict[tuple[str, str], list[str]] = {}
    for (method, data_set), setting in settings_of(study._grids[0]).items():
        if setting:
            places.setdefault((method, setting), []).append(data_set)
    rows = [[*pair, listing(data_sets, most=4)] for pair, data_sets in sorted(places.items())]
    if rows:
        yield Tabular(["method", "setting", "used on"], rows[:PAGE_ROWS])


def _failures(study: Study, most: int) -> Iterator[Block]:
    for failure in study.failures[:most]:
        yield f"Failed: {failure.reason}"
    if len(study.failures) > most:
        where = either(".failures", "--format json")
        yield f"These are the first {most} of {len(study.failures):,}; {where} has them all."
