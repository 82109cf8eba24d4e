"""JSON and JSON Lines: labels, records, columns, clusters with their members, or mentions."""

from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.file import MOST_TEXT, File
from clustscore.reading.sources.source import Source


def is_json(head: Head) -> bool:
    """Labels such as "[a]" start as JSON does, so the first value has to parse, or to run on."""
    if not head.content[:1000].lstrip().startswith((b"[", b"{")):
        return False
    import json

    text = head.content.decode(errors="replace").lstrip()
    try:
        value, end = json.JSONDecoder().raw_decode(text)
    except json.JSONDecodeError as error:
        return error.pos > max(len(text) - 100, 20)
    except (RecursionError, ValueError):
        return True
    return isinstance(value, dict) or not text[end:].strip()


def _read(file: File) -> Source:
    from clustscore.reading.formats.json_values import read_json

    return read_json(file)


JSON = Format(
    name="json",
    title="JSON",
    evidence=Evidence.MARKS,
    test=is_json,
    read=_read,
    endings=(".json", ".jsonl", ".ndjson"),
    limit=MOST_TEXT,
)
