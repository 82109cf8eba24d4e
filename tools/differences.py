"""Ask a released commit and the working tree the same random questions, and list what differs.

python -m tools.differences COMMIT [--cases 500] [--first 0] [--skip REGEX]
"""

import argparse
import json
import math
import re
import sys
import tempfile
import zlib
from collections import Counter

from tools.releases import ROOT, installed, started


def answers(commit, first, cases):
    """From two processes, which take half of the cases each."""
    with tempfile.TemporaryFile("w+") as early, tempfile.TemporaryFile("w+") as late:
        half = cases // 2
        runs = [
            started(commit, "tools.questions", str(first), str(half), stdout=early),
            started(commit, "tools.questions", str(first + half), str(cases - half), stdout=late),
        ]
        failures = [run.wait() for run in runs]
        if any(failures):
            sys.exit("A run failed.")
        early.seek(0)
        late.seek(0)
        return list(map(json.loads, [*early, *late]))


def released_answers(commit, first, cases):
    """Kept for as long as the questions stay the same."""
    questions = zlib.crc32((ROOT / "tools" / "questions.py").read_bytes())
    kept = installed(commit) / f"answers-{questions}-{first}-{cases}.json"
    if not kept.exists():
        kept.write_text(json.dumps(answers(commit, first, cases)))
    return json.loads(kept.read_text())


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
    parser.add_argument(
        "--skip", default="^$", help="matches the path or text of what was corrected"
    )
    asked = parser.parse_args()

    totals = Counter()
    released = released_answers(asked.commit, asked.first, asked.cases)
    current = answers(None, asked.first, asked.cases)
    for seed, (old, new) in enumerate(zip(released, current, strict=True), asked.first):
        for name, before in old.items():
            after = new[name]
            found = differences(before, after, name)
            found = [each for each in found if not re.search(asked.skip, str(each), re.IGNORECASE)]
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
