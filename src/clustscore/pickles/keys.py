"""The keys under which a record's attributes are stored."""

from typing import Any

Plain = dict[str, Any]


class Keys:
    """Keys are in users' files, so they are written out and never taken from a class.

    An attribute that is renamed keeps its key: pass `key="attribute"`.
    """

    def __init__(self, *keys: str, **renamed: str) -> None:
        self._attributes = {key: key for key in keys} | renamed

    def plain(self, record: object) -> Plain:
        return {key: getattr(record, name) for key, name in self._attributes.items()}

    def arguments(self, data: Plain) -> Plain:
        """For the record's constructor. A key that older data lack leaves its default to hold."""
        return {name: data[key] for key, name in self._attributes.items() if key in data}
