"""The flags of the commands that read labels, in the groups that --help shows."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, cast

from typer import Option
from typer.core import TyperCommand

from clustscore.errors import InputError
from clustscore.pairing.patterns import compiled
from clustscore.reading.asked import Asked, Role
from clustscore.reading.sources.tokens import MISSING_TOKENS
from clustscore.rules.options import (
    Missing,
    NoiseAs,
    RuleOptions,
    Rules,
    Singletons,
    Spelt,
    WeightsAs,
    rules_from,
)
from clustscore.support.extras import require_extra

COLUMNS, READING, RULES, SCORES, OUTPUT = (
    "Columns", "Reading the files", "What the labels mean", "Scores", "Output",
)  # fmt: skip


class Grouped(TyperCommand):
    """Typer groups the options only in its Rich help, which reads users' text as markup."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        order = "Arguments", COLUMNS, READING, RULES, SCORES, OUTPUT, "Options"
        groups: dict[str, list[Any]] = {title: [] for title in order}
        is_grouped = any(getattr(each, "rich_help_panel", None) for each in self.params)
        for each in self.get_params(ctx):
            title = getattr(each, "rich_help_panel", None) or (OUTPUT if is_grouped else "Options")
            title = SCORES if is_grouped and each.name == "index" else title
            if record := each.get_help_record(ctx):
                groups["Arguments" if each.param_type_name == "argument" else title].append(record)
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=26)


def flag(group: str, text: str, *names: str, metavar: str | None = None, **more: Any) -> Any:
    return Option(*names, help=text, metavar=metavar, rich_help_panel=group, **more)


def _column(text: str, *names: str) -> Any:
    return flag(COLUMNS, text, *names, metavar="COLUMN")


Texts = list[str] | None
Reference = Annotated[str | None, _column("The reference, by name or number.", "-r", "--reference")]
Predicted = Annotated[
    Texts, _column("A prediction. Repeatable. Default: all.", "-p", "--predicted")
]
Ids = Annotated[
    Texts, _column("Join on it, on x,y, or 'none'. Twice: the first file's, the others'.", "--id")
]
IdPattern = Annotated[
    str | None,
    flag(
        COLUMNS, "Cut each id, or a folder's names, to its first group or match.", metavar="REGEX"
    ),
]
Weight = Annotated[str | None, _column("The points' weights.")]
Group = Annotated[str | None, _column("Each point's donor, batch, slice or document.")]
Known = Annotated[str | None, _column("True where the algorithm was given the label.")]

ReadAs = Annotated[
    Texts,
    flag(READING, "Such as table, clusters, stack or auto. Twice, as --id.", metavar="FORMAT"),
]
Header = Annotated[
    Literal["auto", "both", "reference", "predicted", "none"],
    flag(READING, "Which text files start with column names."),
]
Na = Annotated[
    Texts,
    flag(
        READING,
        f"Text that means missing, in place of: {' '.join(MISSING_TOKENS)}. Repeatable.",
        metavar="TOKEN",
    ),
]
Encoding = Annotated[str | None, flag(READING, "Such as cp1252.", metavar="NAME")]
Sheet = Annotated[str | None, flag(READING, "A workbook's sheet.", metavar="NAME")]
Overlap = Annotated[bool, flag(READING, "An id has a row for each of its clusters.", "--overlap")]
Explain = Annotated[bool, flag(READING, "Say how each file is read, and why.", "--explain")]

Ignore = Annotated[
    Texts, flag(RULES, "Leave out points with this reference label. Repeatable.", metavar="LABEL")
]
Noise = Annotated[
    str | None, flag(RULES, "The predicted label that means unassigned.", metavar="LABEL")
]
NoiseRule = Annotated[NoiseAs, flag(RULES, "How to score unassigned points.")]
MissingRule = Annotated[Missing, flag(RULES, "What to do with a missing label or id.")]
Background = Annotated[
    str | None, flag(RULES, "The label that means in no cluster, on both sides.", metavar="LABEL")
]
SingletonsRule = Annotated[Singletons, flag(RULES, "Drop makes a cluster of one point background.")]
LocalLabels = Annotated[bool, flag(RULES, "A label holds only within its group.", "--local-labels")]
WeightsRule = Annotated[WeightsAs, flag(RULES, "Whether a weight is a count or a size.")]
Pins = Annotated[
    Texts,
    flag(RULES, "Match these two, or 'names' for equal labels. Repeatable.", metavar="LABEL=LABEL"),
]

Outcomes = Annotated[
    Path | None, flag(OUTPUT, "Also write what became of each point, as CSV.", metavar="FILE")
]
Html = Annotated[Path | None, flag(OUTPUT, "Also write a page.", metavar="FILE")]


def asked(
    common: Asked,
    *,
    reference: Sequence[str],
    predicted: Sequence[str],
    ids: Texts,
    read_as: Texts,
    header: str,
) -> tuple[Asked, Asked]:
    """What is asked of the first file, and of the others."""
    for name, given in (("--id", ids), ("--read-as", read_as)):
        if given and len(given) > 2:
            raise InputError(
                f"{name} can be given twice at most: for the reference, then the predictions."
            )

    if common.id_pattern is not None:
        compiled(common.id_pattern)

    def of_side(side: str, labels: Sequence[str], place: int) -> Asked:
        return replace(
            common,
            labels=labels,
            id=ids[place] if ids else None,
            format=read_as[place] if read_as else None,
            header=None if header == "auto" else header in ("both", side),
        )

    return of_side("reference", reference, 0), of_side("predicted", predicted, -1)


def extras(weight: str | None, group: str | None, known: str | None = None) -> dict[Role, str]:
    named: dict[Role, str | None] = {"sample_weight": weight, "groups": group, "known": known}
    return {role: name for role, name in named.items() if name}


def spelt(ignore: Texts, noise: str | None, background: str | None) -> RuleOptions:
    """A word on the command line names whichever label is written that way."""
    return {
        "ignore": list(map(Spelt, ignore)) if ignore else None,
        "noise": None if noise is None else Spelt(noise),
        "background": None if background is None else Spelt(background),
    }


def rules(ignore: Texts, noise: str | None, background: str | None, **others: Any) -> Rules:
    return rules_from(cast(RuleOptions, spelt(ignore, noise, background) | others))


def pins(given: Texts) -> Any:
    if not given or given == ["names"]:
        return "names" if given else None
    found = {}
    for pin in given:
        reference, equals, predicted = pin.rpartition("=")
        if not equals:
            raise InputError(f"--pin takes REFERENCE=PREDICTED, or 'names' alone, not {pin!r}.")
        if reference in found:
            raise InputError(f"The reference label {reference!r} is pinned twice. Keep one pair.")
        found[Spelt(reference)] = Spelt(predicted)
    return found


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
