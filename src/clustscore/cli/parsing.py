"""A command's words, parsed with `argparse`."""

import inspect
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NoReturn

from clustscore.cli.declaring import Command, Flag
from clustscore.cli.streams import emit
from clustscore.support.wording import listing, printable, quoted, suggestion

# argparse takes a value such as -x or -- for a flag. So each value gets this in front of it, which
# no word of a command line can hold, and loses it again as it is converted.
_VALUE = "\0"
_WIDTH = 100


class Parser(ArgumentParser):
    def __init__(self, name: str, usage: str, description: str) -> None:
        super().__init__(
            prog=name,
            usage=f"{name} {usage}".rstrip(),
            description=description,
            formatter_class=partial(
                RawDescriptionHelpFormatter, max_help_position=30, width=_WIDTH
            ),
            add_help=False,
            allow_abbrev=False,
        )

    def print_help(self, file: object = None) -> None:
        # argparse would pass over a write that fails.
        emit(self.format_help().removesuffix("\n"), "text")

    def error(self, message: str) -> NoReturn:
        hint = f"Try '{self.prog} -h' for help."
        self.exit(2, f"{self.format_usage()}{hint}\n\nError: {printable(message)}\n")


def parsed(name: str, command: Command, words: Sequence[str]) -> Namespace:
    """It ends the program after --help, and on a word that the command does not take."""
    parser = _parser(name, command)
    given, unknown = parser.parse_known_intermixed_args(list(_with_values_marked(words, command)))
    for word in unknown:
        if word.startswith("-"):
            flag = word.partition("=")[0]
            parser.error(f"There is no option {flag}.{suggestion(flag, command.flags)}")
    if unknown:
        parser.error(f"{name} takes only options, not {quoted(unknown[0].removeprefix(_VALUE))}.")
    arguments = command.arguments
    if arguments and command.needs_arguments and not getattr(given, arguments.key):
        parser.error(f"Name the {arguments.key}.")
    given.notes = _keep_last_values(given, command)
    return given


def _keep_last_values(given: Namespace, command: Command) -> list[str]:
    """Give each flag that takes one value its last, and return a note on any others."""
    notes = []
    for flag in {flag.key: flag for flag in command.flags.values()}.values():
        if flag.repeats or not flag.takes_value:
            continue
        *earlier, last = getattr(given, flag.key) or [flag.default]
        setattr(given, flag.key, last)
        if dropped := [str(value) for value in earlier if value != last]:
            name = flag.names.split()[0]
            note = f"{name} takes one value: used {last}, and left out {listing(dropped)}."
            notes.append(f"{note} {flag.for_several}".rstrip())
    return notes


def _parser(name: str, command: Command) -> Parser:
    arguments, usage = command.arguments, "[OPTIONS]"
    if arguments:
        words = f"{arguments.metavar}..."
        usage += f" {words}" if command.needs_arguments else f" [{words}]"
    parser = Parser(f"clustscore {name}", usage, inspect.getdoc(command.run) or "")
    if arguments:
        parser.add_argument_group("Arguments").add_argument(
            arguments.key, nargs="*", **_settings(arguments)
        )
    for title, flags in command.groups.items():
        group = parser.add_argument_group(title)
        for flag in flags:
            group.add_argument(*flag.names.split(), dest=flag.key, **_settings(flag))
    group.add_argument("-h", "--help", action="help", help="Show this message and exit.")
    return parser


def _settings(flag: Flag) -> dict[str, Any]:
    text = flag.help if flag.default is None else f"{flag.help} Default: {flag.default}."
    # argparse formats the help with %.
    text = text.replace("%", "%%")
    if not flag.takes_value:
        return {"action": "store_true", "help": text}
    return {
        "action": "append" if flag.names.startswith("-") else "store",
        "type": partial(_converted, flag),
        "metavar": flag.metavar or "|".join(flag.choices),
        "help": text,
    }


def _converted(flag: Flag, marked: str) -> Any:
    word = marked.removeprefix(_VALUE)
    if flag.choices and word not in flag.choices:
        choices = listing(flag.choices, most=10)
        hint = suggestion(word, flag.choices)
        raise ArgumentTypeError(f"{quoted(word)} is not one of {choices}.{hint}")
    try:
        return flag.convert(word)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _with_values_marked(words: Sequence[str], command: Command) -> Iterator[str]:
    with_value = {name for name, flag in command.flags.items() if flag.takes_value}
    rest = iter(words)
    for word in rest:
        name, equals, value = word.partition("=")
        if word == "--":
            yield from (_VALUE + argument for argument in rest)
        elif word in with_value:
            yield word
            if (following := next(rest, None)) is not None:
                yield _VALUE + following
        elif equals and name.startswith("--") and name in with_value:
            yield from (name, _VALUE + value)
        elif word[:2] in with_value:
            yield from (word[:2], _VALUE + word[2:])
        else:
            yield word
