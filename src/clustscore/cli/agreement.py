"""clustscore agreement."""

from argparse import Namespace

from clustscore.cli import flags
from clustscore.cli.declaring import Command, Flag
from clustscore.cli.inputs import call_of, rules_of
from clustscore.cli.loading import loaded
from clustscore.cli.outputs import check_outputs, print_as, write_page
from clustscore.findings.agreement import check_runs
from clustscore.indices.catalogue import find_index
from clustscore.indices.scoring import points_for
from clustscore.reading.asked import purpose_of
from clustscore.reading.command import runs
from clustscore.reading.sources.workspace import workspace
from clustscore.results.agreements import agreement_of


def agreement(given: Namespace) -> None:
    """Score runs against each other, with no reference.

    Examples:
      clustscore agreement seed0.txt seed1.txt seed2.txt
      clustscore agreement cells.h5ad -p leiden_0 -p leiden_1 --index nca --html runs.html
    """
    check_outputs(given.files, given.html)
    index, rules = find_index(loaded(given.index)), rules_of(given)
    purpose = purpose_of(rules._asdict(), points_for(index))
    call = call_of(given, given.predicted or [], purpose)

    with workspace() as space:
        names, folders, points = runs(call, space)
    check_runs(names)
    result = agreement_of(points, names, folders, index, rules)

    if given.html is not None:
        write_page(given.html, result.to_html())
    print_as(
        given.format,
        text=lambda: str(result),
        json=result.to_dict,
        csv=result._records,
        notes=lambda: result.notes,
    )


_INDEX = Flag("--index", "Or module:name.", "KEY", default="ari", offers=flags.index_keys)
COMMAND = Command(
    agreement,
    {
        **flags.for_labels(without=("reference", "known", "singletons", "weights_as", "pinned")),
        "Scores": [_INDEX],
        "Output": [flags.FORMAT, flags.HTML],
    },
    Flag("files", "Files with one run or more in each.", "FILE"),
    needs_arguments=True,
)
