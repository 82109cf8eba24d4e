"""Tables for a paper, read back by pdflatex, by a Markdown parser and by an HTML parser."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from markdown_it import MarkdownIt

import clustscore as cs
from tests.helpers import ROOT, command, needs

ODD_NAMES = ["k_means 50%", "a&b|c", "x<y> \\emph{z}", "[$1] *b* `c` #2", "β-VAE ~^"]


def scores(methods, data_sets, runs=5, indices=("acc",)):
    """The later a method, the better. The last two are nearly alike."""
    rng = np.random.default_rng(0)
    levels = np.linspace(0.3, 0.8, len(methods))
    levels[-2] = levels[-1] - 0.001
    return [
        {"method": method, "dataset": name, "seed": seed}
        | dict.fromkeys(indices, level + 0.01 * (seed - 2) + rng.uniform(0, 1e-6))
        for method, level in zip(methods, levels, strict=True)
        for name in data_sets
        for seed in range(runs)
    ]


def cells_in(html):
    """Each row's cells, with their tags."""
    rows = re.findall(r"<tr>(.*?)</tr>", html, re.S)
    return [re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row, re.S) for row in rows]


def on_github(markdown):
    return cells_in(MarkdownIt("commonmark").enable("table").render(markdown))


def test_the_best_is_bold_and_its_ties_are_underlined():
    study = cs.study(scores=scores(["poor", "near", "best"], ["x"]))
    latex = study.to_latex(percent=True)
    assert r"best & \textbf{80.0} $\pm$ 1.6 \\" in latex
    assert r"near & \underline{79.9} $\pm$ 1.6 \\" in latex
    assert r"poor & 30.0 $\pm$ 1.6 \\" in latex
    assert on_github(study.to_markdown(digits=2))[1:] == [
        ["best", "<strong>0.80</strong> ± 0.02"],
        ["near", "<ins>0.80</ins> ± 0.02"],
        ["poor", "0.30 ± 0.02"],
    ]


def test_methods_orders_and_renames():
    study = cs.study(scores=scores(["poor", "near", "best"], ["x"]))
    shown = on_github(study.to_markdown(methods={"poor": "Theirs", "best": "Ours"}))
    assert [row[0] for row in shown[1:]] == ["Theirs", "Ours"]
    with pytest.raises(cs.InputError, match="no method 'bset'"):
        study.to_latex(methods=["bset"])


@pytest.mark.parametrize("form", ["__str__", "to_latex", "to_markdown", "to_html"])
def test_every_format_marks_what_is_reported_short_absent_or_tuned(form):
    rows = [row | {"setting": "k=1"} for row in scores(["poor", "near", "best"], "xyz")[:-1]]
    rows.append({"method": "paper", "dataset": "x", "acc": 0.5, "runs": 3})
    text = " ".join(getattr(cs.study(scores=rows, tuning="best"), form)().split())
    assert re.search(r"0\.500(\\rlap\{)?(†|\$\^\\dagger)", text)
    for words in ("(4 of 5)", "over 5 runs", "A dash", "as reported", "reference chose"):
        assert words in text


def test_names_stay_text_in_markdown_and_on_the_page():
    study = cs.study(scores=scores(ODD_NAMES, ["x"]))
    escaped = [
        name.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        for name in reversed(ODD_NAMES)
    ]
    assert [row[0] for row in on_github(study.to_markdown())[1:]] == escaped
    assert [row[0] for row in cells_in(study.to_html())[1:6]] == escaped


@pytest.mark.system
def test_pdflatex_sets_every_name_and_figure_within_the_page(tmp_path):
    needs(shutil.which("pdflatex") and shutil.which("pdftotext"), "pdflatex and pdftotext")
    many = [f"method {at}" for at in range(30)]
    studies = [
        cs.study(scores=scores(ODD_NAMES, "wxyz", indices=("acc", "nmi"))[:-1]),
        cs.study(scores=scores(many[:10], [f"set {at}" for at in range(65)])),
        cs.study(scores=scores(many, "x")),
    ]
    board = cs.compare_many([0, 0, 1, 1], {"a_b": [0, 0, 0, 1], "[c]": [0, 1, 0, 1]})
    tables = "\n\\clearpage\n".join(each.to_latex() for each in (*studies, board))
    start = "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
    (tmp_path / "paper.tex").write_text(f"{start}{tables}\n\\end{{document}}", "utf-8")
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, check=True, input=b"")
    assert not re.search("Overfull|too large", (tmp_path / "paper.log").read_text("latin-1"))
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "paper.pdf", "-"]).decode()
    for name in ("50%", "a&b|c", "x<y> \\emph{z}", "[$1] *b*", "-VAE", "set 64", "Table 4:"):
        assert name in text
    assert "Table 5" not in text
    assert text.count("0.016") == 2 * (5 * 4 - 1) + 10 * 65 + 30


def test_the_plot_has_a_dot_for_every_run():
    rows = scores(["poor", "near", "best"], "xy")
    ax = cs.plot.study(cs.study(scores=rows))
    dots = [x for line in ax.lines if line.get_marker() == "o" for x in line.get_xdata()]
    assert sorted(dots) == sorted(row["acc"] for row in rows)


def test_a_sweep_is_drawn_in_the_order_of_its_numbers():
    rows = scores(["near", "best"], ["10", "2.5", "1e-1"])
    study = cs.study(scores=[row | {"n": row.pop("dataset")} for row in rows], along="n")
    curves = [line for line in cs.plot.study(study).lines if len(line.get_xdata())]
    assert [list(line.get_xdata()) for line in curves] == [[0.1, 2.5, 10]] * 2
    assert [line.get_ydata()[0] for line in curves] == pytest.approx([0.8, 0.799], abs=1e-5)


def test_the_diagram_gives_each_methods_mean_rank():
    ax = cs.plot.ranks(cs.study(scores=scores(["poor", "near", "best"], "uvwxyz")))
    assert {text.get_text() for text in ax.texts} == {"best (1.00)", "near (2.00)", "poor (3.00)"}


def test_a_leaderboard_gives_what_the_command_prints():
    iris = ROOT / "examples" / "iris.csv"
    names = ["kmeans", "dbscan"]
    runs = {name: cs.read(iris, name) for name in names}
    board = cs.compare_many(cs.read(iris, "species"), runs, indices="nca", interval=True, rng=0)
    words = ["compare", iris, "-r", "species", "-p", "kmeans", "-p", "dbscan", "--index", "nca"]
    printed = json.loads(command(*words, "--interval", "--format", "json").stdout)
    ours = board.to_dict()
    assert ours.keys() == printed.keys() - {"schema"}
    assert ours["tied"] == printed["tied"]
    assert [each["behind"] for each in ours["results"]] == [
        each["behind"] for each in printed["results"]
    ]
    markdown = command(*words, "--format", "markdown").stdout
    assert on_github(markdown)[1] == ["kmeans", "<strong>0.840</strong>"]
    assert r"kmeans & \textbf{0.840}" in command(*words, "--format", "latex").stdout
    assert "To compare methods over seeds, use cs.study" in " ".join(str(board).split())


def test_one_run_each_names_no_test():
    study = cs.study(scores=scores(["near", "best"], "xy", runs=1))
    assert "Welch" not in str(study) + study.to_latex()


def test_a_cell_says_that_a_run_failed():
    *rows, last = scores(["near", "best"], "x")
    study = cs.study(scores=[*rows, last | {"acc": None}], keep_going=True)
    assert on_github(study.to_markdown())[2][1].endswith("(1 failed)")


def test_a_share_and_its_percent_round_alike():
    study = cs.study(scores=[{"method": "a", "acc": 0.8355, "acc_std": 0.01}])
    assert r"0.836} $\pm$ 0.010" in study.to_latex()
    assert r"83.6} $\pm$ 1.0" in study.to_latex(percent=True)


def test_with_local_labels_a_paper_gets_the_groups_means():
    metrics = pytest.importorskip("sklearn.metrics")
    reference, slices = list("aabb" * 3), np.repeat([0, 1, 2], 4)
    predictions = {"nothing": [0] * 12, "some": [0, 0, 1, 1, 0, 0, 0, 1, 0, 1, 0, 1]}
    board = cs.compare_many(
        reference, predictions, groups=slices, local_labels=True, indices=["ari", "ami"]
    )
    table = board.to_markdown().replace("*", "")
    assert "mean over the groups" in table
    for name, labels in predictions.items():
        parts = np.reshape(labels, (3, 4))
        peers = metrics.adjusted_rand_score, metrics.adjusted_mutual_info_score
        means = [np.mean([peer(reference[:4], part) for part in parts]) for peer in peers]
        (row,) = (line for line in table.splitlines() if line.startswith(f"| {name}"))
        cells = row.strip("| ").split("|")[1:]
        assert [float(cell) for cell in cells] == pytest.approx(means, abs=5e-4)


@pytest.mark.parametrize(("published", "is_better"), [(0.9, True), (0.5, False)])
def test_a_claim_names_an_untested_method_that_does_better(published, is_better):
    rows = scores(["worst", "worse", "ours"], ["iris"])
    rows.append({"method": "theirs", "dataset": "iris", "acc": published, "runs": 1})
    text = " ".join(str(cs.study(scores=rows)).split())
    assert "Not tested, for lack of a number of runs or a deviation: theirs." in text
    assert ("But theirs has a better mean than ours." in text) == is_better


@pytest.mark.parametrize("once_on", [[], ["wine"], ["iris", "wine"]])
def test_a_caption_names_the_data_sets_that_have_an_untested_cell(once_on):
    rows = [
        row
        for row in scores(["worst", "worse", "ours"], ["digits", "iris", "wine"])
        if not (row["method"] == "worst" and row["dataset"] in once_on and row["seed"])
    ]
    named = re.findall(r"On ([\w ,]+), some cells could not", cs.study(scores=rows).to_markdown())
    assert named == ([" and ".join(once_on)] if once_on else [])
