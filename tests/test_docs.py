"""The examples in the README and the docs run, and the generated pages are current."""

import ast
import doctest
import inspect
import os
import pydoc
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from functools import partial
from importlib.util import find_spec

import pytest
from matplotlib import pyplot

import clustscore as cs
from clustscore.cli.commands import NAMES, command_named
from clustscore.rules.options import BY_POINT, Options, Rules
from clustscore.rules.signatures import MEANINGS
from clustscore.suite import download
from tests import manual_files
from tests.helpers import ROOT, command, needs
from tools import catalogue

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(pycon|console|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def run_python(text, names):
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    # A report has blank lines, which a reader would not know as "<BLANKLINE>".
    text = text.replace("\n\n", "\n<BLANKLINE>\n")
    test = doctest.DocTestParser().get_doctest(text, names, "docs", None, 0)
    assert not runner.run(test, clear_globs=False).failed
    names.update(test.globs)


def run_commands(text):
    for line, expected in re.findall(r"^\$ clustscore (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        done = command(*shlex.split(line))
        assert done.exit_code == (2 if expected.startswith("Error") else 0), done.output
        assert doctest.OutputChecker().check_output(expected, done.output, FLAGS), done.output


def shell_lines(text):
    """Those that call the command. CI runs the others, which are `make` and `pip`."""
    lines = [shlex.split(line, comments=True) for line in text.replace("\\\n", "").splitlines()]
    assert {program for program, *_ in lines} <= {"clustscore", "make", "pip"}
    return [words for program, *words in lines if program == "clustscore"]


def run_shell(text):
    for words in shell_lines(text):
        if "--download" not in words:
            done = command(*words)
            assert (done.exit_code, bool(done.stdout)) == (0, True), done.output


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_examples_print_what_the_page_shows(page, here):
    shutil.copytree(ROOT / "examples", here / "examples")
    manual_files.write_for(page)
    names = {"__name__": "__main__"}
    runners = {"pycon": partial(run_python, names=names), "console": run_commands, "sh": run_shell}
    for kind, text in blocks(page):
        if "pyspark" not in text:
            runners[kind](text)
    pyplot.close("all")


@pytest.mark.parametrize("name", ["benchmarking.md", "paper.md"])
def test_examples_that_download_run_on_a_copy_of_the_data(name, here, paper_data, monkeypatch):
    monkeypatch.setattr(
        download, "download", lambda: (paper_data / "suite", paper_data / "results")
    )
    manual_files.write_for(page := ROOT / "docs" / name)
    every = [words for kind, text in blocks(page) if kind == "sh" for words in shell_lines(text)]
    (words,) = [words for words in every if "--download" in words]
    done = command(*words)
    assert "on 65 data sets" in done.stdout, done.output


@pytest.mark.system
@pytest.mark.filterwarnings("ignore")
def test_the_spark_example(here, monkeypatch):
    needs(find_spec("pyspark") and shutil.which("java"), "PySpark and Java")
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    shutil.copytree(ROOT / "examples", here / "examples")
    (text,) = [text for _, text in blocks(ROOT / "docs" / "scale.md") if "pyspark" in text]
    run_python(text, {"cs": cs})


@pytest.mark.system
def test_the_r_recipes_agree_with_each_other(here):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable, "PATH": path}
    probe = ["Rscript", "-e", "library(SeuratObject); reticulate::py_config()"]
    has_r = shutil.which("Rscript") and not subprocess.call(probe, env=environment)
    needs(has_r, "R, SeuratObject, and a reticulate that can start this Python")
    code = re.findall(r"^```r\n(.*?)^```", (ROOT / "docs/r.md").read_text("utf-8"), re.M | re.S)
    checks = """
    row <- subset(read.csv(text = printed), predicted == "RNA_snn_res.1")
    own <- subset(outcomes, prediction == "RNA_snn_res.1")
    stopifnot(row$n == 78, all.equal(row$nca, scores$nca), own$id == rownames(cells))
    stopifnot(own$outcome == pbmc_small$outcome, own$outcome[c(2, 5)] == "left out")
    """
    (here / "recipe.R").write_text("".join(code) + checks)
    subprocess.run(["Rscript", "recipe.R"], env=environment, check=True)


def test_the_catalogue_has_every_declaration_and_four_current_audits():
    # Auditing every index takes minutes, so only CI checks the other indices' signs.
    text = catalogue.PAGE.read_text("utf-8")
    signs = re.compile(r"^(\| `\w+`)(?: \| (?:\+\+|[+ ]))+ \|$", re.M)
    unaudited = catalogue.page(lambda key, properties: [f"`{key}`"])
    assert signs.sub(r"\1 |", text) == unaudited, "run: make catalogue"

    for audit in [("nca", "paper"), ("omega", "paper"), ("pq", "paper"), ("rand", "wider")]:
        row = " | ".join(catalogue.audited(*audit))
        assert f"| {row} |" in text.splitlines(), "run: make catalogue"


def test_the_reference_pages_name_every_flag_and_every_public_name():
    commands, api = ((ROOT / "docs" / name).read_text("utf-8") for name in ("command.md", "api.md"))
    flags = {flag for name in NAMES for flag in command_named(name).flags}
    assert [flag for flag in flags if flag not in commands] == []
    assert [name for name in {*cs.__all__} - {*cs.INDICES} if f"clustscore.{name}" not in api] == []


def takes_options(function):
    code = getattr(function, "__code__", None)
    return (
        code is not None
        and code.co_flags & inspect.CO_VARKEYWORDS
        and "options" in code.co_varnames
    )


def test_help_shows_every_option_by_name():
    public = [
        getattr(module, name) for module in (cs, cs.plot, cs.sklearn) for name in module.__all__
    ]
    public += [cs.Confusion.__init__, *(getattr(cs.Confusion, n) for n in dir(cs.Confusion))]
    functions = [*filter(takes_options, public), cs.nca, cs.INDICES["muc_f1"]]
    assert {cs.compare, cs.interval, cs.plot.points, cs.Confusion.from_frame} <= {*functions}
    for function in functions:
        names = inspect.signature(function).parameters
        assert "ignore" in names
        assert "options" not in names
        own = getattr(function, "__kwdefaults__", None) or {}
        for name in names.keys() & MEANINGS.keys() - own.keys():
            assert f"{name}: {MEANINGS[name]}" in pydoc.render_doc(function)
    assert MEANINGS.keys() == Options.__annotations__.keys() == {*Rules._fields, *BY_POINT}


def test_type_checkers_see_every_public_name():
    tree = ast.parse(inspect.getsource(cs))
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    assert {*cs.__all__} - {alias.name for node in imports for alias in node.names} == set()
