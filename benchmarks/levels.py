"""Four levels of a reference, beside `compare` for the finest alone."""

import numpy as np

import clustscore as cs
from benchmarks import atlas
from benchmarks.files import PREDICTIONS, command, first_scores, folder_of, in_turns
from benchmarks.harness import COMMAND, agree, race, within


def levels_in_memory():
    frame = atlas.cells_with_levels().reset_index(drop=True)
    predictions = frame[atlas.PREDICTIONS]

    def scores(board):
        return [board[name].scores["nca"] for name in atlas.PREDICTIONS]

    def every_level(levels):
        return scores(cs.compare_levels(levels, predictions)["cell_type"])

    def one_level(levels):
        return scores(cs.compare_many(levels["cell_type"], predictions))

    # Scoring a table takes about half as long as counting it, and there are 40 against 10.
    for kind, dtype, must in (("text", object, 1.6), ("categories", "category", 2.7)):
        times = race(every_level, one_level, frame[atlas.LEVELS].astype(dtype))
        work = f"`compare_levels`, four levels of {kind} by ten predictions"
        yield within(work, "our `compare_many`, one level", *times, must)


def levels_in_a_file():
    h5ad = folder_of(atlas.write_levels) / "levels.h5ad"
    levels = [f"-r{level}" for level in atlas.LEVELS]
    ours = COMMAND, "levels", h5ad, *levels, *PREDICTIONS, "--format=csv"
    times, printed = in_turns(ours, command(h5ad, "-rcell_type", *PREDICTIONS))
    rows = sorted(line.split(",") for line in printed[0].splitlines())
    finest = np.array([row[6] for row in rows if row[0] == "cell_type"], dtype=float)
    agree(finest, first_scores(printed[1]))
    yield within("`levels`, the same in an `.h5ad`", "our `compare`, one level", *times, 1.3)


CASES = levels_in_memory, levels_in_a_file
