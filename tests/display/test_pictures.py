"""What the plots draw, and the pages in a real browser."""

import csv
import shutil
from importlib.util import find_spec

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy.cluster.hierarchy import linkage
from scipy.stats import beta

import clustscore as cs
from tests.helpers import close, command, needs, noisy_labels

ODD = ["<script>alert(1)</script>", "$x^2$", "[bold]", r"_$\oops$"]
REFERENCE = np.repeat(ODD, [40, 30, 20, 9])
PREDICTED = np.repeat([3, 9, 2, 1, 2, 0], [36, 4, 30, 10, 10, 9])


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    suite = {f"set{k}": (np.arange(12.0 * k)[:, None], np.arange(12 * k) // 12) for k in (2, 3)}
    methods = {"Ward": "Ward", "fussy": lambda x, k: x[:, 0] > 1 / (k - 3)}
    return cs.benchmark(methods, suite=suite)


def texts(ax):
    """What is drawn as plain text. Mathtext would fail on the last odd label."""
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_texts() if ax.get_legend() else []
    return [t.get_text() for t in [*ax.get_yticklabels(), *legend] if not t.get_parse_math()]


def test_confusion_puts_matches_on_the_diagonal_and_the_rest_apart(ax):
    assert cs.plot.confusion(cs.compare(REFERENCE, PREDICTED), ax=ax) is ax
    assert texts(ax) == [ODD[2], ODD[0], ODD[1], ODD[3]]
    assert [label.get_text() for label in ax.get_xticklabels()] == list("13209")
    shares = [[0.5, 0, 0.5, 0, 0], [0, 0.9, 0, 0, 0.1], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0]]
    assert ax.images[0].get_array().tolist() == shares


def test_recall_draws_jeffreys_intervals(ax):
    cs.plot.recall(cs.Confusion.from_labels(REFERENCE, PREDICTED), ax=ax)
    assert texts(ax)[0] == "[bold] (20)"
    assert ax.lines[0].get_xdata().tolist() == [0.5, 0.9, 1, 1]
    assert ax.collections[0].get_segments()[0][:, 0] == close(beta.interval(0.95, 10.5, 10.5))


@pytest.mark.parametrize("name", ["confusion", "recall"])
def test_of_many_clusters_the_worst_are_shown_and_that_is_said(name, monkeypatch):
    monkeypatch.setattr(pyplot, "show", lambda: pytest.fail("show was called"))
    result = cs.compare(*noisy_labels(100_000, 5000), indices="nca")
    ax = getattr(cs.plot, name)(result)
    pyplot.close(ax.figure)
    assert "50 worst of 5,000" in ax.get_title("left")
    assert [int(t.split()[0]) for t in texts(ax)] == [c.label for c in result.clusters[:50]]


def test_points_marks_the_errors(ax):
    xy = np.column_stack([np.arange(99), np.zeros(99)])
    cs.plot.points(xy, REFERENCE, PREDICTED, ax=ax)
    assert ax.collections[-1].get_offsets()[:, 0].tolist() == [*range(36, 40), *range(80, 90)]
    assert set(texts(ax)) == {"error", *ODD} - {ODD[0]} | {"<script>alert(1)…script>"}


def test_benchmark_plots_show_order_and_failures(ran, ax):
    assert texts(cs.plot.ranking(ran, ax=ax)) == ["Ward", "fussy (1 failed)"]
    heat = cs.plot.heatmap(ran, index="ari", ax=Figure().add_subplot())
    assert heat.images[0].get_array().mask.tolist() == [[False, True], [False, False]]
    with pytest.raises(cs.InputError, match="no index key 'vi'"):
        cs.plot.heatmap(ran, index="vi")


def test_cuts_marks_the_best(ax):
    cuts = cs.score_cuts(list("aabb"), linkage([[0], [1], [10], [12]]))
    assert cs.plot.cuts(cuts, ax=ax).lines[1].get_xydata().tolist() == [[2, 1]]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    needs(path and find_spec("playwright"), "Chromium and Playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def visit(browser):
    """Opens a file, and checks afterwards that the page fetched nothing and raised nothing."""
    page, trouble = browser.new_page(), []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, trouble.append)
    yield lambda path: page.goto(path.as_uri()) and page
    page.close()
    assert trouble == []


def first_column_after_click(page, header, column):
    table = page.locator("table", has=page.get_by_role("columnheader", name=header)).first
    table.get_by_role("columnheader", name=header).click()
    return table.locator(f"td:nth-child({column})").all_text_contents()


@pytest.mark.system
def test_the_comparison_page(visit, here):
    with (here / "a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("<b>t", "p"), *zip(REFERENCE, PREDICTED, strict=True)])
    assert (
        command("compare", "a.csv", "-r", "<b>t", "--interval", "--html", "a.html").exit_code == 0
    )
    page = visit(here / "a.html")
    assert page.locator("h1").inner_text().startswith("NCA 0.800 (")
    assert page.title().startswith("<b>t vs p")
    assert set(ODD) <= set(page.locator("svg text").all_text_contents())
    assert first_column_after_click(page, "size", 1) == ODD[::-1]
    assert first_column_after_click(page, "size", 1) == ODD


@pytest.mark.system
def test_the_benchmark_page(visit, ran, here):
    (here / "report.html").write_text(ran.to_html(), encoding="utf-8")
    page = visit(here / "report.html")
    assert page.locator("h1").inner_text().startswith("Ward ranks first")
    assert page.locator("svg").count() == 2
    assert "ZeroDivisionError" in page.inner_text("body")
    assert first_column_after_click(page, "median", 2) == ["fussy", "Ward"]


def test_a_page_has_the_loss_the_groups_and_last_how_the_labels_were_read():
    labels = dict(enumerate("aabbab")), dict(enumerate([0, 0, 1, 1, 1, 1, 5]))
    result = cs.compare(*labels, groups=dict(enumerate(["<i>"] * 3 + ["y"] * 3)), missing="drop")
    top, rest = result.to_html().split("</header>")
    assert '<span class="confused"' in top
    assert "lacks 1 id" not in top
    assert "lacks 1 id" in rest.partition("How the labels were read")[2]
    assert "&lt;i&gt;" in rest.partition("Scores by group")[2]
    dots = cs.plot.groups(result).lines[0].get_xdata()
    assert dots.tolist() == [each.scores["nca"] for each in result.groups.values()]


def test_the_heat_map_of_an_agreement_shows_its_matrix():
    found = cs.agreement({"$a$": [0, 0, 1, 1], "b": [0, 0, 0, 1], "c": [1, 1, 0, 0]}, index="nca")
    shown = cs.plot.agreement(found).images[0].get_array()
    assert shown.filled(1).tolist() == found.matrix.tolist()
    assert "the most typical run is" in found.to_html()


def test_a_leaderboard_is_drawn_best_first_with_those_behind_crossed():
    truth = np.repeat([0, 1, 2], 40)
    rivals = {"rough": np.arange(120) // 16, "exact": truth, "near": np.roll(truth, 1)}
    board = cs.compare_many(truth, rivals, indices=["acc", "vi"], interval=True, rng=0)
    ax = cs.plot.ranking(board)
    tied, behind = ax.lines
    assert [name.get_text() for name in ax.get_yticklabels()] == ["exact", "near", "rough"]
    assert tied.get_xdata().tolist() == [1, 117 / 120]
    assert behind.get_xdata().tolist() == [48 / 120]
    (by_distance,) = cs.plot.ranking(board, index="vi").lines
    assert by_distance.get_xdata().tolist() == [cs.vi(truth, rivals[name]) for name in board]
    with pytest.raises(cs.InputError, match="Its index keys are acc, vi"):
        cs.plot.ranking(board, index="nca")
