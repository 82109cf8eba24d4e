"""clustscore compare."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from clustscore.cli.shared import Format, Indices, emit, in_flags, loaded_indices, tell, tell_notes
from clustscore.comparison.leaderboard import Leaderboard
from clustscore.comparison.result import Request, comparison_of
from clustscore.display.comparisons import leaderboard_notes
from clustscore.display.data import to_csv, to_json
from clustscore.errors import InputError
from clustscore.files.source import Hints
from clustscore.files.tokens import MISSING_TOKENS
from clustscore.indices.catalogue import find_indices
from clustscore.support.atomic import write_atomically
from clustscore.support.extras import require_extra
from clustscore.table.rules import Missing, NoiseAs, Rules


def compare(
    files: Annotated[
        list[str],
        Argument(help="The reference's file, then any predictions'. '-' is standard input."),
    ],
    reference: Annotated[
        str | None,
        Option("-r", "--reference", metavar="COLUMN", help="The reference, by name or number."),
    ] = None,
    predicted: Annotated[
        list[str] | None,
        Option(
            "-p", "--predicted", metavar="COLUMN", help="A prediction. Repeatable. Default: all."
        ),
    ] = None,
    ids: Annotated[
        list[str] | None,
        Option(
            "--id", metavar="COLUMN", help="Join on it. Twice: the reference's, then the others'."
        ),
    ] = None,
    weight: Annotated[str | None, Option(metavar="COLUMN", help="The points' weights.")] = None,
    index: Indices = None,
    ignore: Annotated[
        list[str] | None,
        Option(metavar="LABEL", help="Leave out points with this reference label. Repeatable."),
    ] = None,
    noise: Annotated[
        str | None, Option(metavar="LABEL", help="The predicted label that means unassigned.")
    ] = None,
    noise_as: Annotated[NoiseAs, Option(help="How to score unassigned points.")] = "singletons",
    missing: Annotated[Missing, Option(help="What to do with a missing label or id.")] = "raise",
    na: Annotated[
        list[str] | None,
        Option(
            metavar="TOKEN",
            help=f"Text that means missing, in place of: {' '.join(MISSING_TOKENS)}. Repeatable.",
        ),
    ] = None,
    header: Annotated[
        Literal["auto", "both", "reference", "predicted", "none"],
        Option(help="Which text files start with column names."),
    ] = "auto",
    encoding: Annotated[str | None, Option(metavar="NAME", help="Such as cp1252.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="A workbook's sheet.")] = None,
    interval: Annotated[bool, Option("--interval", help="Add 95% confidence intervals.")] = False,
    chance: Annotated[bool, Option("--chance", help="Add chance levels and p-values.")] = False,
    seed: Annotated[int, Option(metavar="N", min=0, help="The seed for those two.")] = 0,
    form: Format = "text",
    html: Annotated[Path | None, Option(metavar="FILE", help="Also write a page.")] = None,
    fail_under: Annotated[
        float | None, Option(metavar="X", help="Exit with 1 if the first index is worse than X.")
    ] = None,
) -> None:
    """Score predicted clusters against reference labels.

    Reads one label a line, CSV, TSV, JSON, JSON Lines, Parquet, .npy, .xlsx, .h5ad and .cnl,
    gzipped or not. Several predictions give one ranked table.

    \b
    Examples:
      clustscore compare truth.txt predicted.txt
      clustscore compare cells.h5ad -r cell_type -p leiden --interval --html report.html
      clustscore compare truth.csv dbscan.csv --id barcode --noise -1
      clustscore compare truth.txt predicted.txt --index ari --fail-under 0.8 --format json
    """
    from clustscore.files.reading import Selection, read_tables

    if fail_under is not None and math.isnan(fail_under):
        raise InputError("--fail-under takes a number, such as 0.8.")
    if html is not None:
        require_extra("plot", "--html")
        if html.is_dir():
            raise InputError(f"--html takes a file's name, but {html} is a folder.")
        if html.resolve() in (Path(file).resolve() for file in files):
            raise InputError(f"--html would overwrite the input {html}. Choose another name.")
    request = Request(find_indices(loaded_indices(index)), interval, chance, seed)
    hints = Hints(encoding=encoding, sheet=sheet, missing_tokens=na or None)
    rules = Rules(ignore or (), noise, noise_as, missing)
    selection = Selection(reference, predicted or (), ids or (), weight, header, hints, rules)
    comparisons = {
        read.predicted: comparison_of(
            read.table, request, read.reference, read.predicted, read.notes
        )
        for read in read_tables(files, selection)
    }
    for comparison in comparisons.values():
        comparison.notes[:] = map(in_flags, comparison.notes)
    ranked = Leaderboard(comparisons)
    result = ranked if len(ranked) > 1 else next(iter(ranked.values()))

    if html is not None:
        write_atomically(html, result.to_html())
    if form == "csv":
        tell_notes(leaderboard_notes(ranked).notes)
        emit(to_csv(ranked._records()), form)
    elif form == "json":
        emit(to_json({"results": [each.to_dict() for each in ranked.values()]}), form)
    else:
        emit(str(result), form)
    if fail_under is not None:
        _enforce(ranked, fail_under)


def _enforce(ranked: Leaderboard, threshold: float) -> None:
    lead, worst = ranked._lead, list(ranked.values())[-1]
    value = worst.scores[lead.key]
    # A score that equals the threshold but for rounding passes.
    if (threshold - value if lead.greater_is_better else value - threshold) > 1e-12:
        tell(f"{worst.predicted}: {lead.key} {value:.6g} is worse than --fail-under {threshold:g}.")
        raise typer.Exit(1)
