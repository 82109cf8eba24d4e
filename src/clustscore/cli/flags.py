"""The flags that several commands share, each declared once. `inputs` puts their values to use."""

from pathlib import Path
from typing import get_args

from clustscore.cli.declaring import Flag
from clustscore.inference.settings import Fixed, Model, Sampling
from clustscore.reading.sources.tokens import MISSING_TOKENS
from clustscore.rules.options import Missing, NoiseAs, Singletons, Spelt, WeightsAs
from clustscore.support.wording import quoted


def number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise ValueError(f"{quoted(word)} is not a number.") from None


def whole_number(word: str) -> int:
    try:
        return int(word)
    except ValueError:
        raise ValueError(f"{quoted(word)} is not a whole number.") from None


def _seed(word: str) -> int:
    seed = whole_number(word)
    if seed < 0:
        raise ValueError(f"a seed is 0 or more, not {seed}.")
    return seed


def index_keys() -> list[str]:
    from clustscore.indices.catalogue import SETS
    from clustscore.indices.known import INDICES

    return ["all", *SETS, *INDICES]


_COLUMNS = (
    Flag(
        "-r --reference",
        "The reference, by name or number.",
        "COLUMN",
        for_several="To score against each of them, use clustscore levels.",
    ),
    Flag(
        "-p --predicted",
        "A prediction, or a wildcard. Repeatable. Default: all.",
        "COLUMN",
        repeats=True,
    ),
    Flag(
        "--id",
        "Join on it, on x,y, or 'none'. Twice: the first file's, the others'.",
        "COLUMN",
        repeats=True,
    ),
    Flag("--id-pattern", "Cut each id, or a folder's names, to its first group or match.", "REGEX"),
    Flag("--weight", "The points' weights.", "COLUMN", stored_as="sample_weight"),
    Flag("--group", "Each point's donor, batch, slice or document.", "COLUMN", stored_as="groups"),
    Flag("--known", "True where the algorithm was given the label.", "COLUMN"),
)
_READING = (
    Flag(
        "--read-as",
        "Such as table, clusters, stack or auto. Twice, as --id.",
        "FORMAT",
        repeats=True,
    ),
    Flag(
        "--header",
        "Which text files start with column names.",
        choices=("auto", "both", "reference", "predicted", "none"),
        default="auto",
    ),
    Flag(
        "--na",
        f"Text that means missing, in place of: {' '.join(MISSING_TOKENS)}. Repeatable.",
        "TOKEN",
        repeats=True,
    ),
    Flag("--encoding", "Such as cp1252.", "NAME"),
    Flag("--sheet", "A workbook's sheet.", "NAME"),
    Flag("--overlap", "An id has a row for each of its clusters."),
    Flag("--explain", "Say how each file is read, and why."),
)
# Each one's key is a field of `Rules`.
RULES = (
    Flag(
        "--ignore",
        "Leave out points with this reference label. Repeatable.",
        "LABEL",
        convert=Spelt,
        repeats=True,
    ),
    Flag("--noise", "The predicted label that means unassigned.", "LABEL", convert=Spelt),
    Flag(
        "--noise-as",
        "How to score unassigned points.",
        choices=get_args(NoiseAs),
        default="singletons",
    ),
    Flag(
        "--missing",
        "What to do with a missing label or id.",
        choices=get_args(Missing),
        default="raise",
    ),
    Flag(
        "--background", "The label that means in no cluster, on both sides.", "LABEL", convert=Spelt
    ),
    Flag(
        "--singletons",
        "Drop makes a cluster of one point background.",
        choices=get_args(Singletons),
        default="keep",
    ),
    Flag("--local-labels", "A label holds only within its group."),
    Flag(
        "--weights-as",
        "Whether a weight is a count or a size.",
        choices=get_args(WeightsAs),
        default="repeats",
    ),
    Flag(
        "--pin",
        "Match these two, or 'names' for equal labels. Repeatable.",
        "LABEL=LABEL",
        repeats=True,
        stored_as="pinned",
    ),
)

INDICES = Flag(
    "--index",
    "A key, 'coreference', 'objects', 'all' or module:name. Repeatable; the first leads.",
    "KEY",
    repeats=True,
    offers=index_keys,
)
SCORES = (
    INDICES,
    Flag(
        "--iou",
        "Objects match from it. Repeatable. Default: 0.5 0.75 0.9.",
        "X",
        convert=number,
        repeats=True,
    ),
    Flag("--interval", "Add 95% intervals, and say who is ahead."),
    Flag("--chance", "Add chance levels and p-values."),
    Flag(
        "--chance-model",
        "What random labels keep: the sizes (the default), k, or nothing.",
        choices=get_args(Model),
    ),
    Flag("--chance-fixed", "Which side is not drawn.", choices=get_args(Fixed)),
    Flag("--seed", "For intervals and chance.", "N", default=0, convert=_seed),
    Flag(
        "--sampling",
        "The reference is a sample of entities, drawn this way.",
        choices=get_args(Sampling),
    ),
)
FORMAT = Flag("--format", "What to print.", choices=("text", "json", "csv"), default="text")
FORMAT_OR_TABLE = FORMAT._replace(choices=(*FORMAT.choices, "latex", "markdown"))
JOBS = Flag("--jobs", "How many to work on at once. Default: all cores.", "N", convert=whole_number)
HTML = Flag("--html", "Also write a page.", "FILE", convert=Path)


def for_labels(*, without: tuple[str, ...] = ()) -> dict[str, list[Flag]]:
    """The groups of every command that reads labels, less the flags with these keys."""
    groups = {"Columns": _COLUMNS, "Reading the files": _READING, "What the labels mean": RULES}
    return {
        title: [flag for flag in flags if flag.key not in without]
        for title, flags in groups.items()
    }
