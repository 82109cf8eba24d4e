"""Table 3, the correlations, the Gini figures and Figures 1 and 6, from the paper's data.

python examples/paper/section4.py [DATA], where DATA holds suite/ and results/.
"""

import sys
from itertools import combinations, product
from pathlib import Path

import numpy as np
from common import TABLE_2, markdown, save, symbol
from matplotlib.figure import Figure
from scipy.sparse.csgraph import connected_components

import clustscore as cs

TABLE_3 = ["nr", "ncr", "nmi", "ncmi", "nba", "npa", "nca"]
KEYS = [key for key in TABLE_2 if key != "mi"]


def table_3(result):
    places = {(s.method, s.index): f"{s.rank} ({s.value:.2f})" for s in result.ranking}
    methods = [standing.method for standing in result.ranking if standing.index == "nca"]
    rows = [[method, *(places[method, key] for key in TABLE_3)] for method in methods]
    save("table3.md", markdown(["Method", *map(symbol, TABLE_3)], rows))


def correlations(between):
    linked = [[a == b or between[a, b].pearson > 0.999 for b in KEYS] for a in KEYS]
    count, group = connected_components(np.array(linked))
    groups = [[key for key, g in zip(KEYS, group, strict=True) if g == at] for at in range(count)]
    text = "Groups with Pearson's r above 0.999: "
    text += "; ".join(", ".join(map(symbol, keys)) for keys in groups if len(keys) > 1) + ".\n\n"
    # As in the paper, one index stands for each group.
    pairs = sorted(
        combinations([keys[-1] for keys in groups], 2), key=lambda p: between[p].spearman
    )
    figures = ((between[p].pearson, between[p].spearman, between[p].kendall) for p in pairs)
    rows = [
        [*map(symbol, p), *(f"{x:.3f}" for x in row)] for p, row in zip(pairs, figures, strict=True)
    ]
    header = ["Index", "Index", "Pearson's r", "Spearman's ρ", "Kendall's τ of the rankings"]
    save("correlations.md", text + markdown(header, rows))


def gini(result, suite):
    partitions = sorted({(r.battery, r.dataset, r.labels) for r in result.readings})
    values = []
    for battery, name, labels in partitions:
        sizes = np.unique(np.loadtxt(suite / battery / f"{name}.{labels}.gz"), return_counts=True)[
            1
        ]
        values.append(np.abs(sizes[:, None] - sizes).sum() / (2 * (len(sizes) - 1) * sizes.sum()))
    rows = [
        ["Reference partitions", len(values)],
        ["With equal cluster sizes", values.count(0)],
        ["With a Gini index under 0.05", sum(value < 0.05 for value in values)],
        ["Mean Gini index", f"{np.mean(values):.3f}"],
    ]
    save("gini.md", markdown(["Cluster sizes", "Value"], rows))


def figure_1(suite, results):
    def stored(group, column):
        table = np.genfromtxt(results / group / "wut/x2.result3.gz", delimiter=",", skip_header=1)
        return table.reshape(len(reference), -1)[:, column].astype(int)

    points, reference = (np.loadtxt(suite / f"wut/x2.{part}.gz") for part in ("data", "labels0"))
    mixture = stored("sklearn_gm", 0)
    clusterings = {
        "Reference": reference.astype(int),
        "Gaussian mixture": mixture,
        "Gaussian mixture, relabelled": cs.align(reference, mixture),
        "K-means": stored("sklearn_kmeans", 0),
        "Single linkage": stored("Genie", -1),
        "Random": np.random.default_rng(0).integers(1, 4, len(reference)),
    }
    figure = Figure(figsize=(12, 9), layout="constrained")
    for ax, (name, labels) in zip(figure.subplots(2, 3).flat, clusterings.items(), strict=True):
        for label, colour, marker in zip(
            (1, 2, 3), ("#0072B2", "#E69F00", "#009E73"), "os^", strict=True
        ):
            ax.scatter(*points[labels == label].T, c=colour, marker=marker, s=18, label=label)
        result = cs.compare(reference, labels, indices=["nca", "ari", "nmi", "ca", "fm", "rand"])
        values = [f"{symbol(key):>3} {value:z5.2f}" for key, value in result.scores.items()]
        rows = [" ".join(f"{x:2}" for x in row) for row in result.table.to_numpy()]
        lines = map("   ".join, zip(rows, values[:3], values[3:], strict=True))
        ax.set_xlabel("\n".join(lines), family="monospace")
        ax.set(title=name, xticks=[], yticks=[], aspect="equal")
    figure.axes[0].legend(title="label")
    figure.suptitle("Figure 1. Clusterings of wut/x2, each with its table and scores")
    save("figure1.png", figure)


def figure_6(result, between):
    values = {
        key: np.array([r.value for r in result.readings if r.index == key]) for key in TABLE_3
    }
    figure = Figure(figsize=(11, 11), layout="constrained")
    grid = figure.subplots(len(TABLE_3) - 1, len(TABLE_3) - 1, sharex=True, sharey=True)
    for (i, down), (j, across) in product(enumerate(TABLE_3[1:]), enumerate(TABLE_3[:-1])):
        ax, pair = grid[i, j], between.get((across, down))
        ax.set_visible(j <= i)
        if j <= i:
            imperfect = values["nca"] < 1
            ax.plot(
                values[across][imperfect],
                values[down][imperfect],
                ".",
                ms=2.5,
                color="#0072B2",
                alpha=0.5,
            )
            ax.text(0.04, 0.88, f"ρ = {pair.spearman:.3f}", transform=ax.transAxes)
            ax.text(0.96, 0.04, f"r = {pair.pearson:.3f}", transform=ax.transAxes, ha="right")
            ax.set(xlabel=symbol(across), ylabel=symbol(down), xlim=(-0.3, 1.1), ylim=(-0.3, 1.25))
            ax.label_outer()
    figure.suptitle(
        "Figure 6. The normalised indices against each other, on the imperfect readings"
    )
    save("figure6.png", figure)


def main(data):
    suite, results = data / "suite", data / "results"
    if not (suite.is_dir() and results.is_dir()):
        print(
            f"Section 4 was left out: {data} has no suite/ and results/. Fetch them with\n"
            "'clustscore benchmark --download --preset paper', then run 'make paper DATA=FOLDER'."
        )
        return
    result = cs.benchmark(suite=suite, results=results, preset="paper", indices=KEYS)
    between = {(c.index_a, c.index_b): c for c in result.correlations}
    between |= {pair[::-1]: c for pair, c in between.items()}
    table_3(result)
    correlations(between)
    gini(result, suite)
    figure_1(suite, results)
    figure_6(result, between)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
