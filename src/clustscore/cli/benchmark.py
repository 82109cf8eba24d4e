"""clustscore benchmark."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from clustscore.cli.loading import Format, Indices, loaded, loaded_indices
from clustscore.cli.streams import emit, tell, tell_notes
from clustscore.errors import MissingExtraError
from clustscore.support.atomic import write_atomically


def benchmark(
    suite: Annotated[
        Path | None,
        Option(metavar="DIR", help="Data sets in the public suite's layout. Default: built in."),
    ] = None,
    results: Annotated[
        list[Path] | None, Option(metavar="DIR", help="Stored clusterings to score. Repeatable.")
    ] = None,
    method: Annotated[
        list[str] | None,
        Option(
            metavar="NAME|module:object",
            help="One of the paper's ten, a stored one, or your estimator or function. Repeatable.",
        ),
    ] = None,
    preset: Annotated[
        Literal["paper"] | None, Option(help="The partitions, methods and indices of Table 3.")
    ] = None,
    index: Indices = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Fits at once. Default: all cores.")
    ] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="The limit for one fit.")] = 600,
    download: Annotated[
        bool, Option("--download", help="Fetch the paper's data and stored results, and use them.")
    ] = False,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Keep the clusterings and report.html; resume.")
    ] = None,
    form: Format = "text",
) -> None:
    """Rank clustering methods across data sets.

    \b
    Examples:
      clustscore benchmark
      clustscore benchmark --method mine:cluster --method KMeans --method Ward --out run
      clustscore benchmark --download --preset paper
    """
    from clustscore.display.data import to_csv, to_json
    from clustscore.suite import run

    short = [name.rpartition(":")[2] for name in method or ()]
    pairs = [
        (last if short.count(last) == 1 else name.replace(":", "."), loaded(name))
        for last, name in zip(short, method or (), strict=True)
    ]
    result = run.benchmark(
        dict(pairs),
        suite=suite,
        indices=loaded_indices(index),
        results=results or (),
        preset=preset,
        download=download,
        out=out,
        jobs=jobs,
        timeout=timeout,
    )
    if out is not None:
        try:
            write_atomically(out / "report.html", result.to_html())
        except MissingExtraError as error:
            tell(f"Note: report.html was not written. {error}")
    if form == "csv":
        failed = (f"{f.method} on {f.battery}/{f.dataset} {f.reason}" for f in result.failures)
        tell_notes([*failed, *result.notes])
        emit(to_csv([vars(standing) for standing in result.ranking]), form)
    else:
        emit(to_json(result.to_dict()) if form == "json" else str(result), form)
