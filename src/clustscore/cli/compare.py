"""clustscore compare."""

import math
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from clustscore.cli import flags
from clustscore.cli.flags import OUTPUT, SCORES, flag
from clustscore.cli.loading import Format, Indices, loaded_indices
from clustscore.cli.streams import emit, tell, tell_notes
from clustscore.errors import InputError
from clustscore.reading.asked import Asked, purpose_of
from clustscore.support.atomic import write_atomically

if TYPE_CHECKING:
    from clustscore.results.leaderboards import Leaderboard


def compare(
    files: Annotated[
        list[str],
        typer.Argument(help="The reference's file or folder, then any predictions'. '-' is piped."),
    ],
    reference: flags.Reference = None,
    predicted: flags.Predicted = None,
    ids: flags.Ids = None,
    id_pattern: flags.IdPattern = None,
    weight: flags.Weight = None,
    group: flags.Group = None,
    known: flags.Known = None,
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
    singletons: flags.SingletonsRule = "keep",
    local_labels: flags.LocalLabels = False,
    weights_as: flags.WeightsRule = "repeats",
    pin: flags.Pins = None,
    index: Indices = None,
    iou: Annotated[
        list[float] | None,
        flag(SCORES, "Objects match from it. Repeatable. Default: 0.5 0.75 0.9.", metavar="X"),
    ] = None,
    interval: Annotated[
        bool, flag(SCORES, "Add 95% intervals, and say who is ahead.", "--interval")
    ] = False,
    chance: Annotated[bool, flag(SCORES, "Add chance levels and p-values.", "--chance")] = False,
    chance_model: Annotated[
        Literal["permutation", "fixed_k", "any"] | None,
        flag(SCORES, "What random labels keep: the sizes (the default), k, or nothing."),
    ] = None,
    chance_fixed: Annotated[
        Literal["reference", "neither"] | None, flag(SCORES, "Which side is not drawn.")
    ] = None,
    seed: Annotated[int, flag(SCORES, "For intervals and chance.", metavar="N", min=0)] = 0,
    sampling: Annotated[
        Literal["size", "uniform"] | None,
        flag(SCORES, "The reference is a sample of entities, drawn this way."),
    ] = None,
    form: Format = "text",
    html: flags.Html = None,
    outcomes: flags.Outcomes = None,
    fail_under: Annotated[
        float | None, flag(OUTPUT, "Exit with 1 if the first index is worse than X.", metavar="X")
    ] = None,
) -> None:
    """Score predicted clusters against reference labels.

    Reads tables, arrays, label images, and the files of sequence, graph and coreference tools,
    gzipped or not. Several predictions give one ranked table.

    \b
    Examples:
      clustscore compare truth.txt predicted.txt
      clustscore compare cells.h5ad -r cell_type -p leiden --group donor --html report.html
      clustscore compare truth.csv dbscan.csv --id barcode --noise -1
      clustscore compare masks/ predicted/ --background 0 --index objects
      clustscore compare truth.txt predicted.txt --index ari --fail-under 0.8 --format json
    """
    from clustscore.cli.outcomes import outcome_file
    from clustscore.display import data, leaderboards
    from clustscore.reading.command import Call, Predictions
    from clustscore.reading.deciding.explaining import Explainer
    from clustscore.reading.sources.workspace import workspace
    from clustscore.results.driver import leaderboard_of
    from clustscore.results.requests import not_for_a_sample, request_for

    if fail_under is not None and math.isnan(fail_under):
        raise InputError("--fail-under takes a number, such as 0.8.")
    request = request_for(
        indices=loaded_indices(index),
        interval=interval,
        chance=chance,
        chance_model=chance_model,
        chance_fixed=chance_fixed,
        rng=seed,
        iou=iou,
        sampling=sampling,
        keeps_scenes=html is not None,
    )
    if sampling and outcomes:
        raise not_for_a_sample("outcomes")
    flags.check_outputs(files, html, outcomes)
    rules = flags.rules(
        ignore=ignore,
        noise=noise,
        background=background,
        noise_as=noise_as,
        missing=missing,
        singletons=singletons,
        pinned=flags.pins(pin),
        local_labels=local_labels,
        weights_as=weights_as,
    )
    common = Asked(
        id_pattern=id_pattern,
        extras=flags.extras(weight, group, known),
        encoding=encoding,
        sheet=sheet,
        missing_tokens=na or None,
        overlap=overlap,
    )
    ours, theirs = flags.asked(
        common,
        reference=[reference] if reference else [],
        predicted=predicted or [],
        ids=ids,
        read_as=read_as,
        header=header,
    )
    purpose = purpose_of(rules._asdict(), request.points)._replace(names_points=bool(outcomes))
    call = Call(files, ours, theirs, purpose, Explainer(tell if explain else None))
    with workspace() as space, outcome_file(outcomes, rules) as with_outcomes:
        predictions = Predictions(call, space, by_size=weights_as == "sizes")
        board = leaderboard_of(with_outcomes(predictions), predictions.together, rules, request)
    result = board if len(board) > 1 else board._first

    if html is not None:
        write_atomically(html, result.to_html())
    if form == "csv":
        tell_notes(note.text for note in leaderboards.notes_of(board))
        emit(data.to_csv(data.leaderboard_records(board)), form)
    elif form == "json":
        emit(data.to_json(data.ranking_document(board)), form)
    else:
        emit(str(result), form)
    if fail_under is not None:
        _enforce(board, fail_under)


def _enforce(board: "Leaderboard", threshold: float) -> None:
    lead, worst = board._lead, [*board.values()][-1]
    value = worst.scores[lead.key]
    # A score that equals the threshold but for rounding passes.
    if (threshold - value if lead.greater_is_better else value - threshold) > 1e-12:
        tell(f"{worst.predicted}: {lead.key} {value:.6g} is worse than --fail-under {threshold:g}.")
        raise typer.Exit(1)
