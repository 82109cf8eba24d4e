"""What the scripts share: the paper's indices, where output goes, and how tables are written."""

import os
from pathlib import Path

import clustscore as cs

ROOT = Path(__file__).parents[2]
OUT = Path(os.environ.get("CLUSTSCORE_PAPER_OUT", ROOT / "build" / "paper"))
TABLE_2 = [
    "rand",
    "rand_limit",
    "fm",
    "fm_limit",
    "mi",
    "acc",
    "ba",
    "ca",
    "ari",
    "afm",
    "ami",
    "nr",
    "nfm",
    "nmi",
    "npa",
    "ncr",
    "ncfm",
    "ncmi",
    "nba",
    "nca",
]
# Okabe and Ito's colours, and a line style each, so that the curves differ in print too.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#777777", "#000000"]
DASHES = ["-", "--", "-.", ":"]


def symbol(key):
    return cs.INDICES[key].symbol


def scores(matrix, keys):
    table = cs.Confusion(matrix)
    return [cs.INDICES[key](table) for key in keys]


def pen(number):
    return {"color": COLOURS[number % len(COLOURS)], "ls": DASHES[number % len(DASHES)]}


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n"


def save(name, content):
    """Write text or a figure."""
    OUT.mkdir(parents=True, exist_ok=True)
    draft = OUT / f".draft-{name}"
    if isinstance(content, str):
        draft.write_text(content, encoding="utf-8")
    else:
        content.savefig(draft, dpi=130)
    print("Wrote", draft.replace(OUT / name))
