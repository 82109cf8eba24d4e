"""Results for other programs: JSON and CSV."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

from clustscore.support.wording import printable

SCHEMA = 1


def to_json(document: Mapping[str, Any]) -> str:
    return json.dumps({"schema": SCHEMA, **document}, allow_nan=False)


def to_csv(records: Sequence[Mapping[str, Any]]) -> str:
    header = list(dict.fromkeys(key for record in records for key in record))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows([_cell(record.get(key)) for key in header] for record in records)
    return text.getvalue().removesuffix("\n")


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return int(value)
    if not isinstance(value, str):
        return value
    # A spreadsheet would run such text as a formula; after an apostrophe it stays text.
    return "'" + printable(value) if value.lstrip().startswith(tuple("=+-@")) else printable(value)
