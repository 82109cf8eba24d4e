"""Run a module with a released commit in place of the working tree."""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parents[1]


def installed(commit):
    """The folder with that commit's package. It shares the working tree's dependencies."""
    folder = ROOT / "build" / "releases" / commit
    if folder.exists():
        return folder
    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch, "source.tar.gz")
        subprocess.run(["git", "archive", "-o", archive, commit], cwd=ROOT, check=True)
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
        subprocess.run([*install, "--target", folder, archive], check=True)
    return folder


def started(commit, module, *arguments, **options):
    """Without a commit, the process has the working tree."""
    if commit is None:
        return subprocess.Popen([sys.executable, "-m", module, *arguments], cwd=ROOT, **options)
    dependencies = Path(find_spec("numpy").origin).parents[1]
    path = os.pathsep.join([str(installed(commit)), str(dependencies)])
    # -S keeps the editable install out, which would come before any path.
    command = [sys.executable, "-S", "-m", module, *arguments]
    return subprocess.Popen(command, cwd=ROOT, env=os.environ | {"PYTHONPATH": path}, **options)
