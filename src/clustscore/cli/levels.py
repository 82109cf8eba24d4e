"""clustscore levels."""

from argparse import Namespace

from clustscore.cli import flags
from clustscore.cli.declaring import Command, Flag
from clustscore.cli.inputs import call_of, request_of, rules_of
from clustscore.cli.outputs import check_outputs, print_as, write_page
from clustscore.pairing.paths import check_levels
from clustscore.reading.asked import purpose_of
from clustscore.reading.level_files import PredictionsOnPaths
from clustscore.reading.sources.workspace import workspace
from clustscore.results.level_driver import levels_of


def levels(given: Namespace) -> None:
    """Find the prediction that fits each level of a reference, and what it mixes.

    Name each level's column with -r, coarsest first.

    Examples:
      clustscore levels cells.h5ad -r lineage -r cell_type -r state -p 'leiden_*'
      clustscore levels truth.csv found.csv -r superclass -r class --html levels.html
    """
    check_levels(given.reference or [])
    request = request_of(given)
    check_outputs(given.files, given.html)
    rules = rules_of(given)
    call = call_of(given, given.reference, purpose_of(rules._asdict(), request.points))

    with workspace() as space:
        predictions = PredictionsOnPaths(call, rules, space)
        result = levels_of(predictions, predictions.together, rules, request)

    if given.html is not None:
        write_page(given.html, result.to_html())
    print_as(
        given.format,
        text=lambda: str(result),
        json=result.to_dict,
        csv=result._records,
        notes=lambda: result.notes,
    )


_LEVEL = Flag("-r --reference", "A level. Give two or more.", "COLUMN", repeats=True)
_FOR_LABELS = flags.for_labels(without=("reference",))
COMMAND = Command(
    levels,
    {
        **_FOR_LABELS,
        "Columns": [_LEVEL, *_FOR_LABELS["Columns"]],
        "Scores": flags.SCORES,
        "Output": [flags.FORMAT, flags.HTML],
    },
    Flag("files", "The file with the levels, then any of predictions. '-' is piped.", "FILE"),
    needs_arguments=True,
)
