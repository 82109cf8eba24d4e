"""Named points: what the command and `compare_many` hand over to be compared."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.pairing.points import Points
from clustscore.support.wording import quoted
from clustscore.table.labels import Label


class Prediction(NamedTuple):
    name: Label
    # The reference's name.
    against: str
    points: Points
    # Whether an error must say which prediction it is about. That of a file names the file.
    is_named_in_errors: bool = False
    # What text and pages put before its name, as in "gmm/" or "cut ".
    folder: str = ""


# The points of the reference with two predictions, by their names.
Together = Callable[[Label, Label], Points]


@contextmanager
def named_in_errors(name: Label) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"For the prediction {quoted(name)}: {error}") from error
