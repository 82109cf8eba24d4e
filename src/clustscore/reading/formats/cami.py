"""CAMI's binning format: for each sample, @tags, then @@ and the columns' names, then rows."""

import re
from collections.abc import Iterator

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format
from clustscore.reading.sources.delimited import from_csv, written_as_csv
from clustscore.reading.sources.file import Defines, File
from clustscore.reading.sources.source import Source
from clustscore.support.regex import regex

_START = regex(rb"(?i)([ \t]*([#@].*)?\r?\n)*?@@SEQUENCEID\t")


def _titles(line: str) -> list[str]:
    """The specification's own examples line the names up with several tabs."""
    return re.split(r"\t+", line[2:].strip())


def _rows(file: File, keys: list[str], samples: set[str]) -> Iterator[list[str]]:
    """With a cell for each of the `keys`, and then the sample, which is added to `samples`."""
    sample = ""
    own: list[str] = []
    for number, line in file.numbered_lines():
        if line.startswith("@@"):
            own = [title.upper() for title in _titles(line)]
        elif line.upper().startswith("@SAMPLEID:"):
            sample = line.partition(":")[2].strip()
        elif line.strip() and not line.startswith(("@", "#")):
            cells = line.split("\t")
            if "".join(cells[len(own) :]).strip():
                cells = re.split(r"\t+", line.strip())
            if not own or len(cells) < len(own) or "".join(cells[len(own) :]).strip():
                raise file.bad_line(number, line, "a row with a field for each @@ column")
            samples.add(sample)
            by_key = dict(zip(own, cells, strict=False))
            yield [*(by_key.get(key, "") for key in keys), sample]


def _read(file: File) -> Source:
    headers = [_titles(line) for _, line in file.numbered_lines() if line.startswith("@@")]
    titles = {title.upper(): title for header in headers for title in header}
    keys = list(titles)
    label = next((key for key in ("BINID", "TAXID") if key in keys), None)
    if "SEQUENCEID" not in keys or label is None:
        raise InputError(
            f"{file.name} lacks CAMI's line @@SEQUENCEID, with BINID or TAXID. Add it."
        )
    samples: set[str] = set()
    copy = written_as_csv(file, _rows(file, keys, samples))
    defines = Defines(
        id_column=keys.index("SEQUENCEID"),
        label_column=keys.index(label),
        ordered=False,
        # A bin is local to its sample, while a taxon is the same everywhere.
        group_column=len(keys) if len(samples) > 1 and label == "BINID" else None,
    )
    return from_csv(copy.defining(defines), [*titles.values(), "SampleID"])


CAMI = Format(
    name="cami",
    title="a CAMI binning",
    evidence=Evidence.MARKS,
    test=lambda head: _START.match(head.content[: 2**16]) is not None,
    read=_read,
    # The header says which columns hold the sequences and the bins.
    defines=Defines(ordered=False),
)
