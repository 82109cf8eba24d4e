"""A TIFF gives the array that was written, or says how it differs."""

import numpy as np
import pytest
import tifffile
from PIL import Image

import clustscore as cs
from tests.helpers import advice_in, refusal, results

LABELS = np.random.default_rng(0).integers(7, size=(5, 3, 16, 16))
PAGES = LABELS.reshape(15, 16, 16)


def against(array, *flags, name="a.tif"):
    np.save("t.npy", array)
    (found,) = results("t.npy", name, *flags)
    assert (found["n"], found["scores"]["ari"]) == (array.size, 1)
    return " ".join(found["notes"])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("labels", [LABELS, LABELS[0], PAGES[:8].reshape(2, 4, 16, 16)])
@pytest.mark.parametrize("kind", ["u1", "u2"])
def test_planes_that_are_tagged_as_colours_get_a_note_and_a_way_out(here, labels, kind):
    tifffile.imwrite("a.tif", labels.astype(kind), photometric="rgb", planarconfig="separate")
    (note,) = (note for note in results("a.tif", "a.tif")[0]["notes"] if "colours" in note)
    assert len(advice_in(note)) == (kind == "u2") + (labels.ndim == 3)
    for flags in advice_in(note):
        np.save("t.npy", labels)
        (found,) = results("t.npy", "a.tif", *flags)
        assert (found["n"], found["scores"]["ari"]) == (labels.size, 1)
    if kind == "u1":
        assert "photometric='minisblack'" in note
        tifffile.imwrite("a.tif", labels.astype(kind), photometric="minisblack")
        against(labels)


@pytest.mark.parametrize("flags", [[], ["--read-as", "image"]])
def test_true_colours_of_eight_bits_may_be_stored_as_planes(here, flags):
    palette = np.random.default_rng(1).integers(256, size=(3, 7), dtype="u1")
    tifffile.imwrite("a.tif", palette[:, PAGES[0]], photometric="rgb", planarconfig="separate")
    against(PAGES[0], *flags)


@pytest.mark.parametrize("sizes", ["1122", "1212", "122", "112211111111", "112222212221"])
@pytest.mark.parametrize("compression", [None, "zlib"])
def test_pages_of_several_types_keep_their_order(here, sizes, compression):
    with tifffile.TiffWriter("a.tif") as out:
        for page, size in zip(PAGES, sizes, strict=False):
            out.write(page.astype(f"u{size}"), metadata=None, compression=compression)
    against(PAGES[: len(sizes)])


def test_pages_that_are_packed_differently_keep_their_order(here):
    with tifffile.TiffWriter("a.tif") as out:
        for at, page in enumerate(PAGES.astype("u1")):
            out.write(page, metadata=None, compression="zlib" if at % 3 == 1 else None)
    against(PAGES)


def test_an_ome_set_needs_all_its_files(here, caplog):
    planes = "".join(
        f'<TiffData FirstZ="{at}" IFD="0" PlaneCount="1">'
        f'<UUID FileName="{at}.ome.tif">urn:uuid:{at}</UUID></TiffData>'
        for at in range(3)
    )
    for at in range(3):
        description = (
            '<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" '
            f'UUID="urn:uuid:{at}"><Image ID="Image:0"><Pixels ID="Pixels:0" Type="uint8" '
            'DimensionOrder="XYZCT" SizeX="16" SizeY="16" SizeZ="3" SizeC="1" SizeT="1">'
            f"{planes}</Pixels></Image></OME>"
        )
        page = PAGES[at].astype("u1")
        tifffile.imwrite(f"{at}.ome.tif", page, description=description, metadata=None)
    (here / "1.ome.tif").rename("elsewhere")
    assert "1 plane that cannot be found" in refusal("compare", "0.ome.tif", "0.ome.tif")
    assert not caplog.records
    (here / "elsewhere").rename("1.ome.tif")
    against(PAGES[:3], name="0.ome.tif")


@pytest.mark.parametrize("name", ["a.tif", "a.png"])
@pytest.mark.parametrize("orientation", [1, 3, 6])
def test_an_orientation_is_noted_and_not_applied(here, name, orientation):
    page = PAGES[0].astype("u1")
    tifffile.imwrite("a.tif", page, extratags=[(274, "H", 1, orientation)])
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(page).save("a.png", exif=exif)
    assert ("as they are stored" in against(page, name=name)) == (orientation != 1)


def test_faulty_exif_does_no_harm(here):
    Image.fromarray(PAGES[0].astype("u1")).save("a.png", exif=b"not Exif at all")
    against(PAGES[0], name="a.png")


@pytest.mark.parametrize("metadata", [None, {}])
@pytest.mark.parametrize("place", [0, 1])
def test_a_thumbnail_is_left_out(here, metadata, place):
    pages = [(PAGES[0].astype("u2"), 0)]
    pages.insert(place, (np.zeros((5, 5, 3), "u1"), tifffile.FILETYPE.REDUCEDIMAGE))
    with tifffile.TiffWriter("a.tif") as out:
        for pixels, kind in pages:
            out.write(pixels, subfiletype=kind, metadata=metadata)
    assert "thumbnail" in against(PAGES[0])


def test_a_smaller_page_that_is_not_marked_could_be_the_labels(here):
    with tifffile.TiffWriter("a.tif") as out:
        out.write(PAGES[0].astype("u1"))
        out.write(PAGES[0, :5, :5].astype("u1"))
    with pytest.raises(cs.InputError, match="different shapes"):
        cs.read("a.tif")


def test_a_file_that_is_cut_between_pages_gets_a_note(here):
    tifffile.imwrite("a.tif", PAGES.astype("u1"), metadata=None)
    assert "cut short" not in against(PAGES)
    with tifffile.TiffFile("a.tif") as tiff:
        second = tiff.pages[1].offset
    (here / "a.tif").write_bytes((here / "a.tif").read_bytes()[:second])
    assert "cut short" in against(PAGES[0])
