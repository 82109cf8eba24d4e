"""Where things are on a page or a plot, against the geometry of what was compared."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.ndimage import binary_dilation

import clustscore as cs
from tests.helpers import close

COUNTS = [[71, 12], [13, 64]]


def page():
    table = cs.Confusion(COUNTS, rows=["ant", "bee"], columns=["x", "y"])
    return cs.compare(table, indices="nca").to_html()


def test_a_count_is_in_line_with_the_names_of_its_row_and_column():
    drawings = re.findall(r"<svg.*?</svg>", page(), re.S)
    heat_map = ElementTree.fromstring(next(svg for svg in drawings if ">71<" in svg))
    texts = {each.text: each.attrib for each in heat_map.findall(".//{*}text")}
    for (row, column), count in np.ndenumerate(COUNTS):
        assert texts[str(count)]["y"] == texts[["ant", "bee"][row]]["y"]
        assert texts[str(count)]["x"] == texts[["x", "y"][column]]["x"]


@pytest.mark.parametrize("indices", [["pq", "nca"], ["nca", "pq"]])
def test_a_page_has_the_table_of_thresholds_once(indices):
    image = np.array([[0, 1, 1], [2, 2, 0]])
    result = cs.compare(image, image, background=0, indices=indices)
    assert result.to_html().count(">AP<") == 1


@pytest.mark.parametrize(
    ("predicted", "places"),
    [([5, 5, 6, 6], []), ([5, 5, 6, 7], [1.5]), ([-1, -1, -1, -1], [])],
)
def test_a_line_parts_matched_columns_from_others_only_if_there_are_both(predicted, places):
    result = cs.compare([0, 0, 1, 1], predicted, noise=-1, indices="nca")
    ax = cs.plot.confusion(result, ax=Figure().add_subplot())
    assert [line.get_xdata()[0] for line in ax.lines] == close(places)


def test_an_outline_stays_within_its_object():
    image = np.zeros((300, 300), dtype=int)
    image[100:200, 100:200] = 1
    ax = cs.plot.objects(image, image, ax=Figure().add_subplot())
    drawn = ax.images[0].get_array()
    is_painted = drawn != drawn[0, 0]
    is_on_the_rim = binary_dilation(image == 0) & (image == 1)
    assert np.array_equal(is_painted, image == 1)
    assert (drawn[is_on_the_rim] != drawn[150, 150]).all()
