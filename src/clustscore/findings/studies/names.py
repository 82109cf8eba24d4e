"""How a run's fields are written, and how a data set's name gives back the number in it."""

import math
import re
from collections.abc import Mapping

from clustscore.errors import InputError
from clustscore.support.terms import option
from clustscore.support.wording import quoted


def written(fields: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value}" for name, value in fields.items())


def with_details(name: str, details: str) -> str:
    """As in leiden (resolution=0.5). Either part may be empty."""
    return f"{name} ({details})" if name and details else name or details


def place_along(data_set: str, field: str) -> tuple[str, float]:
    """The rest of the data set's name, and its value of the field.

    It is read from the name, so that a study's own CSV gives it as well.
    """
    found = re.search(rf"(?:^|, |\(){re.escape(field)}=([^,()]+)", data_set)
    text = data_set if field == "dataset" else found and found[1]
    try:
        value = float(text or "nan")
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(
            f"{option('along', field)} needs a number as the {field} of every run, and the data "
            f"set {quoted(data_set)} has none. Name a field that holds numbers."
        )
    rest = data_set[: found.start()] + data_set[found.end() :] if found else ""
    return rest.strip(" ,()").replace(" (", ", ").replace(" , ", ", "), value
