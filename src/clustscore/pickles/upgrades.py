"""From the plain data of an earlier version to today's, a version at a time."""

from collections.abc import Callable
from typing import Any

from clustscore.pickles.keys import Plain
from clustscore.pickles.kinds import KINDS

# How version 3 began its tallies of pixels, and how it ended one. Stored notes never change.
_TALLY_STARTS = "Missed: ", "Spurious: "
_TALLY_END = " in the background of both sides."


def _with_routine_notes(data: Plain) -> Plain:
    """Version 3 did not store which of a comparison's notes only say how the labels were read."""
    on_reading = KINDS["Confusion"].as_plain(data["table"])["notes"]
    is_of_objects = any(index.family == "objects" for index in data["indices"][:1])

    def is_routine(note: str) -> bool:
        if note in on_reading:
            return not isinstance(note, KINDS["Doubt"].type)
        return is_of_objects and (note.startswith(_TALLY_STARTS) or note.endswith(_TALLY_END))

    return data | {"routine": list(filter(is_routine, data["notes"]))}


# The kind whose data changed, the version that brought the change, and the way there; oldest first.
_STEPS: list[tuple[str, int, Callable[[Any], Any]]] = [("Comparison", 4, _with_routine_notes)]


def upgraded(kind: str, version: int, data: Any) -> Any:
    for changed, since, step in _STEPS:
        if changed == kind and version < since:
            data = step(data)
    return data
