"""The commonest file, counted in one pass: two label columns of a clean table with few clusters."""

import os
from collections import Counter
from typing import BinaryIO

from clustscore import kernels
from clustscore.support.waiting import progress

_CHUNK = 2**24


def count_plain(file: BinaryIO, dialect: kernels.Dialect) -> Counter[tuple[str, str]] | None:
    """How often each pair occurs in the rest of the file, or None if that takes a full parser."""
    pairs: Counter[tuple[str, str]] = Counter()
    with progress("Reading", os.fstat(file.fileno()).st_size) as report:
        while lines := file.read(_CHUNK) + file.readline(dialect.longest_line + 1):
            # The last line may lack its end. One that was cut is too long, and the kernel says so.
            found = kernels.count_fields(lines if lines.endswith(b"\n") else lines + b"\n", dialect)
            if found is None:
                return None
            for first, second, count in found:
                pairs[first, second] += count
            report(file.tell())
    return pairs
