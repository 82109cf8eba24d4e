"""clustscore compare."""

import math
from argparse import Namespace
from pathlib import Path

from clustscore.cli import flags
from clustscore.cli.declaring import Command, Flag
from clustscore.cli.inputs import call_of, request_of, rules_of
from clustscore.cli.outcomes import outcome_file
from clustscore.cli.outputs import check_outputs, print_as, write_page
from clustscore.cli.streams import tell
from clustscore.display.leaderboards import notes_of
from clustscore.errors import InputError
from clustscore.reading.asked import purpose_of
from clustscore.reading.command import Predictions
from clustscore.reading.sources.workspace import workspace
from clustscore.results.driver import leaderboard_of
from clustscore.results.leaderboards import Leaderboard
from clustscore.results.requests import not_for_a_sample


def compare(given: Namespace) -> None:
    """Score predicted clusters against reference labels.

    Reads tables, arrays, label images, and the files of sequence, graph and coreference tools,
    gzipped or not. Several predictions give one ranked table.

    Examples:
      clustscore compare truth.txt predicted.txt
      clustscore compare cells.h5ad -r cell_type -p leiden --group donor --html report.html
      clustscore compare truth.csv dbscan.csv --id barcode --noise -1
      clustscore compare masks/ predicted/ --background 0 --index objects
      clustscore compare truth.txt predicted.txt --index ari --fail-under 0.8 --format json
    """
    if given.fail_under is not None and math.isnan(given.fail_under):
        raise InputError("--fail-under takes a number, such as 0.8.")
    request = request_of(given)
    if given.sampling and given.outcomes:
        raise not_for_a_sample("outcomes")
    check_outputs(given.files, given.html, given.outcomes)
    rules = rules_of(given)
    purpose = purpose_of(rules._asdict(), request.points)
    purpose = purpose._replace(names_points=bool(given.outcomes))
    call = call_of(given, [given.reference] if given.reference else [], purpose)

    with workspace() as space, outcome_file(given.outcomes, rules) as with_outcomes:
        predictions = Predictions(call, space, by_size=rules.weights_as == "sizes")
        board = leaderboard_of(with_outcomes(predictions), predictions.together, rules, request)

    result = board if len(board) > 1 else board._first
    if given.html is not None:
        write_page(given.html, result.to_html())
    print_as(
        given.format,
        text=lambda: str(result),
        json=board.to_dict,
        csv=board._records,
        latex=board.to_latex,
        markdown=board.to_markdown,
        notes=lambda: [note.text for note in notes_of(board)],
    )
    if given.fail_under is not None:
        _enforce(board, given.fail_under)


def _enforce(board: Leaderboard, threshold: float) -> None:
    lead, worst = board._lead, [*board.values()][-1]
    value = worst.scores[lead.key]
    # A score that equals the threshold but for rounding passes.
    if lead.merit(threshold - value) > 1e-12:
        tell(f"{worst._title}: {lead.key} {value:.6g} is worse than --fail-under {threshold:g}.")
        raise SystemExit(1)


_OUTPUT = (
    flags.FORMAT_OR_TABLE,
    flags.HTML,
    Flag("--outcomes", "Also write what became of each point, as CSV.", "FILE", convert=Path),
    Flag(
        "--fail-under", "Exit with 1 if the first index is worse than X.", "X", convert=flags.number
    ),
)
COMMAND = Command(
    compare,
    {**flags.for_labels(), "Scores": flags.SCORES, "Output": _OUTPUT},
    Flag("files", "The reference's file or folder, then any predictions'. '-' is piped.", "FILE"),
    needs_arguments=True,
)
