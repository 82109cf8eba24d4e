"""Score made-up tables with each release and the working tree, against the labels written.

python -m tools.tables [--cases 1500] [--first 0] [--keep DIR]

The status is 1 if the working tree fails on a case that some release scored rightly.
"""

import argparse
import json
import math
import shlex
import sys
import tempfile
import textwrap
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import PIPE

from tools.labelled_files import written
from tools.releases import ROOT, installed, started

RELEASES = ("d4bc21a", "1807c96", "9c13e84")
TREE = "working tree"
SOURCES = ("vocabularies.py", "labelled_files.py", "table_answers.py")
VERDICTS = ("right", "refused", "wrong with a note", "wrong in silence", "crashed")
LINES_SHOWN = 4


def answers(commit, cases):
    with tempfile.TemporaryDirectory() as scratch:
        questions = Path(scratch, "questions.jsonl")
        lines = [json.dumps([str(case.folder), case.files + case.flags]) for case in cases]
        questions.write_text("\n".join(lines))
        run = started(commit, "tools.table_answers", questions, stdout=PIPE)
        output, _ = run.communicate()
    if run.returncode:
        sys.exit(f"The run of {commit or TREE} failed.")
    return [json.loads(line) for line in output.splitlines()]


def released_answers(commit, cases):
    """Kept by seed, for as long as the generator stays the same."""
    generator = zlib.crc32(b"".join((ROOT / "tools" / name).read_bytes() for name in SOURCES))
    kept = installed(commit) / f"answers-tools.tables-{generator}.json"
    known = dict(json.loads(kept.read_text())) if kept.exists() else {}
    new = [case for case in cases if case.seed not in known]
    if new:
        known.update(zip([case.seed for case in new], answers(commit, new), strict=True))
        kept.write_text(json.dumps(list(known.items())))
    return [known[case.seed] for case in cases]


def all_answers(cases):
    with ThreadPoolExecutor() as pool:
        runs = {commit: pool.submit(released_answers, commit, cases) for commit in RELEASES}
        runs[TREE] = pool.submit(answers, None, cases)
    return {version: run.result() for version, run in runs.items()}


def pairs_together(labels):
    return sum(math.comb(size, 2) for size in Counter(labels).values())


def expected(case):
    """The number of points, both numbers of clusters, and ARI from the counts of pairs."""
    n = len(case.reference)
    in_reference = pairs_together(case.reference)
    in_predicted = pairs_together(case.predicted)
    in_both = pairs_together(zip(case.reference, case.predicted, strict=True))
    by_chance = in_reference * in_predicted / math.comb(n, 2)
    ari = (in_both - by_chance) / ((in_reference + in_predicted) / 2 - by_chance)
    return n, len(set(case.reference)), len(set(case.predicted)), ari


def found(result):
    ari = result["scores"]["ari"]
    counts = result["n"], result["k_reference"], result["k_predicted"]
    return *counts, math.nan if ari is None else ari


def is_right(case, result):
    numbers = zip(found(result), expected(case), strict=True)
    return all(math.isclose(*pair, abs_tol=1e-9) for pair in numbers)


def notes_of(answer):
    return list(dict.fromkeys(note for result in answer["results"] for note in result["notes"]))


def is_on_reading(note, case):
    """JSON gives only the text. Such a note names a file, as does the list of unused columns."""
    return any(file in note for file in case.files) and not note.startswith("Not scored")


def verdict(case, answer):
    """Without -p, each column is scored, and the labels need only be one of them."""
    if "results" not in answer:
        return "refused" if "refused" in answer else "crashed"
    if any(is_right(case, result) for result in answer["results"]):
        return "right"
    is_noted = any(is_on_reading(note, case) for note in notes_of(answer))
    return "wrong with a note" if is_noted else "wrong in silence"


def summary(n, k_reference, k_predicted, ari):
    return f"n {n}, clusters {k_reference} and {k_predicted}, ari {ari:.4f}"


def message(answer):
    if "results" not in answer:
        return answer.get("refused", answer.get("crashed"))
    scored = [f"{each['predicted']}: {summary(*found(each))}" for each in answer["results"]]
    return "\n".join(scored + [f"Note: {note}" for note in notes_of(answer)])


def described(case, verdicts, answer):
    right = [commit for commit in RELEASES if verdicts[commit] == "right"]
    title = f"seed {case.seed} ({case.about}): {verdicts[TREE]}"
    title += f"; right in {', '.join(right) or 'no release'}"
    lines = [shlex.join(["clustscore", "compare", *case.files, *case.flags])]
    for file in case.files:
        start = (case.folder / file).read_text(encoding="utf-8").splitlines()[:LINES_SHOWN]
        lines += [f"{file}:", *("    " + line.replace("\t", "⇥") for line in start)]
    lines += [f"Written: {summary(*expected(case))}", message(answer)]
    return title + "\n" + textwrap.indent("\n".join(lines), "    ")


def print_counts(verdicts):
    print(" " * len(TREE), *VERDICTS, sep="   ")
    for version in (*RELEASES, TREE):
        counts = Counter(each[version] for each in verdicts)
        cells = [f"{counts[name]:>{len(name)},}" for name in VERDICTS]
        print(version.ljust(len(TREE)), *cells, sep="   ")


def report(cases):
    """Print the failures and the counts, and return how many cases break the promise."""
    answered = all_answers(cases)
    verdicts, lost, wrong = [], [], []
    for at, case in enumerate(cases):
        judged = {version: verdict(case, each[at]) for version, each in answered.items()}
        verdicts.append(judged)
        if judged[TREE] == "right":
            continue
        if "right" in judged.values():
            lost.append(described(case, judged, answered[TREE][at]))
        elif judged[TREE] != "refused":
            wrong.append(described(case, judged, answered[TREE][at]))
    print("# Right in a release, and not in the working tree", *lost, "", sep="\n\n")
    print("# Wrong in the working tree, and right in no release", *wrong, "", sep="\n\n")
    print_counts(verdicts)
    print(f"\nRight in a release, and not in the working tree: {len(lost):,} of {len(cases):,}")
    return len(lost)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the files, in DIR/SEED")
    asked = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = (asked.keep or Path(scratch)).resolve()
        seeds = range(asked.first, asked.first + asked.cases)
        lost = report([written(seed, folder / str(seed)) for seed in seeds])
    sys.exit(bool(lost))


if __name__ == "__main__":
    main()
