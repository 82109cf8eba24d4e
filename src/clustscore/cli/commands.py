"""The commands, gathered."""

from typing import Annotated

import typer

import clustscore
from clustscore.cli import agreement, audit, benchmark, compare, indices
from clustscore.cli.flags import Grouped
from clustscore.cli.loading import guarded
from clustscore.kernels import KERNELS

# No markup mode: help and errors are plain, so users' text is never read as markup.
app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    compare.compare,
    agreement.agreement,
    indices.indices,
    audit.audit,
    benchmark.benchmark,
):
    app.command(cls=Grouped)(guarded(command))


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"clustscore {clustscore.__version__} ({KERNELS} kernels)")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and kernels."
        ),
    ] = False,
) -> None:
    """How close is a clustering to the reference, where does it go wrong, and how sure can you be?

    \b
    Examples:
      clustscore compare truth.txt predicted.txt
      clustscore compare cells.csv -r cell_type -p leiden --interval
    """
