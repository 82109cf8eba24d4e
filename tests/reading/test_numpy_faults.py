"""Only a NumPy file that lacks its end is called cut short."""

import io
import zipfile

import numpy as np
import pytest

import clustscore as cs
from tests.helpers import refusal, write

LABELS = np.arange(60) % 3


def saved(array, save=np.save):
    content = io.BytesIO()
    save(content, array)
    return content.getvalue()


def as_file(folder, name, content):
    if name.endswith(".npy"):
        return write(folder / name, content)
    with zipfile.ZipFile(folder / name, "w") as archive:
        archive.writestr("labels.npy", content)
    return folder / name


WHOLE = {
    "a later version": saved(LABELS).replace(b"NUMPY\1\0v\0", b"NUMPY\4\0v\0\0\0"),
    "another library's type": saved(LABELS).replace(b"'<i8'", b"'bf8'"),
    "a long header": saved(np.zeros(3, [(f"field{at}", "u1") for at in range(900)])),
}


@pytest.mark.parametrize("name", ["a.npy", "a.npz"])
@pytest.mark.parametrize("kind", WHOLE)
def test_a_whole_file_that_cannot_be_read_is_told_so(here, name, kind):
    message = refusal("compare", as_file(here, name, WHOLE[kind]), name)
    assert "Cannot read" in message
    assert "cut short" not in message


@pytest.mark.parametrize(
    ("name", "save", "size"),
    [*(("a.npy", np.save, size) for size in (7, 9, 40, 200)), ("a.npz", np.savez, 200)],
)
def test_a_file_that_lacks_its_end(here, name, save, size):
    assert "cut short" in refusal("compare", write(here / name, saved(LABELS, save)[:size]), name)


@pytest.mark.parametrize("name", ["a.npy", "a.npz"])
def test_objects_are_read_once_they_are_text(here, name):
    labels = np.array(["a", "a", "b"], dtype=object)
    assert "labels.astype(str)" in refusal("compare", as_file(here, name, saved(labels)), name)
    assert cs.ari(cs.read(as_file(here, name, saved(labels.astype(str)))), [0, 0, 1]) == 1
