"""Stand-ins for the modules that the pickles of earlier releases name, and that are now gone."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MODULES = {
    "comparison",
    "comparison.account",
    "comparison.agreement",
    "comparison.findings",
    "comparison.leaderboard",
    "comparison.objects",
    "comparison.result",
    "files",
    "files.source",
    "hierarchy",
    "hierarchy.cuts",
    "indices.base",
    "pairing.folders",
    "pairing.plans",
    "pairing.stored",
    "properties",
    "properties.audits",
    "properties.checks",
    "ranking",
    "ranking.scoreboard",
    "ranking.statistics",
    "reading.clustering",
    "reading.labelling",
    "reading.vectors",
    "scoring",
    "suite.results",
    "suite.statistics",
    "table.confusion",
    "table.counts",
    "table.options",
    "table.rules",
}


def _earlier_name(name: str) -> object:
    # Python asks every module for these, also where no pickle is being opened.
    if name.startswith("__"):
        raise AttributeError(name)
    return import_module("clustscore.support.pickling").earlier_name(name)


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != "clustscore" or module not in _MODULES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _earlier_name


def install() -> None:
    sys.meta_path.insert(0, _Finder())
