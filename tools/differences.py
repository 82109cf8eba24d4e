"""Ask a released commit and the working tree the same random questions, and list what differs.

python -m tools.differences COMMIT [--questions SET] [--cases 500] [--first 0] [--skip REGEX]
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

SETS = {"scores": "tools.questions", "reports": "tools.reports", "commands": "tools.commands"}
SOURCES = ("questions.py", "reports.py", "commands.py", "studies.py", "markup.py")


def answers(commit, module, first, cases):
    """From two processes, which take half of the cases each."""
    with tempfile.TemporaryFile("w+") as early, tempfile.TemporaryFile("w+") as late:
        half = cases // 2
        runs = [
            started(commit, module, str(first), str(half), stdout=early),
            started(commit, module, str(first + half), str(cases - half), stdout=late),
        ]
        failures = [run.wait() for run in runs]
        if any(failures):
            sys.exit("A run failed.")
        early.seek(0)
        late.seek(0)
        return list(map(json.loads, [*early, *late]))


def released_answers(commit, module, first, cases):
    """Kept for as long as the questions stay the same."""
    sources = [(ROOT / "tools" / name).read_bytes() for name in SOURCES]
    questions = zlib.crc32(b"".join(sources))
    kept = installed(commit) / f"answers-{module}-{questions}-{first}-{cases}.json"
    if not kept.exists():
        kept.write_text(json.dumps(answers(commit, module, first, cases)))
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
        are_gaps = math.isnan(old) and math.isnan(new)
        if not are_gaps and not math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12):
            yield path, old, new
    elif old != new:
        yield path, old, new


def described(path, old, new):
    """Long values are shown from shortly before they part."""
    old, new = repr(old), repr(new)
    shared = 0
    while shared < len(old) and old[shared] == new[shared : shared + 1]:
        shared += 1
    start = max(shared - 100, 0)
    return f"{path}: {old[start:]:.300} is now {new[start:]:.300}"


def compared(module, asked):
    """Print the differences in one set of questions, and count what became of each."""
    totals = Counter()
    released = released_answers(asked.commit, module, asked.first, asked.cases)
    current = answers(None, module, asked.first, asked.cases)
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
                print(f"seed {seed}, {described(*found[0])}")
            else:
                totals["are refused alike" if "refused" in after else "agree"] += 1
    return totals


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument(
        "--questions", action="append", choices=SETS, help="repeatable; by default, all"
    )
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument(
        "--skip", default="^$", help="matches the path or text of what was corrected"
    )
    asked = parser.parse_args()

    failures = 0
    for name in asked.questions or SETS:
        totals = compared(SETS[name], asked)
        counts = ", ".join(f"{times:,} {what}" for what, times in totals.most_common())
        print(f"{name}: {counts}", flush=True)
        failures += totals["differ"] + totals["crash now"]
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
