"""From the files to the report: whole processes, beside the quickest way to the same counts."""

import json
import sys
import tempfile
from functools import cache
from pathlib import Path
from time import perf_counter

import numpy as np
import polars as pl

import clustscore as cs
from benchmarks import atlas
from benchmarks.harness import COMMAND, agree, labels, memory, peak_memory, run, timed, within

PREDICTIONS = [f"-p{name}" for name in atlas.PREDICTIONS]
_scratch = tempfile.TemporaryDirectory()


@cache
def folder_of(write, *arguments):
    folder = Path(tempfile.mkdtemp(dir=_scratch.name))
    write(folder, *arguments)
    return folder


def python(script, *arguments):
    return sys.executable, "-c", script, *arguments


def command(*arguments):
    return COMMAND, "compare", *arguments, "--format=csv"


def in_turns(ours, theirs, turns=9):
    """The best time of each command, and what each printed.

    A shared machine has slow spells of a few seconds, so short commands get more turns.
    """
    rounds, deadline = [], perf_counter() + 12
    while len(rounds) < turns or perf_counter() < deadline:
        rounds.append([timed(lambda x=x: run(*x), 0) for x in (ours, theirs)])
    times = np.min([[seconds for seconds, _ in both] for both in rounds], axis=0)
    return times, [printed for _, printed in rounds[0]]


def first_scores(printed):
    """The command's first index, for each prediction by name."""
    rows = sorted(line.split(",") for line in printed.splitlines()[1:])
    return [float(row[5]) for row in rows]


def nca_of_counts(printed):
    """From a line of JSON for each table, with rows of two labels and a count."""
    tables = (zip(*json.loads(line), strict=True) for line in printed.splitlines())
    return [cs.nca(a, b, sample_weight=n, missing="noise") for a, b, n in tables]


READ = """
import sys, clustscore as cs
sides = cs.read(sys.argv[1], "cell_type"), cs.read(sys.argv[2], "p0")
print(cs.compare(*sides).scores["nca"])
"""
POLARS_JOIN = """
import json, sys, polars as pl
both = pl.scan_csv(sys.argv[1]).join(pl.scan_csv(sys.argv[2]), on="barcode", how="left")
print(json.dumps(both.group_by("cell_type", "p0").len().collect().rows()))
"""
POLARS_COUNT = """
import json, sys, polars as pl
read = pl.read_csv if sys.argv[1].endswith(".csv") else pl.read_parquet
names = [f"p{at}" for at in range(10)]
frame = read(sys.argv[1], columns=["cell_type", *names])
for name in names:
    print(json.dumps(frame.group_by("cell_type", name).len().rows()))
"""
POLARS_COPY = """
import sys, polars as pl
frame = pl.read_csv(sys.argv[1], columns=["barcode", "cell_type", "p0"])
frame = frame.select(pl.lit("p0").alias("prediction"), pl.all(), outcome=pl.lit("right"))
frame.write_csv(sys.argv[2])
"""
INTERVALS = """
import sys, h5py, clustscore as cs
obs = h5py.File(sys.argv[1])["obs"]
reference = obs["cell_type/codes"][:]
for at in range(10):
    print(cs.compare(reference, obs[f"p{at}/codes"][:], interval=True, rng=0).scores["nca"])
"""
H5PY = """
import json, sys, h5py, numpy as np
obs = h5py.File(sys.argv[1])["obs"]
reference = obs["cell_type/codes"][:].astype(np.intp) * 40
for at in range(10):
    counts = np.bincount(reference + obs[f"p{at}/codes"][:])
    print(json.dumps([[*divmod(cell, 40), n] for cell, n in enumerate(counts.tolist())]))
"""
TIFFFILE = """
import pathlib, sys, tifffile
for folder in sys.argv[1:]:
    for path in pathlib.Path(folder).iterdir():
        tifffile.imread(path).max()
"""
NETWORKIT = """
import sys, networkit as nk
graph = nk.Graph(10**6)
covers = [nk.graphio.CoverReader().read(path, graph) for path in sys.argv[1:]]
print(1 - nk.community.OverlappingNMIDistance().getDissimilarity(graph, *covers))
"""
JSON = """
import json, sys, numpy as np
for path in sys.argv[1:]:
    np.array(json.load(open(path)))
"""


def start_up():
    iris = Path(__file__).parents[1] / "examples" / "iris.csv"
    ours = COMMAND, "compare", iris, "-rspecies", "-pkmeans"
    times, _ = in_turns(ours, python("import numpy"))
    yield within("The command on a CSV of 150 rows", '`python -c "import numpy"`', *times, 1.7)


def read_columns():
    folder = folder_of(atlas.write_atlas)
    h5ad, truth, found = (folder / name for name in ("atlas.h5ad", "truth.csv", "found.csv"))
    ours = python(READ, h5ad, h5ad)
    times, printed = in_turns(ours, command(h5ad, "-rcell_type", "-pp0"))
    agree([float(printed[0])], first_scores(printed[1]))
    yield within("`compare` of two `read` columns of the atlas's `.h5ad`", "our command", *times, 2)
    yield memory("The same, peak memory", peak_memory(*ours), 400)

    ours = python(READ, truth, found)
    times, printed = in_turns(ours, python(POLARS_JOIN, truth, found))
    agree([float(printed[0])], nca_of_counts(printed[1]))
    yield within("The same of two shuffled CSVs", "Polars reads, joins and counts", *times, 1.5)
    yield memory("The same, peak memory", peak_memory(*ours), 400)


def lacking_ids():
    files = [folder_of(atlas.write_atlas) / name for name in ("truth.csv", "most.csv")]
    times, printed = in_turns(command(*files, "--missing=noise"), python(POLARS_JOIN, *files))
    agree(first_scores(printed[0]), nca_of_counts(printed[1]))
    work = "The command on two shuffled CSVs, with 5% of ids lacking"
    yield within(work, "Polars reads, joins and counts", *times, 1.3)


def ten_predictions():
    folder = folder_of(atlas.write_atlas)
    for kind, name, must in (("CSV", "atlas.csv", 1.2), ("Parquet", "atlas.parquet", 1.2)):
        ours = command(folder / name, "-rcell_type", *PREDICTIONS)
        times, printed = in_turns(ours, python(POLARS_COUNT, folder / name))
        agree(first_scores(printed[0]), nca_of_counts(printed[1]))
        yield within(f"Ten predictions in one {kind} file", "Polars reads and counts", *times, must)

    ours = command(folder / "atlas.h5ad", "-rcell_type", *PREDICTIONS)
    times, printed = in_turns(ours, python(H5PY, folder / "atlas.h5ad"))
    agree(first_scores(printed[0]), nca_of_counts(printed[1]))
    yield within("Ten predictions in the `.h5ad`", "h5py reads, and NumPy counts", *times, 1.6)
    times, _ = in_turns((*ours, "--html", folder / "page.html"), ours)
    yield within("The same with `--html`", "ours without", *times, 3)


def next_questions():
    folder = folder_of(atlas.write_atlas)
    h5ad = folder / "atlas.h5ad"
    ours = command(h5ad, "-rcell_type", *PREDICTIONS, "--interval")
    times, printed = in_turns(ours, python(INTERVALS, h5ad), turns=3)
    agree(first_scores(printed[0]), list(map(float, printed[1].split())))
    yield within(
        "Ten predictions with `--interval`, and so `behind`", "our intervals alone", *times, 2
    )

    plain = command(folder / "atlas.csv", "-rcell_type", "-pp0")
    ours = *plain, "--outcomes", folder / "outcomes.csv"
    copying = python(POLARS_COPY, folder / "atlas.csv", folder / "copy.csv")
    (writing, peer), _ = in_turns(ours, copying)
    scoring, printed = timed(lambda: run(*plain), least=5)
    written = pl.read_csv(folder / "outcomes.csv")
    recalls = written.group_by("reference").agg((pl.col("outcome") == "right").mean())["outcome"]
    agree(first_scores(printed), [(recalls.sum() - 1) / (atlas.TYPES - 1)])
    against = "twice Polars' reading and writing, and our plain run"
    yield within(
        "`--outcomes` of one prediction in the CSV", against, writing, 2 * peer + scoring, 1
    )


def folders_of_masks():
    from stardist.matching import matching_dataset
    from tifffile import imread

    def folders(count):
        return [folder_of(atlas.write_masks, count) / side for side in ("truth", "found")]

    def scoring(count):
        return command(*folders(count), "--background=0", "--index=pq")

    times, printed = in_turns(scoring(200), python(TIFFFILE, *folders(200)))
    images = [list(map(imread, sorted(folder.iterdir()))) for folder in folders(200)]
    expected = matching_dataset(*images, thresh=0.5 + 1e-6, show_progress=False).panoptic_quality
    agree(first_scores(printed[0]), [expected], 1e-5)
    work = "`pq` of two folders of 200 masks, 1,024² pixels and 529 objects"
    yield within(work, "tifffile reads each, and takes its `max()`", *times, 4)
    times, _ = in_turns((*scoring(200), "--interval"), scoring(200))
    yield within("The same with `--interval`", "ours without", *times, 1.5)
    yield memory("The same without, peak memory", peak_memory(*scoring(200)), 300)
    yield memory(
        "The same of 1,000 masks, whose table is five times as large",
        peak_memory(*scoring(1000)),
        500,
    )


def communities():
    files = [folder_of(atlas.write_communities) / name for name in ("a.cmty.txt", "b.cmty.txt")]
    times, printed = in_turns(command(*files, "--index=onmi"), python(NETWORKIT, *files), turns=3)
    agree(first_scores(printed[0]), [float(printed[1])])
    work = "`onmi` of two SNAP files, 10⁶ nodes in 50,000 communities"
    yield within(work, "NetworKit reads and scores", *times, 0.4)


def json_lists():
    folder, sides = Path(tempfile.mkdtemp(dir=_scratch.name)), labels(10**7, 40)
    atlas.write_lists(folder, *sides)
    files = folder / "a.json", folder / "b.json"
    times, printed = in_turns(command(*files), python(JSON, *files), turns=3)
    agree(first_scores(printed[0]), [cs.nca(*sides)])
    yield within("Two JSON lists of 10⁷ labels", "`json.load` and `np.array`", *times, 1.5)


CASES = (
    start_up,
    read_columns,
    lacking_ids,
    ten_predictions,
    next_questions,
    folders_of_masks,
    communities,
    json_lists,
)
