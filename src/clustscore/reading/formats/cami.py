"""CAMI's binning format: for each sample, @tags, then @@ and the columns' names, then rows."""

import re
from collections.abc import Iterator
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.formats.table import from_rows
from clustscore.reading.sources.memory import bad_line, numbered_lines
from clustscore.reading.sources.source import Hints, Source, folded
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.terms import either
from clustscore.support.wording import Doubt


def is_cami(head: bytes) -> bool:
    return re.match(rb"(?i)([ \t]*([#@].*)?\r?\n)*?@@SEQUENCEID\t", head[: 2**16]) is not None


def _titles(line: str) -> list[str]:
    return line[2:].strip().split("\t")


def read_cami(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    headers = [_titles(line) for _, line in numbered_lines(path) if line.startswith("@@")]
    titles = {title.upper(): title for header in headers for title in header}
    label = next((key for key in ("BINID", "TAXID") if key in titles), None)
    if "SEQUENCEID" not in titles or label is None:
        raise InputError(f"{name} lacks CAMI's line @@SEQUENCEID, with BINID or TAXID. Add it.")
    samples = set()

    def rows() -> Iterator[list[str]]:
        sample, width, places = "", 0, []
        for number, line in numbered_lines(path):
            if line.startswith("@@"):
                own = [title.upper() for title in _titles(line)]
                width, places = len(own), [own.index(k) if k in own else -1 for k in titles]
            elif line.upper().startswith("@SAMPLEID:"):
                sample = line.partition(":")[2].strip()
            elif line.strip() and not line.startswith(("@", "#")):
                cells = line.split("\t")
                if not width or len(cells) < width or "".join(cells[width:]).strip():
                    raise bad_line(name, number, line, "a row with a field for each @@ column")
                samples.add(sample)
                yield [*("" if at < 0 else cells[at] for at in places), sample]

    source = from_rows(name, rows(), [*titles.values(), "SampleID"], hints, space)
    source.id_column, source.label_column = map(list(titles).index, ("SEQUENCEID", label))
    source.is_ordered = False
    if len(samples) > 1 and "sampleid" not in map(folded, hints.names):
        how = either("groups= and local_labels=True", "--group SampleID --local-labels")
        note = f"{name} has {len(samples):,} samples. If each was binned alone, pass {how}."
        source.notes.append(Doubt(note))
    return source
