"""Ask a released commit and the working tree the same random questions, and list what differs.

python -m tools.differences COMMIT [--cases 500] [--first 0] [--skip REGEX]
"""

import argparse
import json
import math
import re
import sys
import tempfile
from collections import Counter

from tools.releases import started


def answers(commit, first, cases):
    """Both sides' lines, from processes that run side by side."""
    with tempfile.TemporaryFile("w+") as old, tempfile.TemporaryFile("w+") as new:
        arguments = "tools.questions", str(first), str(cases)
        runs = started(commit, *arguments, stdout=old), started(None, *arguments, stdout=new)
        if any([run.wait() for run in runs]):  # noqa: C419 (both must end)
            sys.exit("A run failed.")
        old.seek(0)
        new.seek(0)
        yield from zip(map(json.loads, old), map(json.loads, new), strict=True)


def differences(old, new, path):
    """A later release may have further keys."""
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() <= new.keys():
        for key in old:
            yield from differences(old[key], new[key], f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from differences(*pair, path)
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12):
            yield path, old, new
    elif old != new:
        yield path, old, new


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--skip", default="^$", help="the paths of answers that were corrected")
    asked = parser.parse_args()

    totals = Counter()
    for seed, (old, new) in enumerate(answers(asked.commit, asked.first, asked.cases), asked.first):
        for name, before in old.items():
            after = new[name]
            found = [x for x in differences(before, after, name) if not re.search(asked.skip, x[0])]
            if "crashed" in after:
                totals["crash now"] += 1
                print(f"seed {seed}, {name}: {after['crashed']}")
            elif "crashed" in before:
                totals["no longer crash"] += 1
            elif found:
                totals["differ"] += 1
                print("seed {}, {}: {!r:.300} is now {!r:.300}".format(seed, *found[0]))
            else:
                totals["are refused alike" if "refused" in after else "agree"] += 1
    print(", ".join(f"{times:,} {what}" for what, times in totals.most_common()))
    sys.exit(bool(totals["differ"] or totals["crash now"]))


if __name__ == "__main__":
    main()
