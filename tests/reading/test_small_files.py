"""Each short cut for a small file, against the general way that it spares."""

import io
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clustscore as cs
from clustscore.counting import tallies
from clustscore.reading.asked import Asked
from clustscore.reading.choices import first_answer
from clustscore.reading.deciding import formats
from clustscore.reading.formats.base import Head
from clustscore.reading.sources import delimited, lines
from clustscore.reading.sources.separators import ONE_COLUMN
from tests.helpers import IRIS, python

NUMBERS = ["0", "1", "2", "2", "-1", "01", "-0", "-", "", str(2**63), str(10**30)]
CELLS = [*NUMBERS, "+1", "1.0", "1e3", "0.5", "NA", " 1", "a", "a b", "é\u00a0", "\f", '"a"', "# a"]
ENDS = st.sampled_from(["\n", "\r\n", "\r"])
SEPARATORS = st.sampled_from([",", "\t", ";", " ", ONE_COLUMN])
NAMES = ["a.txt", "a.csv", "a.pa", "a.mcl", "a.cnl", "a.json", "a.npy", "a.bed", "community.dat"]


@st.composite
def texts(draw, cells=CELLS, widths=(1, 1, 2, 3), separator=None):
    separator, end, width = separator or draw(SEPARATORS), draw(ENDS), draw(st.sampled_from(widths))
    cell = st.sampled_from(draw(st.lists(st.sampled_from(cells), min_size=1, max_size=4)))
    rows = draw(st.lists(st.lists(cell, min_size=width, max_size=width), min_size=1, max_size=8))
    return end.join(map(separator.join, rows)) + end * draw(st.integers(0, 2))


@given(st.data(), SEPARATORS)
@settings(max_examples=500)
def test_plain_rows_are_those_of_the_csv_module(data, separator):
    text = data.draw(texts(separator=separator) | texts())
    head = list(io.StringIO(text, newline=""))
    parsed = [row for row in lines.parse(head, separator, strict=False) if any(row.cells)]
    for start in (0, 1):
        found, expected = lines.filled_rows(head, separator)[start:], parsed[start:]
        assert list(found) == [found[at] for at in range(len(found))] == expected
        assert list(lines.without_comments(found)) == lines.without_comments(expected)
        assert lines.widths_of(found) == lines.widths_of(expected)
        for at in range(4):
            assert lines.column_of(found, at) == lines.column_of(expected, at)


@given(st.text("a\n\r\v\f\x1c\x1d\x1e\x85\u2028", max_size=9), st.sampled_from([1, 700, 20_000]))
def test_short_lines_are_those_of_readline(text, times):
    found = delimited._short_lines(io.StringIO(text * times, newline=""))
    assert found in (None, delimited.first_lines("", io.StringIO(text * times, newline="")))


@given(texts(NUMBERS, widths=[1]), st.sampled_from(NAMES), st.sampled_from([None, True, False]))
@settings(max_examples=300)
def test_lone_integers_get_the_verdict_of_the_other_rules(text, name, header):
    head = Head(name, text.encode(), Asked(header=header))
    if verdict := formats.lone_integers(head):
        assert verdict == first_answer(formats.OTHER_RULES, head)


HEADERS = ["a,b", ',"a"', "b c,a,a", "1,a", "a", "a;b", "% x,a", "# node module flow,a", "[1,a"]
BODIES = texts(separator=",") | texts(separator="\t")


@given(st.sampled_from(HEADERS), ENDS, BODIES, st.sampled_from(NAMES[:2]), st.booleans())
@settings(max_examples=300)
def test_a_header_of_a_csv_gets_the_format_of_the_other_rules(header, end, text, name, alone):
    head = Head(name, (header + end + text).encode(), Asked(labels=["a", "1"], alone=alone))
    if verdict := formats.header_of_csv(head):
        assert verdict.value is first_answer(formats.OTHER_RULES, head).value


def test_a_named_column_of_a_csv_waits_for_no_other_format_and_no_other_family():
    script = "import sys; from clustscore.cli import main; main(); print(*sys.modules)"
    loaded = python(script, "compare", IRIS, "-rspecies", "-pkmeans").split()
    assert "clustscore.reading.formats.table" in loaded
    assert not {"clustscore.reading.formats.texts", "clustscore.indices.known"} & {*loaded}


@contextmanager
def without_short_cuts():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "_plain_rows", lambda *_: None)
        patch.setattr(delimited, "_short_lines", lambda _: None)
        patch.setattr(formats, "RULES", formats.OTHER_RULES)
        patch.setattr(tallies, "_FEW_POINTS", 0)
        yield


def outcome(*paths):
    """All that a user sees of reading two files and comparing them. Its repr shows the types."""
    seen = []
    try:
        for path in paths:
            clustering = cs.read(path)
            seen += [clustering.notes, clustering.to_dict()]
        seen.append(cs.compare(*map(cs.read, paths)).to_dict())
    except cs.InputError as error:
        seen.append(str(error))
    return repr(seen)


ODD_FILES = {
    "plain": "1\n1\n2\n2\n3\n3\n",
    "first line 0": "0\n1\n0\n2\n1\n2\n",
    "CRLF": "1\r\n1\r\n2\r\n2\r\n3\r\n1\r\n",
    "CR": "1\r1\r2\r2\r3\r1\r",
    "BOM": "\ufeff5\n5\n2\n2\n3\n3\n",
    "no final newline": "1\n1\n2\n2\n3\n1",
    "blank lines at the end": "1\n1\n2\n2\n3\n1\n\n\n",
    "a blank line within": "1\n1\n\n2\n3\n1\n",
    "a blank line on top": "\n1\n1\n2\n2\n3\n1\n",
    "leading zeros": "01\n1\n001\n2\n02\n2\n",
    "signs": "-1\n+1\n1\n-0\n0\n-1\n",
    "whole floats": "1.0\n1\n2.000e+00\n2\n3\n3.\n",
    "fractions": "0.5\n0.5\n1.5\n2\n3\n3\n",
    "huge": f"{2**63}\n{2**63}\n{-(2**63)}\n1\n{10**30}\n1\n",
    "a count on top": "6\n1\n1\n2\n2\n1\n1\n",
    "a header": "cluster\n1\n1\n2\n2\n3\n3\n",
    "missing": "1\nNA\n2\n2\n3\n3\n",
    "pandas": ",0\n0,a\n1,a\n2,b\n3,b\n4,c\n5,c\n",
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("ending", [".txt", ".csv"])
@pytest.mark.parametrize("text", ODD_FILES.values(), ids=ODD_FILES)
def test_odd_files_read_as_without_the_short_cuts(tmp_path, text, ending):
    paths = tmp_path / f"odd{ending}", tmp_path / "plain.txt"
    paths[0].write_bytes(text.encode())
    np.savetxt(paths[1], [7, 7, 7, 8, 8, 9], fmt="%d")
    found = outcome(*paths), outcome(*paths[::-1])
    with without_short_cuts():
        assert found == (outcome(*paths), outcome(*paths[::-1]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(texts(), texts())
def test_any_small_files_read_as_without_the_short_cuts(tmp_path_factory, ours, theirs):
    folder = tmp_path_factory.mktemp("small")
    paths = folder / "a.txt", folder / "b.csv"
    for path, text in zip(paths, (ours, theirs), strict=True):
        path.write_bytes(text.encode())
    found = outcome(*paths), outcome(paths[0], paths[0])
    with without_short_cuts():
        assert found == (outcome(*paths), outcome(paths[0], paths[0]))


def test_a_plain_text_file_is_read_without_loading_the_binary_formats():
    script = "import sys, clustscore as cs; cs.read(sys.argv[1], 'species').k; print(*sys.modules)"
    loaded = python(script, IRIS).split()
    assert "clustscore.reading.formats.table" in loaded
    assert "clustscore.reading.formats.parquet" not in loaded
