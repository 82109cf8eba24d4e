"""What is audited must score a table of any shape as it would score those points."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from clustscore.findings.properties.subject import Subject
from tests.helpers import close

WIDE = np.array([[3, 0, 0], [0, 2, 2]])
WIDE_LABELS = [0, 0, 0, 1, 1, 1, 1], [0, 0, 0, 1, 1, 2, 2]
TALL = np.array([[3, 0], [0, 1], [2, 2]])
TALL_LABELS = [0, 0, 0, 1, 2, 2, 2, 2], [0, 0, 0, 1, 0, 0, 1, 1]


@pytest.mark.parametrize("given", [adjusted_rand_score, "ari"])
def test_a_table_that_is_not_square_scores_as_its_points_do_in_scikit_learn(given):
    assert Subject(given)(WIDE) == close(adjusted_rand_score(*WIDE_LABELS))
    assert Subject(given)(TALL) == close(adjusted_rand_score(*TALL_LABELS))


@pytest.mark.parametrize("given", [lambda reference, predicted: len(set(reference)), "purity"])
def test_tables_of_the_same_cells_in_two_shapes_are_scored_apart(given):
    cells = np.arange(1, 7)
    subject = Subject(given)
    wide, tall = subject(cells.reshape(2, 3)), subject(cells.reshape(3, 2))
    assert (wide, tall) == close((15 / 21, 11 / 21) if given == "purity" else (2, 3))
    assert len(subject.seen) == 2
