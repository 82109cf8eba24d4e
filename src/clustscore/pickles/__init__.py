"""A pickle names `restore` and holds plain data with a version, so that the inside can change.

Stored files call `clustscore.pickles.restore`: it must keep its name and its arguments.
"""

from typing import Any

from clustscore.errors import InputError

VERSION = 4


def reduced(thing: object) -> tuple[Any, ...]:
    from clustscore.pickles.kinds import KINDS, kind_of

    kind = kind_of(thing)
    return restore, (kind, VERSION, KINDS[kind].as_plain(thing))


def restore(kind: str, version: int, data: Any) -> Any:
    from clustscore.pickles.kinds import KINDS
    from clustscore.pickles.upgrades import upgraded

    if version > VERSION or kind not in KINDS:
        raise InputError(f"This {kind} was pickled by a later clustscore. Upgrade to open it.")
    return KINDS[kind].from_plain(upgraded(kind, version, data))
