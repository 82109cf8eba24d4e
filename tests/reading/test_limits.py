"""No limit is below that of an earlier release. Files at full size would take minutes."""

import pytest

import clustscore as cs
from clustscore.reading.formats import workbook
from clustscore.reading.formats.known import FORMATS
from clustscore.reading.sources import file
from tests.helpers import results, write

MB = 10**6
# From the manual of 0.2. Version 0.1 had no limit on JSON or member lists, and held a text twice.
ONCE_ACCEPTED = {
    **dict.fromkeys(["json", "clusters"], 2000 * MB),
    **dict.fromkeys(["pajek", "infomap", "pa", "memberships", "conll"], 1000 * MB),
    "row": 250 * MB,
    "npy": 4000 * MB,
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_takes_files_as_large_as_any_release_did(name):
    limit = FORMATS[name].limit
    assert limit is None or limit >= ONCE_ACCEPTED.get(name, 4000 * MB)


def test_arrays_and_workbooks_may_be_as_large_as_in_any_release():
    assert file.MOST_ARRAY >= 4000 * MB
    assert workbook.MOST_UNPACKED >= 500 * MB
    assert workbook.MOST_CELLS >= 50_000_000


def test_json_is_not_refused_for_its_count_of_commas(here):
    text = "," * 3_000_000
    records = (f'{{"t": {at // 2}, "p": {at // 2}, "text": "{text}"}}\n' for at in range(4))
    (found,) = results(write(here / "a.jsonl", "".join(records)), "-r", "t", "-p", "p")
    assert (found["n"], found["scores"]["ari"]) == (4, 1)


@pytest.mark.parametrize("size", [1, 30, 70])
def test_a_clstr_file_reads_alike_wherever_its_chunks_end(here, monkeypatch, size):
    monkeypatch.setattr("clustscore.reading.formats.cdhit.CHUNK", size)
    clusters = {"a": 0, "Cluster 7": 0, "b": 0, "c": 1, "d": 1}
    lines = [
        ">Cluster 0",
        *(f"{at}\t9aa, >{name}... at 97%" for at, name in enumerate(["a", "Cluster 7", "b"])),
        " >Cluster 1 with a remark",
        *(f"{at}\t9aa, >{name}... *" for at, name in enumerate("cd")),
    ]
    (here / "run.clstr").write_text("\n".join(lines))
    assert cs.read("run.clstr").to_dict() == clusters
