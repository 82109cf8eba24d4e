"""A run's own folder: each clustering as it finishes, and a manifest of what made it."""

import hashlib
import json
import platform
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple, Self

from clustscore.errors import InputError
from clustscore.suite.datasets import DataSet
from clustscore.suite.loaded import Loaded, is_current
from clustscore.suite.seeds import SEED
from clustscore.suite.sending import Parcel
from clustscore.suite.stored import packed, read_labels, result_name
from clustscore.suite.variables import Variables
from clustscore.suite.worker import Outcome
from clustscore.support.atomic import write_atomically
from clustscore.support.terms import either, option

SCHEMA = 1
MANIFEST = "manifest.json"
# The manifest is written whole. So that this takes time in step with the fits, it waits until
# this share of its entries is new, or for this long.
_UNSAVED_SHARE = 0.1
_UNSAVED_SECONDS = 3


class Recipe(NamedTuple):
    """Everything that decides one fit's labels."""

    method: str
    parcel: Parcel
    data: DataSet
    data_sha256: str
    k: int
    seed: int | None

    @property
    def file(self) -> str:
        return result_name(self.method, self.data, self.k, self.seed)

    @property
    def task(self) -> dict[str, Any]:
        """What a stored fit must share with it, beside the method's code."""
        return {
            "method": self.method,
            "data_sha256": self.data_sha256,
            "k": self.k,
            "seed": self.seed or SEED,
        }


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Store:
    """Use it in a `with` block, whose end completes the manifest."""

    def __init__(self, folder: Path, callers: Mapping[str, Variables]) -> None:
        self._folder, self._versions = folder, {"python": platform.python_version()}
        for package in ("clustscore", "numpy", "scipy", "scikit-learn"):
            with suppress(metadata.PackageNotFoundError):
                self._versions[package] = metadata.version(package)
        self._fits: dict[str, dict[str, Any]] = {}
        # Many fits load the same code, so each holds only a key to this.
        self._loaded: dict[str, Loaded] = {}
        self._current: set[str] = set()
        self._load(callers)
        self._save()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if self._unsaved:
                self._save()
        except InputError:
            # On a full disk this fails as well, and the first error is the one to show.
            if failure is None:
                raise

    def _load(self, callers: Mapping[str, Variables]) -> None:
        path = self._folder / MANIFEST
        if not path.exists():
            if any(self._folder.glob("*/*/*.result*.gz")):
                raise InputError(
                    f"{self._folder} holds results but no {MANIFEST}, so they are not this "
                    f"{either('function', 'command')}'s to replace. Score them with "
                    f"{option('results')}, and choose another {option('out')}."
                )
            return
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["schema"] > SCHEMA:
                raise InputError(f"{path} is from a later clustscore. Upgrade to use it.")
            self._fits = {name: dict(fit) for name, fit in manifest["fits"].items()}
            self._loaded = manifest.get("loaded", {})
            self._current = {key for key, code in self._loaded.items() if is_current(code, callers)}
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from error
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(
                f"{path} is damaged or not ours. Choose another {option('out')}."
            ) from error

    def _save(self) -> None:
        in_use = {fit.get("loaded") for fit in self._fits.values()}
        manifest = {
            "schema": SCHEMA,
            "fits": dict(sorted(self._fits.items())),
            "loaded": {key: code for key, code in sorted(self._loaded.items()) if key in in_use},
        }
        write_atomically(self._folder / MANIFEST, json.dumps(manifest, indent=1) + "\n")
        self._unsaved, self._saved_at = 0, monotonic()

    def save_if_due(self) -> None:
        are_many = self._unsaved >= _UNSAVED_SHARE * len(self._fits)
        if self._unsaved and (are_many or monotonic() - self._saved_at > _UNSAVED_SECONDS):
            self._save()

    def recall(self, recipe: Recipe) -> Outcome | None:
        fit, path = self._fits.get(recipe.file, {}), self._folder / recipe.file
        if not (self._was_made_by(recipe, fit) and _has_checksum(path, fit.get("sha256"))):
            return None
        return Outcome(
            read_labels(path, recipe.method, recipe.data.n).labels,
            seconds=fit["seconds"],
            warnings=tuple(fit["warnings"]),
            left_behind=tuple(fit.get("left_behind", ())),
        )

    def _was_made_by(self, recipe: Recipe, fit: dict[str, Any]) -> bool:
        if recipe.parcel.has_users_code and fit.get("loaded") not in self._current:
            return False
        is_same_task = recipe.task.items() <= fit.items()
        return is_same_task and fit.get("fingerprint") in recipe.parcel.fingerprints

    def keep(self, recipe: Recipe, outcome: Outcome) -> None:
        """If a run is killed before the manifest has the entry, the next one repeats the fit."""
        path = self._folder / recipe.file
        fit = recipe.task | {
            "parameters": recipe.parcel.description,
            "fingerprint": recipe.parcel.fingerprints[0],
            "versions": self._versions,
        }
        if outcome.labels is None:
            _remove(path)  # from an earlier form of the method
            fit["error"] = outcome.error
        else:
            content = packed(recipe.method, outcome.labels)
            write_atomically(path, content)
            fit.update(sha256=sha256(content), seconds=outcome.seconds, warnings=outcome.warnings)
        if outcome.loaded is not None:
            key = sha256(json.dumps(outcome.loaded, sort_keys=True).encode())
            self._loaded[key] = outcome.loaded
            fit.update(loaded=key, left_behind=outcome.left_behind)
        self._fits[recipe.file] = fit
        self._unsaved += 1


def _has_checksum(path: Path, checksum: str | None) -> bool:
    try:
        return sha256(path.read_bytes()) == checksum
    except OSError:
        return False


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot remove {path}: {error.strerror}.") from error
