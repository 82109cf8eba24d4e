"""Small files written out in full, against what their formats define."""

import pytest

import clustscore as cs
from tests.helpers import results, write

INFOMAP = "# node_id module flow\n1 1 0.5\n2 1 0.3\n3 2 0.2\n"


def test_a_short_row_of_infomap_is_refused_by_its_line(here):
    path = write(here / "modules.clu", INFOMAP + "4 2\n")
    with pytest.raises(cs.InputError, match="node_id module flow"):
        cs.read(path)


@pytest.mark.parametrize("step", [1, -1])
def test_a_named_column_of_ids_is_noted_on_either_side(here, step):
    unnamed = write(here / "community.dat", "1\t1\n2\t1\n3\t2\n")
    named = write(here / "modules.clu", INFOMAP)
    (found,) = results(*[unnamed, named][::step])
    assert "Paired the rows by their ids" in " ".join(found["notes"])


def test_an_only_column_holds_the_labels_even_if_it_is_unnamed(here):
    path = write(here / "labels.csv", "Unnamed: 0\na\na\nb\n")
    assert cs.nca(cs.read(path, header=True), [0, 0, 1]) == 1
