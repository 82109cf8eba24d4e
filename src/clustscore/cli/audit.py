"""clustscore audit."""

from argparse import Namespace
from typing import Any

from clustscore.cli import flags
from clustscore.cli.declaring import Command, Flag
from clustscore.cli.loading import loaded
from clustscore.cli.outputs import print_as
from clustscore.cli.streams import tell_notes
from clustscore.display.audits import of_audits
from clustscore.display.text import as_text
from clustscore.findings.properties.audits import TABLE_2
from clustscore.findings.properties.declarations import SETS
from clustscore.indices.catalogue import find_index
from clustscore.indices.index import as_index
from clustscore.indices.known import INDICES
from clustscore.results import audits
from clustscore.support.waiting import progress


def audit(given: Namespace) -> None:
    """Search for counterexamples to the paper's ten properties, or to wider ones.

    One index gets its counterexamples in full, and several get a grid.

    Examples:
      clustscore audit
      clustscore audit ari
      clustscore audit nca ari nmi --properties wider
      clustscore audit sklearn.metrics:v_measure_score
    """
    tell_notes(given.notes)
    keys = [
        key for name in given.names or TABLE_2 for key in (INDICES if name == "all" else [name])
    ]
    subjects = [loaded(key) if ":" in key else as_index(find_index(key)) for key in keys]
    results = []
    with progress("Auditing", len(subjects)) as report:
        for subject in subjects:
            results.append(audits.audit(subject, properties=given.properties))
            report(len(results))
    print_as(
        given.format,
        text=lambda: (
            str(results[0]) if len(results) == 1 else as_text(of_audits(results, given.properties))
        ),
        json=lambda: {"results": [result.to_dict() for result in results]},
        csv=lambda: list(map(_record, results)),
    )


def _record(result: audits.Audit) -> dict[str, Any]:
    return {"index": result.index} | {name: verdict.holds for name, verdict in result.items()}


_NAMES = Flag(
    "names",
    "Keys, 'all', or module:function of two label vectors. Default: Table 2.",
    "NAME",
    offers=flags.index_keys,
)
_PROPERTIES = Flag(
    "--properties",
    "The paper's ten, the wider ones for any numbers of clusters, or all of them.",
    choices=tuple(SETS),
    default="paper",
)
COMMAND = Command(audit, {"Options": [_PROPERTIES, flags.FORMAT]}, _NAMES)
