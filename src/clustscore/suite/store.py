"""A run's own folder: each clustering as it finishes, and a manifest of what made it."""

import hashlib
import json
import platform
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.suite.datasets import DataSet
from clustscore.suite.stored import packed, read_labels, result_name
from clustscore.suite.worker import Outcome
from clustscore.support.atomic import write_atomically
from clustscore.support.terms import either, option

SCHEMA = 1
MANIFEST = "manifest.json"


class Recipe(NamedTuple):
    """Everything that decides one fit's labels."""

    method: str
    parameters: str
    fingerprint: str
    data_sha256: str
    k: int
    seed: int


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder, self._versions = folder, {"python": platform.python_version()}
        for package in ("clustscore", "numpy", "scipy", "scikit-learn"):
            with suppress(metadata.PackageNotFoundError):
                self._versions[package] = metadata.version(package)
        self._fits: dict[str, dict[str, Any]] = self._load()
        self._save()

    def _load(self) -> dict[str, dict[str, Any]]:
        path = self._folder / MANIFEST
        if not path.exists():
            if any(self._folder.glob("*/*/*.result*.gz")):
                raise InputError(
                    f"{self._folder} holds results but no {MANIFEST}, so they are not this "
                    f"{either('function', 'command')}'s to replace. Score them with "
                    f"{option('results')}, and choose another {option('out')}."
                )
            return {}
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["schema"] > SCHEMA:
                raise InputError(f"{path} is from a later clustscore. Upgrade to use it.")
            return {name: dict(fit) for name, fit in manifest["fits"].items()}
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(
                f"{path} is damaged or not ours. Choose another {option('out')}."
            ) from error

    def _save(self) -> None:
        manifest = {"schema": SCHEMA, "fits": dict(sorted(self._fits.items()))}
        write_atomically(self._folder / MANIFEST, json.dumps(manifest, indent=1) + "\n")

    def recall(self, data: DataSet, recipe: Recipe) -> Outcome | None:
        name = result_name(recipe.method, data, recipe.k)
        fit, path = self._fits.get(name, {}), self._folder / name
        # The parameters are there for people to read; the fingerprint covers them.
        same = all(
            fit.get(key) == value for key, value in recipe._asdict().items() if key != "parameters"
        )
        if not (same and path.is_file() and fit.get("sha256") == sha256(path.read_bytes())):
            return None
        labels = read_labels(path, recipe.method, data.n).labels
        return Outcome(labels, None, fit["seconds"], tuple(fit["warnings"]))

    def keep(self, data: DataSet, recipe: Recipe, outcome: Outcome) -> None:
        name = result_name(recipe.method, data, recipe.k)
        fit = self._fits[name] = {**recipe._asdict(), "versions": self._versions}
        if outcome.labels is None:
            fit["error"] = outcome.error
            (self._folder / name).unlink(missing_ok=True)  # from an earlier form of the method
            self._save()
            return
        content = packed(recipe.method, outcome.labels)
        fit.update(sha256=sha256(content), seconds=outcome.seconds, warnings=outcome.warnings)
        # The manifest goes first, so that wherever a run is killed, every result has its entry.
        self._save()
        write_atomically(self._folder / name, content)
