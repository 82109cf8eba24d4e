"""clustscore benchmark."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from clustscore.cli import flags
from clustscore.cli.declaring import Command, Flag
from clustscore.cli.loading import loaded, loaded_indices
from clustscore.cli.outputs import print_as
from clustscore.cli.streams import tell, tell_notes
from clustscore.display.benchmarks import on_reuse
from clustscore.errors import MissingExtraError
from clustscore.results.benchmarks import Benchmark
from clustscore.suite import run
from clustscore.support.atomic import write_atomically


def benchmark(given: Namespace) -> None:
    """Rank clustering methods across data sets.

    Examples:
      clustscore benchmark
      clustscore benchmark --method mine:cluster --method KMeans --method Ward --out run
      clustscore benchmark --seeds 5 --format latex
      clustscore benchmark --download --preset paper
    """
    tell_notes(given.notes)
    result = run.benchmark(
        _methods(given.method or []),
        suite=given.suite,
        indices=loaded_indices(given.index),
        results=given.results or (),
        preset=given.preset,
        download=given.download,
        seeds=given.seeds,
        out=given.out,
        jobs=given.jobs,
        timeout=given.timeout,
    )
    if given.out is not None:
        try:
            write_atomically(given.out / "report.html", result.to_html())
        except MissingExtraError as error:
            tell(f"Note: report.html was not written. {error}")
    if given.format != "text":
        tell_notes(on_reuse(result))
    print_as(
        given.format,
        text=lambda: str(result),
        json=result.to_dict,
        csv=lambda: [vars(standing) for standing in result.ranking],
        latex=result.study.to_latex,
        markdown=result.study.to_markdown,
        notes=lambda: _with_failures(result, given.format),
    )


def _methods(names: list[str]) -> dict[str, Any]:
    """One that is named module:object goes by the object's name, unless another has that too."""
    objects = [name.rpartition(":")[2] for name in names]
    return {
        short if objects.count(short) == 1 else name.replace(":", "."): loaded(name)
        for short, name in zip(objects, names, strict=True)
    }


def _with_failures(result: Benchmark, form: str) -> list[str]:
    failed = [f"{f.method} on {f.battery}/{f.dataset} {f.reason}" for f in result.failures]
    notes = result.notes if form == "csv" else result.study.notes
    return [*failed, *notes]


_OPTIONS = (
    Flag(
        "--suite", "Data sets in the public suite's layout. Default: built in.", "DIR", convert=Path
    ),
    Flag(
        "--results", "Stored clusterings to score. Repeatable.", "DIR", convert=Path, repeats=True
    ),
    Flag(
        "--method",
        "One of the paper's ten, a stored one, or your estimator or function. Repeatable.",
        "NAME|module:object",
        repeats=True,
    ),
    Flag("--preset", "The partitions, methods and indices of Table 3.", choices=["paper"]),
    flags.INDICES,
    Flag(
        "--seeds",
        "Fit each method that has a random_state with so many seeds.",
        "N",
        default=1,
        convert=flags.whole_number,
    ),
    flags.JOBS,
    Flag("--timeout", "The limit for one fit.", "SECONDS", default=600, convert=flags.number),
    Flag("--download", "Fetch the paper's data and stored results, and use them."),
    Flag("--out", "Keep the clusterings and report.html; resume.", "DIR", convert=Path),
    flags.FORMAT_OR_TABLE,
)
COMMAND = Command(benchmark, {"Options": _OPTIONS})
