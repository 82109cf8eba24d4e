"""Words are parsed as GNU tools parse them, and shells complete them."""

import os
import shutil
import subprocess
import sysconfig

import pytest

from clustscore.cli import expanded
from clustscore.cli.commands import NAMES, command_named
from clustscore.cli.completion import answer
from clustscore.cli.flags import RULES
from clustscore.cli.parsing import parsed
from clustscore.rules.options import Rules
from tests.helpers import command


def test_every_command_is_listed():
    assert {*NAMES} == {"compare", "study", "levels", "agreement", "indices", "audit", "benchmark"}


def test_every_rule_has_a_flag():
    assert {flag.key for flag in RULES} == {*Rules._fields}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("a --noise -1 b", {"files": ["a", "b"], "noise": "-1"}),
        ("a --ignore -x --ignore=--y --ignore --", {"ignore": ["-x", "--y", "--"]}),
        ("a --na=-- --na - --na=", {"na": ["--", "-", ""]}),
        ("a --pin -1=2 --pin=a=b", {"pinned": ["-1=2", "a=b"]}),
        ("a -rkind -p --help", {"reference": "kind", "predicted": ["--help"]}),
        ("- --interval -- -b --chance", {"files": ["-", "-b", "--chance"], "chance": False}),
        ("a --seed 1 --seed 2 --fail-under -1e-3", {"seed": 2, "fail_under": -0.001}),
        ("a -p=x --seed 1_000", {"predicted": ["=x"], "seed": 1000}),
        ("a", {"seed": 0, "format": "text", "index": None, "overlap": False}),
    ],
)
def test_a_value_may_look_like_a_flag_and_stand_anywhere(words, expected):
    given = vars(parsed("compare", command_named("compare"), words.split()))
    assert {key: given[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compar", "no command compar. Did you mean 'compare'?"),
        ("compare", "Name the files."),
        ("compare a --intervals", "no option --intervals. Did you mean '--interval'?"),
        ("compare a --inter", "no option --inter."),
        ("compare a --missing dorp", "Did you mean 'drop'?"),
        ("compare a --seed -1", "a seed is 0 or more, not -1"),
        ("compare a --iou half", "'half' is not a number"),
        ("compare a --noise", "--noise: expected one argument"),
        ("agreement a --pin names", "no option --pin."),
        ("indices nca", "takes only options, not 'nca'"),
    ],
)
def test_a_wrong_word_is_named(words, message):
    done = command(*words.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_wildcards_are_expanded_for_windows(here):
    for name in ("b.txt", "a.txt"):
        (here / name).touch()
    assert expanded(["*.txt", "-p", "res.*"]) == ["a.txt", "b.txt", "-p", "res.*"]


@pytest.mark.parametrize(
    ("shell", "line", "expected"),
    [
        ("fish", "clustscore a", "agreement\naudit"),
        ("fish", "clustscore compare a --noise-as ", "singletons\ndrop"),
        ("zsh", "clustscore audit nca", "compadd -- nca nca_onto"),
        ("zsh", "clustscore compare 'a b' --format \"j", "compadd -- json"),
        ("zsh", "clustscore compare tru", "_files"),
        ("powershell", "clustscore benchmark --pre", "--preset:::"),
    ],
)
def test_each_shell_is_answered_in_its_own_way(monkeypatch, capsys, shell, line, expected):
    monkeypatch.setenv("_TYPER_COMPLETE_ARGS", line)
    answer(f"complete_{shell}")
    assert capsys.readouterr().out.strip() == expected


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash")
def test_bash_completes_index_keys_once_that_is_installed(here, monkeypatch):
    monkeypatch.setenv("HOME", str(here))
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    for _ in range(2):
        assert command("--install-completion", "bash").exit_code == 0
    assert (here / ".bashrc").read_text().count("clustscore.sh") == 1
    typing = """
        . ~/.bashrc
        COMP_WORDS=(clustscore compare '"a b"' --index nca) COMP_CWORD=4
        _clustscore_completion clustscore
        echo "${COMPREPLY[@]}"
    """
    done = subprocess.run(["bash", "-c", typing], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["nca", "nca_onto"]


_CALLS = {
    "compare": ["a.csv", "-r", "x", "-p", "y"],
    "study": ["a.csv", "-r", "x", "-p", "{method}"],
    "study of scores": ["--scores", "scores.csv"],
    "levels": ["a.csv", "-r", "x", "-r", "y", "-p", "z"],
    "agreement": ["a.csv"],
    "indices": [],
    "audit": ["acc"],
}


@pytest.mark.parametrize("call", _CALLS)
def test_a_value_that_a_later_one_replaces_gets_a_note(here, call):
    (here / "a.csv").write_text("x,y,z\n1,1,1\n1,2,1\n2,3,2\n2,3,2\n")
    (here / "scores.csv").write_text("method,acc\na,0.5\nb,0.6\n")
    done = command(call.split()[0], *_CALLS[call], "--format=text", "--format=csv")
    assert done.exit_code == 0
    assert done.stderr.count("--format takes one value: used csv, and left out text.") == 1
