"""Every format gives back the partition that was written to it, and damage gives an InputError."""

import gzip
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import results, write
from tests.reading.writers import IMAGES, KEYED, WRITERS, members

partitions = st.lists(st.tuples(*[st.integers(1, 4)] * 2), min_size=3, max_size=9).map(
    lambda pairs: [label for pair in pairs for label in pair]
)


def clusters_of(clustering):
    found = {}
    for key, label in clustering.to_dict().items():
        found.setdefault(label, set()).add(key + (clustering.ids is None))
    return sorted(map(sorted, found.values()))


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=5)
@given(partitions, st.booleans())
def test_a_random_partition_reads_back(here, name, labels, packed):
    WRITERS[name](path := here / name, labels)
    if packed:
        path = write(here / f"{name}.gz", gzip.compress(path.read_bytes()))
    found = cs.read(path)
    assert clusters_of(found) == sorted(members(labels).values())
    assert (len(found), found.k, found.ids is not None) == (
        len(labels),
        len({*labels}),
        name in KEYED,
    )


@pytest.mark.parametrize("name", WRITERS)
def test_the_command_scores_every_format_without_a_flag(here, name):
    t, p = [1, 1, 1, 2, 2, 3], [1, 1, 2, 2, 2, 3]
    other = "t.csv" if name in KEYED else "t.npy" if name in IMAGES else "t.txt"
    WRITERS["image.npy" if name in IMAGES else f"a{other[1:]}"](here / other, t)
    WRITERS[name](here / name, p)
    for files in ((other, name), (name, other)):
        assert results(*files)[0]["scores"]["ari"] == pytest.approx(7 / 22)


OURS = [
    n
    for n in WRITERS
    if n.endswith(
        (
            "clstr",
            "uc",
            "tsv",
            "binning",
            "cnl",
            "clu",
            "dat",
            "json",
            "pa",
            "arff",
            "row.txt",
            ".csv",
        )
    )
]
CONLL = "#begin document (d); part 000\nd 0 A (1)|(2\nd 1 b 2)\n\nd 0 C (1)\n#end document\n"
LINES = '{"doc_key": "d", "clusters": [[[0, 0], [2, 2]], [[0, 1]]]}\n'
edits = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 9),
        st.text("0123 \t\n\r,\"'#@>*.()[]{}|%-:?é\\", max_size=4),
    ),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize("name", [*OURS, "a.conll", "mentions.jsonl"])
@settings(max_examples=20)
@given(edits)
def test_damaged_text_gives_a_clustering_or_an_input_error(here, name, changes):
    if name in WRITERS:
        WRITERS[name](here / name, [1, 1, 2, 2, 3, 1])
    content = (here / name).read_text() if name in WRITERS else CONLL if "conll" in name else LINES
    for where, length, inserted in changes:
        at = int(where * len(content))
        content = content[:at] + inserted + content[at + length :]
    with suppress(cs.InputError):
        found = cs.read(write(here / name, content))
        labels = found.to_dict()
        assert len(labels) == len(found)
        # No id is made up: each is in the text, apart from Pajek's numbers and mentions' spans.
        assert all(
            key in content
            for key in labels
            if isinstance(key, str) and "\\" not in content and '"' not in content
        )


@pytest.mark.parametrize(
    "name", [name for name in WRITERS if name.endswith(("npz", "mat", "png", "tif", "feather"))]
)
def test_a_binary_file_that_is_cut_short_is_named(here, name):
    WRITERS[name](here / name, [1, 2, 3, 4] * 50)
    content = (here / name).read_bytes()
    with pytest.raises(cs.InputError, match=name):
        cs.read(write(here / name, content[: len(content) * 3 // 5]))
