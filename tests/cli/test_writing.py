"""Full disks, links, modes and packed outputs. The system's own limit stands in for a full disk."""

import gzip
import io
import os
import stat
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import IRIS, ROOT, command, refusal, write

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits, links and modes")

KMEANS = "compare", IRIS, "-r", "species", "-p", "kmeans"
TABLE = "id,t,p\n" + "".join(f"c{at},{at % 3},{at % 3}\n" for at in range(3000))
ARFF = "@relation r\n@attribute id string\n@attribute t {0,1,2}\n@attribute p {0,1,2}\n@data\n"
_SCRIPT = """
import contextlib, resource, sys
from clustscore.cli.commands import run
from tests.helpers import in_small_parts
if room := int(sys.argv[1]):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
with in_small_parts() if 'spilled.csv' in sys.argv[3] else contextlib.nullcontext():
    run(sys.argv[2:])
"""


def saved_by(method):
    content = io.BytesIO()
    method(pd.read_csv(io.StringIO(TABLE)), content)
    return content.getvalue()


def with_room(room, *arguments, scratch, **streams):
    """The command, where no file may pass `room` bytes, unless that is 0."""
    call = [sys.executable, "-B", "-c", _SCRIPT, str(room), *map(str, arguments)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    environment = os.environ | {"TMPDIR": str(scratch)}
    return subprocess.run(call, cwd=ROOT, env=environment, text=True, **streams)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("spilled.csv", TABLE.encode()),
        ("packed.csv.gz", gzip.compress(TABLE.encode())),
        ("wide.csv", TABLE.encode("utf-16")),
        ("table.arff", (ARFF + TABLE.partition("\n")[2]).encode()),
        ("table.xlsx", saved_by(pd.DataFrame.to_excel)),
    ],
    ids=["spilling", "unpacking", "transcoding", "converting", "workbook"],
)
def test_a_full_temporary_folder_is_named_and_room_there_is_the_way_out(tmp_path, name, content):
    path, scratch = write(tmp_path / name, content), tmp_path / "scratch"
    scratch.mkdir()
    arguments = "compare", path, path, "-r", "t", "-p", "p", "--id", "id"
    done = with_room(16, *arguments, scratch=scratch)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert f"Cannot write to the temporary folder {scratch}: File too large. Make room" in message
    assert not [*scratch.iterdir()]
    assert "NCA  1.000" in with_room(0, *arguments, scratch=scratch).stdout


@pytest.mark.parametrize("ending", ["parquet", "feather"])
def test_a_table_that_pyarrow_reads_needs_no_room(tmp_path, ending):
    path = write(tmp_path / f"a.{ending}", saved_by(getattr(pd.DataFrame, f"to_{ending}")))
    arguments = "compare", path, path, "-r", "t", "-p", "p", "--id", "id"
    assert "NCA  1.000" in with_room(16, *arguments, scratch=tmp_path).stdout


def test_a_full_standard_output_is_named_and_is_no_failed_threshold(tmp_path):
    with (tmp_path / "out").open("w") as out:
        done = with_room(16, *KMEANS, "--fail-under", 0.99, scratch=tmp_path, stdout=out)
        assert done.stderr == "Error: Cannot write to standard output: File too large.\n"
        assert done.returncode == 2
        assert with_room(16, *KMEANS, scratch=tmp_path, stdout=out, stderr=out).returncode == 2
        assert with_room(16, "compare", "--help", scratch=tmp_path, stdout=out).returncode == 2


@pytest.mark.parametrize("flag", ["--html", "--outcomes"])
class TestAnOutput:
    @pytest.fixture
    def plain(self, here, flag):
        assert command(*KMEANS, flag, "plain").exit_code == 0
        return Path("plain").read_bytes()

    @pytest.mark.parametrize("mode", [0o600, 0o666])
    def test_goes_through_a_link_and_keeps_its_mode(self, flag, plain, mode):
        write(Path("target"), "old").chmod(mode)
        Path("link").symlink_to("target")
        assert command(*KMEANS, flag, "link").exit_code == 0
        assert Path("link").is_symlink()
        assert Path("target").read_bytes() == plain
        assert stat.S_IMODE(Path("target").stat().st_mode) == mode

    def test_is_gzipped_if_its_name_says_so(self, flag, plain):
        assert "Only a name that ends in .gz" in command(*KMEANS, flag, "o.xz").stderr
        assert command(*KMEANS, flag, "o.gz").stderr == ""
        assert gzip.decompress(Path("o.gz").read_bytes()) == plain

    def test_is_never_a_file_named_dash(self, here, flag):
        assert "needs a file of its own" in refusal(*KMEANS, flag, "-")
        assert not [*here.iterdir()]

    def test_never_replaces_the_file_that_the_scores_go_to(self, tmp_path, flag):
        with (tmp_path / "out").open("w") as out:
            done = with_room(0, *KMEANS, flag, out.name, scratch=tmp_path, stdout=out)
        assert done.returncode == 2
        assert "needs a file of its own" in done.stderr

    def test_that_links_to_itself_is_refused(self, here, flag):
        Path("loop").symlink_to("loop")
        assert "Cannot write loop" in refusal(*KMEANS, flag, "loop")
