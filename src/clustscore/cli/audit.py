"""clustscore audit."""

from typing import Annotated

import typer

from clustscore.cli.loading import Format, complete_index, loaded
from clustscore.cli.streams import emit
from clustscore.indices.catalogue import INDICES, find_index
from clustscore.indices.index import as_index
from clustscore.support.waiting import progress


def audit(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            autocompletion=complete_index,
            help="Keys, 'all', or module:function of two label vectors. Default: Table 2.",
        ),
    ] = None,
    form: Format = "text",
) -> None:
    """Search for counterexamples to the paper's ten properties.

    One index gets its counterexamples in full, and several get a grid.

    \b
    Examples:
      clustscore audit
      clustscore audit ari
      clustscore audit sklearn.metrics:v_measure_score
    """
    from clustscore.display.audits import of_audits
    from clustscore.display.data import to_csv, to_json
    from clustscore.display.text import as_text
    from clustscore.findings.properties import audits
    from clustscore.results.audits import audit as audit_of

    keys = [
        key for name in names or audits.TABLE_2 for key in (INDICES if name == "all" else [name])
    ]
    subjects = [loaded(key) if ":" in key else as_index(find_index(key)) for key in keys]
    results = []
    with progress("Auditing", len(subjects)) as report:
        for subject in subjects:
            results.append(audit_of(subject))
            report(len(results))
    if form == "json":
        emit(to_json({"results": [result.to_dict() for result in results]}), form)
    elif form == "csv":
        emit(to_csv([{"index": r.index} | {p: r[p].holds for p in r} for r in results]), form)
    else:
        emit(str(results[0]) if len(results) == 1 else as_text(of_audits(results)), form)
