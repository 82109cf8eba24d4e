"""Tables 1 and 2 and Figures 2 to 5 of the paper, from its recipes."""

import numpy as np
from common import TABLE_2, markdown, pen, save, scores, symbol
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

import clustscore as cs


def table_1():
    """The paper gives formulas; these are their values for uneven and for even sizes."""
    sizes = np.array([[30, 60, 180], [90, 90, 90]])
    worst = {f"U, sizes {s.tolist()}": np.repeat(s[:, None] // 3, 3, axis=1) for s in sizes}
    worst |= {f"O, sizes {s.tolist()}": np.outer(s, [1, 0, 0]) for s in sizes}
    columns = [[f"{value:z.4f}" for value in scores(m, TABLE_2)] for m in worst.values()]
    save("table1.md", markdown(["Index", *worst], zip(map(symbol, TABLE_2), *columns, strict=True)))


def table_2():
    audits = {key: cs.audit(key) for key in TABLE_2}
    rows = [[symbol(key), *("−+"[v.holds] for v in a.values())] for key, a in audits.items()]
    save("table2.md", markdown(["Index", *audits["nca"]], rows))


def max_dominant(sizes, rng):
    """Example 11's random table, drawn again if it has no point to correct."""
    while True:
        shares = rng.dirichlet(np.ones(len(sizes)), len(sizes))
        table = np.maximum(1, shares * sizes[:, None]).astype(int)
        table[:, 0] = sizes - table[:, 1:].sum(axis=1)
        for i, j in enumerate(table.argmax(axis=1)):
            table[i, [i, j]] = table[i, [j, i]]
        if table.min() >= 0 and table[0, 1] > 0:
            return table


def figure_2():
    rng, changes = np.random.default_rng(0), []
    for _ in range(10_000):
        before = max_dominant(np.array([100, 100, 100, 700]), rng)
        after = before.copy()
        after[0, :2] += 1, -1
        changes.append(np.subtract(scores(after, TABLE_2), scores(before, TABLE_2)))
    changes = np.array(changes)
    never_falls = changes.min(axis=0) >= -1e-12
    print("Never negative:", *np.array(list(map(symbol, TABLE_2)))[never_falls])

    figure = Figure(figsize=(10, 4.8), layout="constrained")
    ax = figure.add_subplot(ylabel="I(C′) − I(C)")
    ax.axhline(0, color="#D55E00", lw=1)
    ax.boxplot(changes, tick_labels=list(map(symbol, TABLE_2)), sym=".", flierprops={"ms": 1.5})
    for label, safe in zip(ax.get_xticklabels(), never_falls, strict=True):
        label.set(
            fontsize=9, color="#0072B2" if safe else "black", weight="bold" if safe else "normal"
        )
    ax.set_title(
        "Figure 2. Response to one corrected point, in 10,000 tables; bold: never negative"
    )
    save("figure2.png", figure)


def figure_3():
    panels = {
        "Not 0 for an even spread": "rand rand_limit fm fm_limit ca ba",
        "0 for an even spread (U0)": "nca nba nmi nr nfm mi",
    }
    sizes, figure = range(2, 13), Figure(figsize=(10, 4.5), layout="constrained")
    for ax, (title, keys) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for number, key in enumerate(keys.split()):
            even = (cs.Confusion(np.full((k, k), 100)) for k in sizes)
            expected = [cs.chance(t, index=key, n_resamples=1000, rng=0).expected for t in even]
            ax.plot(
                sizes,
                expected,
                label=symbol(key),
                marker="os^vDx"[number],
                ms=4,
                mfc="none",
                **pen(number),
            )
        ax.set(title=title, xlabel="k", ylabel="expected value", yscale="log")
        ax.legend(ncols=2)
    figure.axes[0].yaxis.set_minor_formatter(ScalarFormatter())
    figure.axes[0].yaxis.set_major_formatter(ScalarFormatter())
    figure.suptitle("Figure 3. Expected values under shuffled labels: n = 100k², equal sizes")
    save("figure3.png", figure)


def walk(number, size, stages):
    """From one cluster, a point at a time. A stage is moves of (row, from, to, points)."""
    k, keys = (
        1 + max(row for stage in stages for row, *_ in stage),
        ["nca", "nba", "nmi", "nr", "nfm"],
    )
    table = np.outer([size] * k, np.arange(k) == 0)
    path, corners = [scores(table, keys)], {0: table.copy()}
    for stage in stages:
        for row, source, target, points in stage:
            for _ in range(points):
                table[row, [source, target]] += -1, 1
                path.append(scores(table, keys))
        corners[len(path) - 1] = table.copy()

    figure = Figure(figsize=(11, 5), layout="constrained")
    ax = figure.add_subplot(xlabel="the table, as points move one at a time", ylabel="score")
    for at, (key, values) in enumerate(zip(keys, np.transpose(path), strict=True)):
        ax.plot(values, label=symbol(key), lw=2.5 if key == "nca" else 1.5, **pen(at))
    matrices = ["\n".join(" ".join(f"{x:2}" for x in row) for row in m) for m in corners.values()]
    ax.set_xticks(list(corners), matrices, family="monospace", fontsize=8)
    ax.grid(color="#e5e5e5")
    ax.legend()
    ax.set_title(
        f"Figure {number}. One cluster, the perfect match, then an even spread (k = {k})\n"
        "The sizes are equal, so NA = NCA, NCMI = NMI, NCR′ = NR′ and NCFM′ = NFM′"
    )
    save(f"figure{number}.png", figure)


def figure_4():
    walk(4, 54, [[(1, 0, 1, 54)], [(1, 1, 0, 13)], [(0, 0, 1, 27)], [(1, 1, 0, 14)]])


def figure_5():
    to_perfect = [[(2, 0, 2, 24)], [(1, 0, 1, 24)]]
    mixing = [[(0, 0, 1, 12)], [(1, 1, 0, 12)]]
    spreading = [[(row, 0, 2, 4), (row, 1, 2, 4)] for row in (0, 1)]
    walk(5, 24, [*to_perfect, *mixing, *spreading, [(2, 2, 0, 8), (2, 2, 1, 8)]])


if __name__ == "__main__":
    for make in (table_1, table_2, figure_2, figure_3, figure_4, figure_5):
        make()
