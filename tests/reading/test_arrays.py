"""Files of arrays and images: all that could be the labels is accounted for."""

import struct
from functools import partial

import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy.io import savemat

import clustscore as cs
from tests.helpers import close, refusal, results

OBJECTS = np.array([[1, 1, 0, 2], [1, 1, 0, 2], [0, 0, 0, 0], [3, 3, 0, 0]])
FEWER = OBJECTS * (OBJECTS != 3)
AS_OBJECTS = "--background", "0", "--index", "objects"


def scores(*arguments):
    (found,) = results(*arguments)
    return found["scores"]


@pytest.mark.parametrize("kind", [np.int32, float])
def test_objects_are_read_from_the_only_image(here, kind):
    for name, image in (("t.mat", OBJECTS), ("p.mat", FEWER)):
        more = {"inst_type": [1, 1, 2], "inst_centroid": np.full((3, 2), 0.5)}
        savemat(name, {"inst_map": image.astype(kind), **more})
    assert scores("t.mat", "p.mat", *AS_OBJECTS)["pq"] == close(4 / 5)
    assert cs.match_objects(cs.read("t.mat"), FEWER)[0].missed == 1
    assert "Name the reference with -r" in refusal("compare", "t.mat", "p.mat")


def test_a_char_matrix_is_a_column_of_text(here):
    savemat("t.mat", {"labels": np.array(["cat", "ox", "cat", "ox"]), "fold": [1, 1, 2, 2]})
    np.save("p.npy", [0, 1, 0, 1])
    assert "labels, fold" in refusal("compare", "t.mat", "p.npy")
    assert scores("t.mat", "p.npy", "-r", "labels")["ari"] == 1
    assert cs.read("t.mat", "labels").to_dict()[1] == "ox"


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def add_a_string(path, name):
    """A MATLAB string as the MAT-File Format has it: an opaque class, and a nameless workspace."""

    def matrix(number, kind, size):
        flags, dimensions = struct.pack("<II", number, 0), struct.pack("<ii", 6, 1)
        parts = element(6, flags), element(5, dimensions), element(1, b"")
        return element(14, b"".join(parts) + element(kind, bytes(6 * size)))

    texts = b"".join(element(1, text) for text in (name.encode(), b"MCOS", b"string"))
    opaque = element(14, element(6, struct.pack("<II", 17, 0)) + texts + matrix(13, 6, 4))
    with path.open("ab") as file:
        file.write(opaque + matrix(9, 2, 1))


def test_a_matlab_string_is_neither_fatal_nor_dropped(here):
    savemat("a.mat", {"gt": [1, 1, 2, 2], "idx": [2, 2, 1, 1]})
    add_a_string(here / "a.mat", "names")
    assert scores("a.mat", "-r", "gt", "-p", "idx")["ari"] == 1
    assert "'names' of a.mat holds a MATLAB string" in refusal("compare", "a.mat")
    assert "Its columns are gt, idx, names." in refusal("compare", "a.mat", "-r", "nothing")


def test_a_struct_is_left_out_unless_it_could_hold_the_labels(here):
    savemat("a.mat", {"y": [1, 1, 2], "options": {"k": 2, "name": "run"}, "title": "iris"})
    assert cs.read("a.mat").k == 2
    savemat("a.mat", {"fold": [1, 1, 2], "result": {"labels": [1, 2, 2]}})
    with pytest.raises(cs.InputError, match="could be the labels"):
        cs.read("a.mat")


def test_shapes_must_agree_within_one_file(here):
    image = np.arange(12).reshape(3, 4) // 3
    savemat("a.mat", {"gt": image, "idx": image.ravel("F")})
    np.savez("a.npz", gt=image, idx=image.T)
    for name in ("a.mat", "a.npz"):
        assert "The shapes differ" in refusal("compare", name, "-r", "gt", "-p", "idx")


RGB = np.array([[0, 0, 0], [255, 0, 0], [0, 9, 0], [255, 255, 255]], np.uint8)[OBJECTS]
OPAQUE = np.full((4, 4), 255, np.uint8)
TIFFS = {
    "grey with alpha": lambda p: Image.fromarray(np.dstack([OBJECTS.astype("u1"), OPAQUE])).save(p),
    "16 bits": lambda p: tifffile.imwrite(p, RGB.astype(np.uint16) * 257, photometric="rgb"),
    "planar": lambda p: tifffile.imwrite(
        p, np.moveaxis(RGB, -1, 0), photometric="rgb", planarconfig="separate"
    ),
    "CMYK": lambda p: Image.fromarray(RGB).convert("CMYK").save(p),
    "LZW": lambda p: Image.fromarray(OBJECTS.astype(np.uint16)).save(p, compression="tiff_lzw"),
}


@pytest.mark.parametrize("save", TIFFS.values(), ids=TIFFS)
def test_a_tiffs_channels_are_not_pixels(here, save):
    save("a.tif"), np.save("t.npy", OBJECTS)
    (found,) = results("t.npy", "a.tif")
    assert (found["n"], found["scores"]["ari"]) == (16, 1)


def test_a_microscopes_channels_are_columns(here):
    both = np.stack([OBJECTS, FEWER]).astype(np.uint16)
    tifffile.imwrite("a.tif", both, imagej=True, metadata={"axes": "CYX"})
    np.save("p.npy", FEWER)
    assert "channel_1, channel_2" in refusal("compare", "a.tif", "p.npy")
    assert scores("a.tif", "p.npy", "-r", "2")["ari"] == 1


@pytest.mark.parametrize("white", ["16777215", "0xFFFFFF", "255"])
def test_the_background_is_the_same_colour_on_both_sides(here, white):
    greys = np.array([255, 0, 50, 90], np.uint8)[OBJECTS]
    Image.fromarray(greys).save("grey.png")
    Image.fromarray(np.dstack([greys] * 3)).save("greys.png")
    Image.fromarray(255 - RGB).save("colours.png")
    assert cs.read("greys.png").to_dict()[2] == 0xFFFFFF
    for other in ("grey.png", "greys.png"):
        (found,) = results("colours.png", other, "--background", white, "--index", "objects")
        assert (found["k_reference"], found["k_predicted"], found["scores"]["pq"]) == (3, 3, 1)


def test_transparent_black_is_0_and_a_lacking_background_gets_a_note(here):
    Image.fromarray(np.dstack([RGB, OPAQUE * (OBJECTS > 0)])).save("clear.png")
    Image.fromarray(RGB).save("black.png")
    Image.fromarray(RGB | 1).save("none.png")
    (found,) = results("black.png", "clear.png", *AS_OBJECTS)
    assert (found["k_predicted"], found["scores"]["pq"]) == (3, 1)
    assert "none.png has no pixel" in results("black.png", "none.png", *AS_OBJECTS)[0]["notes"][0]


@pytest.mark.parametrize("name", ["a.npy", "a.tif"])
def test_a_stack_is_groups_with_local_labels(here, name):
    save = np.save if name == "a.npy" else partial(tifffile.imwrite, photometric="minisblack")
    t, p = np.stack([OBJECTS, OBJECTS]), np.stack([OBJECTS, -OBJECTS % 4])
    save(f"t{name}", t), save(f"p{name}", p)
    (volume,) = results(f"t{name}", f"p{name}", *AS_OBJECTS)
    assert (volume["k_reference"], "--read-as stack" in volume["notes"][0]) == (3, True)
    (stack,) = results(f"t{name}", f"p{name}", *AS_OBJECTS, "--read-as", "stack")
    assert (stack["k_reference"], stack["scores"]["pq"], len(stack["groups"])) == (6, 1, 2)
    assert cs.ari(cs.read(f"t{name}", format="stack"), p) == 1
