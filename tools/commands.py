"""Print what the command does in seeded random cases, a line of JSON for each.

python -m tools.commands FIRST_SEED CASES
"""

import csv
import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np

import clustscore as cs
from clustscore import cli
from tools.markup import content
from tools.reports import DRAWN, wants_page
from tools.studies import Dice, Study, lines, print_answers, write_suite

BAD_INPUT = 2
FORMATS = ("text", "json", "csv")
COLUMNS = {"sample_weight": "weight", "groups": "group", "known": "known"}
RULES = ("ignore", "noise", "noise_as", "missing", "background", "singletons")


def questions(seed):
    study = Study([seed, 4])
    reference, predictions, reading = write_study(study)
    for form in FORMATS:
        count = study.choice(1, len(predictions))
        words = ["compare", reference, *predictions[:count], *reading]
        words += compare_flags(study)
        yield f"compare as {form}", partial(run, words, form)
    if study.kind == "partitions":
        yield "compare in one file", partial(run, in_one_file(study), study.choice(*FORMATS))
    yield "agreement", partial(run, agreement(study, predictions), study.choice(*FORMATS))
    dice = Dice([seed, 5])
    yield "compare a sample", partial(run, sampled(dice), dice.choice(*FORMATS))
    yield "benchmark", partial(run, benchmark(dice), dice.choice(*FORMATS))
    if seed % 10 == 0:
        yield "indices", partial(run, ["indices"], FORMATS[seed % 3])
    if seed % 25 == 1:
        keys = dice.some(("rand", "fm", "purity"), dice.choice(1, 2))
        yield "audit", partial(run, ["audit", *keys], dice.choice(*FORMATS))


def run(words, form):
    """A refusal is raised with all that was seen, so that it is compared but counted apart."""
    before = files()
    out, err = io.StringIO(), io.StringIO()
    sys.argv = ["clustscore", *map(str, words), "--format", form]
    status = 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            cli.main()
        except SystemExit as stop:
            status = stop.code or 0
    found = {
        "status": status,
        "stdout": lines(out.getvalue()),
        "stderr": lines(err.getvalue()),
        "files": [taken(path) for path in sorted(files() - before)],
    }
    if status == BAD_INPUT:
        raise cs.InputError(str(found))
    return found


def files():
    return {path for path in Path().rglob("*") if path.is_file()}


def taken(path):
    text = path.read_bytes().decode()
    path.unlink()
    read = content if path.suffix == ".html" else lines
    return [path.as_posix(), read(text)]


def write_study(study):
    """The reference's name, those of the predictions, and the flags that read them."""
    sides = [study.reference, *study.predictions.values()]
    stems = ["truth", *(f"run{at}" for at in range(len(study.names)))]
    writers = {"objects": write_masks, "overlap": write_sets}
    write = writers.get(study.kind, write_labels)
    names = [write(study, stem, side) for stem, side in zip(stems, sides, strict=True)]
    reading = ["-r", "label"] if write is write_labels else []
    return names[0], names[1:], reading + reading_flags(study) + column_flags(study)


def write_masks(study, stem, image):
    if "groups" not in study.options:
        np.save(f"{stem}.npy", image)
        return f"{stem}.npy"
    Path(stem).mkdir()
    for at, plane in enumerate(image):
        np.save(f"{stem}/image{at}.npy", plane)
    return stem


def write_sets(study, stem, sets):
    rows = [(f"p{at}", label) for label, members in enumerate(sets) for at in sorted(members)]
    write_csv(f"{stem}.csv", ["id", "label"], rows)
    return f"{stem}.csv"


def write_labels(study, stem, labels):
    columns = {"id": [f"p{at}" for at in range(len(labels))], "label": labels}
    if stem == "truth":
        columns |= extra_columns(study)
    rows = list(zip(*columns.values(), strict=True))
    write_csv(f"{stem}.csv", columns, study.some(rows, len(rows)))
    return f"{stem}.csv"


def write_csv(name, header, rows):
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def extra_columns(study):
    if study.kind == "objects":
        return {}
    return {name: study.options[key] for key, name in COLUMNS.items() if key in study.options}


def reading_flags(study):
    if study.kind == "objects":
        return []
    if study.kind == "overlap":
        return ["--id", "id", "--overlap"]
    return ["--id", "id", "-p", "label"]


def column_flags(study):
    words = []
    for name in extra_columns(study):
        words += [f"--{name}", name]
    if "group" in words and study.options["local_labels"]:
        words.append("--local-labels")
    return words


def rule_flags(study, names):
    words = []
    for name in names:
        if name in study.options:
            words += ["--" + name.replace("_", "-"), study.options[name]]
    return words


def repeated(flag, values):
    return [word for value in values or () for word in (flag, value)]


def compare_flags(study):
    words = rule_flags(study, (*RULES, "weights_as"))
    words += repeated("--index", study.indices)
    if "pinned" in study.options:
        words += ["--pin", study.choice("names", f"{study.spell(0)}={study.spell(1)}")]
    if study.kind == "objects" and study.happens(0.4):
        words += repeated("--iou", [0.3, 0.8])
    if study.indices != ["all"]:
        words += uncertainty_flags(study)
    if study.happens(0.4) and wants_page(study):
        words += ["--html", "page.html"]
    if study.kind != "overlap" and study.happens(0.3):
        words += ["--outcomes", "outcomes.csv"]
    if study.happens(0.3):
        words += ["--fail-under", study.choice(-0.5, 0.4, 0.8, 1)]
    if study.happens(0.25):
        words.append("--explain")
    return words


def uncertainty_flags(study):
    words = []
    if study.happens(0.3):
        words.append("--interval")
    if study.kind == "partitions" and study.happens(0.25):
        model = ["--chance-model", study.choice("permutation", "fixed_k", "any")]
        words += study.choice(["--chance"], model, [*model, "--chance-fixed", "neither"])
    if words and study.happens(0.5):
        words += ["--seed", 3]
    return words


def in_one_file(study):
    columns = {"truth": study.reference, **study.predictions, **extra_columns(study)}
    write_csv("all.csv", columns, zip(*columns.values(), strict=True))
    words = ["compare", "all.csv", "-r", "truth"]
    words += repeated("-p", study.choice(None, study.names[:1], study.names))
    return words + column_flags(study) + compare_flags(study)


def agreement(study, predictions):
    if study.kind == "partitions" and study.happens(0.5):
        words = ["agreement", "all.csv", *repeated("-p", study.names)]
        if "groups" in study.options:
            words += ["--group", "group"]
        if "sample_weight" in study.options:
            words += ["--weight", "weight"]
    else:
        words = ["agreement", *predictions, *reading_flags(study)]
    words += rule_flags(study, RULES[:-1])
    keys = {"objects": "pq", "mentions": "conll", "overlap": "onmi"}
    words += ["--index", keys.get(study.kind, study.keys()[0])]
    if study.happens(DRAWN):
        words += ["--html", "runs.html"]
    if study.happens(0.2):
        words.append("--explain")
    return words


def sampled(dice):
    truth = dice.rng.integers(30, size=120)
    rows = [(f"r{at}", label) for at, label in enumerate(truth) if label < 12]
    write_csv("sample.csv", ["id", "entity"], rows)
    words = ["compare", "sample.csv"]
    for number in range(dice.choice(1, 1, 3)):
        rows = [(f"r{at}", label) for at, label in enumerate(dice.noisy(truth, 0, 35))]
        write_csv(f"linked{number}.csv", ["id", "cluster"], rows)
        words.append(f"linked{number}.csv")
    words += ["--id", "id", "--sampling", dice.choice("size", "uniform")]
    words += repeated("--index", dice.choice(None, ["bcubed_f1", "pair_recall"]))
    words += dice.choice([], [], ["--interval"], ["--fail-under", 0.7])
    if dice.happens(0.3):
        words += ["--html", "sample.html"]
    return words


def benchmark(dice):
    stored = write_suite(dice)
    words = ["benchmark", "--suite", "suite", "--results", "results"]
    words += repeated("--method", dice.choice(None, None, stored[:2]))
    words += repeated("--index", dice.choice(None, dice.keys()))
    if dice.happens(DRAWN):
        words += ["--out", "kept"]
    return words


if __name__ == "__main__":
    print_answers(questions, *map(int, sys.argv[1:]))
