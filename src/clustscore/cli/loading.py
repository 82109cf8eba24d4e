"""What the commands share: options, output, and errors as one message."""

import os
import sys
from collections.abc import Callable
from functools import reduce, wraps
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from clustscore.cli.streams import set_encodings, tell
from clustscore.errors import InputError, MissingExtraError
from clustscore.indices.catalogue import INDICES, SETS
from clustscore.indices.index import Index
from clustscore.support.terms import command_terms
from clustscore.support.wording import suggestion

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141


def complete_index(incomplete: str) -> list[str]:
    return [key for key in ("all", *SETS, *INDICES) if key.startswith(incomplete)]


Format = Annotated[Literal["text", "json", "csv"], typer.Option("--format", help="What to print.")]
Indices = Annotated[
    list[str] | None,
    typer.Option(
        "--index",
        metavar="KEY",
        autocompletion=complete_index,
        help="A key, 'coreference', 'objects', 'all' or module:name. Repeatable; the first leads.",
    ),
]


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            set_encodings()
            with command_terms():
                command(**arguments)
        except (InputError, MissingExtraError) as error:
            tell(f"Error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            tell("Error: There is not enough memory. Use CSV or Parquet, which stream.")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            raise typer.Exit(INTERRUPTED) from None
        except BrokenPipeError:
            # Python flushes once more on exit, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(BROKEN_PIPE) from None

    return run


def loaded(name: str) -> Any:
    """The object that `module:object` names; any other name is returned as it is."""
    module_name, colon, path = name.partition(":")
    if not colon:
        return name
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.insert(0, here)
    try:
        module = import_module(module_name.removesuffix(".py"))
    except Exception as error:
        raise InputError(
            f"Cannot import {module_name}: {error!r}. It must be installed, or in this folder."
        ) from error
    try:
        found = reduce(getattr, path.split("."), module)
    except AttributeError as error:
        raise InputError(
            f"{module_name} has no {path!r}.{suggestion(path, dir(module))}"
        ) from error
    if not (callable(found) or hasattr(found, "fit")):
        raise InputError(f"{name} is a {type(found).__name__}, not a function or an estimator.")
    return found


def loaded_indices(names: list[str] | None) -> list[str | Index] | None:
    return [loaded(name) for name in names] if names else None
