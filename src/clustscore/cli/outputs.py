"""The files that a command writes, and the result that it prints."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from clustscore.cli.streams import emit, tell
from clustscore.display.data import to_csv, to_json
from clustscore.errors import InputError
from clustscore.support.extras import require_extra


def print_as(
    form: str,
    *,
    text: Callable[[], str],
    json: Callable[[], Mapping[str, Any]],
    csv: Callable[[], Sequence[Mapping[str, Any]]],
    notes: Callable[[], Iterable[str]] = tuple,
) -> None:
    """Only the form that was asked for is made. CSV has no room for notes, so they go to stderr."""
    if form == "csv":
        for note in notes():
            tell(f"Note: {note}")
        emit(to_csv(csv()), form)
    elif form == "json":
        emit(to_json(json()), form)
    else:
        emit(text(), form)


def check_outputs(files: Sequence[str], html: Path | None, outcomes: Path | None = None) -> None:
    if html is not None:
        require_extra("plot", "--html")
        _check_output("--html", html, files)
    if outcomes is not None:
        _check_output("--outcomes", outcomes, files)
    if html and outcomes and html.resolve() == outcomes.resolve():
        raise InputError(f"--html and --outcomes would both write {html}. Give each its own file.")


def _check_output(flag: str, output: Path, files: Sequence[str]) -> None:
    if output.is_dir():
        raise InputError(f"{flag} takes a file's name, but {output} is a folder.")
    if not output.exists():
        return
    if not output.is_file():
        raise InputError(f"{flag} takes a file's name, but {output} is a device or a pipe.")
    for given in map(Path, files):
        inputs = given.rglob("*") if given.is_dir() else [given]
        if any(one.is_file() and one.samefile(output) for one in inputs):
            raise InputError(f"{flag} would overwrite the input {output}. Choose another name.")
