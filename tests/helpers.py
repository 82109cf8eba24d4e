import csv
import io
import json
import os
import re
import shlex
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import clustscore as cs
from clustscore.cli.commands import command_named, run
from clustscore.cli.loading import loaded_indices
from clustscore.cli.parsing import parsed
from clustscore.reading.engines import streaming
from clustscore.reading.sources import source
from clustscore.support.terms import command_terms

ROOT = Path(__file__).parents[1]
IRIS = ROOT / "examples" / "iris.csv"


def close(expected, tolerance=1e-12):
    return pytest.approx(expected, abs=tolerance, rel=0)


def tables(most_side=4, cells=None, dtype=np.int64):
    cells = st.sampled_from([0, 0, 0, 1, 1, 2, 3, 5]) if cells is None else cells
    sides = st.integers(1, most_side)
    return arrays(dtype, st.tuples(sides, sides), elements=cells, fill=st.nothing()).filter(np.any)


def covers(whole=False):
    """A few clusters of the points 0 to 6. If `whole`, each point is in one at least."""
    some = st.lists(st.sets(st.integers(0, 6), min_size=1), min_size=1, max_size=4)
    return some.map(lambda c: [*c[1:], c[0] | {*range(7)}.difference(*c)]) if whole else some


def images():
    """Two short labellings in which 0 is background, but not everywhere."""
    pairs = st.lists(st.tuples(*[st.integers(0, 4)] * 2), min_size=1, max_size=12).filter(np.any)
    return pairs.map(lambda each: np.transpose(each).tolist())


def noisy_labels(n, k, agreement=0.8, seed=0):
    rng = np.random.default_rng(seed)
    reference = rng.integers(k, size=n)
    copy = rng.permutation(k)[reference]
    return reference, np.where(rng.random(n) < agreement, copy, rng.integers(k, size=n))


def needs(available, what):
    """Skip without a system dependency, except in CI, where that is a failure."""
    if not available:
        required = os.environ.get("CLUSTSCORE_TEST_EVERYTHING")
        (pytest.fail if required else pytest.skip)(f"needs {what}; .ci/run installs it")


class Done(NamedTuple):
    exit_code: int
    stdout: str
    stderr: str

    @property
    def output(self):
        return self.stderr + self.stdout


def command(*arguments, stdin=None):
    """Run the command in this process."""
    piped = stdin.encode() if isinstance(stdin, str) else stdin
    contents = {"stdin": piped or b"", "stdout": b"", "stderr": b""}
    streams = {
        name: io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="\n", write_through=True)
        for name, content in contents.items()
    }
    status = 0
    with patch.multiple(sys, **streams):
        try:
            run(list(map(str, arguments)))
        except SystemExit as end:
            status = end.code
    out, error = (streams[name].buffer.getvalue().decode() for name in ("stdout", "stderr"))
    return Done(status, out, error)


@contextmanager
def in_small_parts():
    """Every file that can stream counts as large, and is cut into a few parts."""
    with (
        patch.object(source, "MOST_ROWS_AT_ONCE", 0),
        patch.multiple(streaming, _ROWS_IN_A_PILE=1, _MOST_PILES=3, _ROWS_IN_A_STRETCH=37),
    ):
        yield


def results(*arguments, stdin=None):
    """The command's JSON. Streaming must give the same, and so must `read` where it can."""
    done = command("compare", *arguments, "--format", "json", stdin=stdin)
    assert done.exit_code == 0, done.output
    found = json.loads(done.stdout)["results"]
    if stdin is None:
        with in_small_parts():
            parted = command("compare", *arguments, "--format", "json")
        assert parted.exit_code == 0, parted.output
        for whole, each in zip(found, json.loads(parted.stdout)["results"], strict=True):
            assert (each["scores"], each["notes"]) == (close(whole["scores"]), whole["notes"])
    if len(found) == 1 and (ours := _through_read(arguments)):
        assert (ours.scores, ours.notes) == (close(found[0]["scores"]), found[0]["notes"])
    return found


def refusal(*arguments):
    """The one message of a command that must fail with status 2."""
    done = command(*arguments)
    assert (done.exit_code, done.stdout) == (2, ""), done.output
    (message,) = done.stderr.splitlines()
    return message


def advice_in(message):
    """The flags that a message offers with their values, as a shell would split them."""
    value = r"""(?:'[^']*'|[\w-]+)"""
    flag = rf"(?:--(?:read-as|id-pattern|id|header|missing) {value}|--overlap)"
    offers = re.findall(rf"(?:[Pp]ass|, or|as in|with) ({flag}(?: {flag})*)", message)
    return [shlex.split(offer) for offer in offers]


def after_advice(*arguments):
    """The result of a command that is refused, with the one thing that it offers."""
    (flags,) = advice_in(refusal("compare", *arguments))
    (found,) = results(*arguments, *flags)
    return found


def _through_read(arguments):
    given = vars(parsed("compare", command_named("compare"), list(map(str, arguments))))
    files, columns = given["files"], [given["reference"], *(given["predicted"] or [None])]
    beyond = "sample_weight", "groups", "known", "sampling", "pinned"
    if (
        any(map(given.get, (*beyond, "notes")))
        or "-" in files
        or not (len(files) == 2 or all(columns))
    ):
        return None
    with command_terms():
        sides = [
            cs.read(
                files[-side],
                columns[side],
                id=(given["id"] or [None])[-side],
                format=(given["read_as"] or [None])[-side],
                header=None if given["header"] == "auto" else given["header"] in ("both", name),
                na=given["na"] or None,
                **{key: given[key] for key in ("encoding", "sheet", "overlap", "id_pattern")},
            )
            for side, name in enumerate(("reference", "predicted"))
        ]
        names = "ignore", "noise", "background", "missing", "interval"
        options = {name: given[name] for name in names}
        return cs.compare(*sides, indices=loaded_indices(given["index"]), **options)


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def python(script, *arguments, **options):
    """Run a script in a new interpreter, and return what it prints."""
    call = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    done = subprocess.run(call, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, f"It ended with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def expected_rows(paper_data, name):
    with (paper_data / "expected" / name).open() as file:
        return list(csv.DictReader(file))
