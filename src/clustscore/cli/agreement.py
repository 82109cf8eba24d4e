"""clustscore agreement."""

from typing import Annotated

import typer

from clustscore.cli import flags
from clustscore.cli.loading import Format, complete_index, loaded
from clustscore.cli.streams import emit, tell, tell_notes
from clustscore.indices.catalogue import find_index
from clustscore.indices.scoring import points_for
from clustscore.reading.asked import Asked, purpose_of
from clustscore.support.atomic import write_atomically


def agreement(
    files: Annotated[list[str], typer.Argument(help="Files with one run or more in each.")],
    predicted: flags.Predicted = None,
    ids: flags.Ids = None,
    id_pattern: flags.IdPattern = None,
    weight: flags.Weight = None,
    group: flags.Group = None,
    read_as: flags.ReadAs = None,
    header: flags.Header = "auto",
    na: flags.Na = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    overlap: flags.Overlap = False,
    explain: flags.Explain = False,
    ignore: flags.Ignore = None,
    noise: flags.Noise = None,
    noise_as: flags.NoiseRule = "singletons",
    missing: flags.MissingRule = "raise",
    background: flags.Background = None,
    local_labels: flags.LocalLabels = False,
    index: Annotated[
        str, typer.Option(metavar="KEY", autocompletion=complete_index, help="Or module:name.")
    ] = "ari",
    form: Format = "text",
    html: flags.Html = None,
) -> None:
    """Score runs against each other, with no reference.

    \b
    Examples:
      clustscore agreement seed0.txt seed1.txt seed2.txt
      clustscore agreement cells.h5ad -p leiden_0 -p leiden_1 --index nca --html runs.html
    """
    from clustscore.display.data import to_csv, to_json
    from clustscore.findings.agreement import check_runs
    from clustscore.reading.command import Call, runs
    from clustscore.reading.deciding.explaining import Explainer
    from clustscore.reading.sources.workspace import workspace
    from clustscore.results.agreements import agreement_of
    from clustscore.results.base import records_in

    flags.check_outputs(files, html)
    chosen = find_index(loaded(index))
    rules = flags.rules(
        ignore, noise, background, noise_as=noise_as, missing=missing, local_labels=local_labels
    )
    common = Asked(
        id_pattern=id_pattern,
        extras=flags.extras(weight, group),
        encoding=encoding,
        sheet=sheet,
        missing_tokens=na or None,
        overlap=overlap,
    )
    ours, theirs = flags.asked(
        common,
        reference=predicted or [],
        predicted=predicted or [],
        ids=ids,
        read_as=read_as,
        header=header,
    )
    purpose = purpose_of(rules._asdict(), points_for(chosen))
    call = Call(files, ours, theirs, purpose, Explainer(tell if explain else None))
    with workspace() as space:
        names, points = runs(call, space)
    check_runs(names)
    result = agreement_of(points, names, chosen, rules)
    if html is not None:
        write_atomically(html, result.to_html())
    if form == "csv":
        tell_notes(result.notes)
        emit(to_csv(records_in(result)), form)
    else:
        emit(to_json(result.to_dict()) if form == "json" else str(result), form)
