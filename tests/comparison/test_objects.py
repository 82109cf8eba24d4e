"""Objects by threshold, the void, and what befell each object."""

import pickle
import re
from dataclasses import asdict
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import clustscore as cs
from clustscore.display.maps import SHADES
from clustscore.findings.objects import ObjectMatch
from tests.helpers import close, command, refusal, results
from tests.oracles.mentions import objects_in

VOID = 9
PIXELS = st.lists(
    st.tuples(st.sampled_from([0, 1, 2, 3, VOID, VOID]), st.integers(0, 4)), min_size=1, max_size=14
).map(lambda pixels: np.transpose(pixels).tolist())


def kirillov(truth, found):
    """The sum of IoUs, and the numbers of matched, missed and spurious objects."""
    void = {at for at, label in enumerate(truth) if label == VOID}
    ours = [pixels for pixels in objects_in(truth) if pixels != void]
    ious, spurious = [], 0
    for theirs in objects_in(found):
        each = [Fraction(len(theirs & one), len((theirs - void) | one)) for one in ours]
        if max(each, default=0) > Fraction(1, 2):
            ious.append(max(each))
        elif 2 * len(theirs & void) <= len(theirs):
            spurious += 1
    return np.array([sum(ious), len(ious), len(ours) - len(ious), spurious])


def pq_of(ious, matched, missed, spurious):
    return float(ious / (matched + Fraction(missed + spurious, 2))) if matched else 0


def test_an_object_that_lies_mostly_in_the_void_is_not_spurious():
    images = np.array([[[1, 1, 0, 255, 255, 255]] * 2, [[1, 1, 2, 2, 2, 2]] * 2])
    scores = cs.compare(*images, background=0, ignore=255, indices="objects").scores
    assert scores["pq"] == scores["object_f1"] == 1


@given(st.lists(PIXELS, min_size=1, max_size=3), st.booleans())
def test_the_void_matches_kirillovs_definition(images, local):
    truth, found = np.concatenate(images, axis=1)
    assume(all({*t} - {0, VOID} for t, _ in images))
    each = [kirillov(*image) for image in images]
    whole = sum(each) if local else kirillov(truth.tolist(), found.tolist())
    groups = np.repeat(range(len(images)), [len(t) for t, _ in images])
    options = {"background": 0, "ignore": VOID, "local_labels": local}
    result = cs.compare(truth, found, indices="pq", groups=groups, **options)
    assert result.scores["pq"] == close(pq_of(*whole))
    assert result.group_means["pq"] == close(np.mean([pq_of(*one) for one in each]))
    assert [one.scores["pq"] for one in result.groups.values()] == close([pq_of(*x) for x in each])
    (record,) = cs.match_objects(result.table, iou=0.5001)
    assert [record.matched, record.missed, record.spurious] == whole[1:].tolist()
    batches = [
        cs.Confusion.from_labels(t, p, groups=[at] * len(t), **options)
        for at, (t, p) in enumerate(images)
    ]
    assert cs.INDICES["pq"](sum(batches)) == close(pq_of(*whole))


def painted(*rows):
    """A character is a pixel, and a dot the background."""
    return np.array([[0 if pixel == "." else ord(pixel) for pixel in row] for row in rows])


TRUTH = painted("aaaa.bbb.ccc.dddddd.eeeeee.fff...", "aaaa.bbb.ccc.dddddd.eeeeee.fff...")
FOUND = painted("1111.2222222.334455.66.........77", "1111.2222222.334455.66.........77")
OBJECTS = {"background": 0, "indices": "objects"}


def test_the_report_leads_with_thresholds_and_says_what_befell_each_object():
    result = cs.compare(TRUTH, FOUND, **OBJECTS)
    assert result.objects == cs.match_objects(TRUTH, FOUND, iou=[0.5, 0.75, 0.9])
    heading, thresholds, scores, _, worst, _ = str(result).split("\n\n")
    assert heading.endswith("6 reference and 7 predicted objects")
    assert thresholds.splitlines()[1].split()[:4] == ["0.5", "1", "5", "6"]
    assert "F1  0.154" in scores
    fates = {chr(int(line.split()[0])): line.split("   ")[-1] for line in worst.splitlines()[1:]}
    assert {name: fate.strip() for name, fate in fates.items()} == {
        "b": "merged",
        "c": "merged",
        "d": "split",
        "e": "too little overlap",
        "f": "missed altogether",
    }
    assert cs.compare(TRUTH, FOUND, background=0).objects == []


def test_thresholds_change_the_records_and_not_the_indices(here):
    np.save("t.npy", TRUTH)
    np.save("p.npy", FOUND)
    (found,) = results("t.npy", "p.npy", "--background", 0, "--index", "objects", "--iou", 0.3)
    assert found["objects"] == [asdict(cs.match_objects(TRUTH, FOUND, iou=0.3)[0])]
    assert found["objects"][0]["matched"] == 4
    assert found["scores"] == cs.compare(TRUTH, FOUND, **OBJECTS).scores
    board = cs.compare_many(TRUTH, {"one": FOUND}, iou=iter([0.3]), groups=TRUTH * 0, **OBJECTS)
    assert (
        board["one"].groups[0].objects
        == board["one"].objects
        == [ObjectMatch(**found["objects"][0])]
    )


@pytest.mark.parametrize("iou", [0, 1.5, float("nan"), [], "0.5", [0.5, 50]])
def test_a_threshold_out_of_range_is_refused(iou):
    with pytest.raises(cs.InputError, match="above 0 and up to 1"):
        cs.compare(TRUTH, FOUND, iou=iou, **OBJECTS)


def test_a_threshold_needs_an_index_of_objects():
    with pytest.raises(cs.InputError, match='Pass indices="objects"'):
        cs.compare(TRUTH, FOUND, iou=0.5, background=0)


def test_masks_with_no_flag_keep_their_scores_and_get_a_first_note(here):
    truth, found = np.pad(TRUTH, 3), np.pad(FOUND, 3)
    np.save("t.npy", truth)
    np.save("p.npy", found)
    (plain,) = results("t.npy", "p.npy", "--index", "nca")
    assert plain["scores"] == {"nca": cs.nca(truth.ravel(), found.ravel())}
    assert plain["notes"][0].endswith("pass --background 0 --index objects.")


def test_the_plot_tells_matched_missed_and_spurious_apart():
    image = cs.plot.objects(TRUTH, FOUND, ax=Figure().add_subplot()).images[0]
    shades = image.get_array()
    zoom = shades.shape[1] // TRUTH.shape[1]
    at = {"matched": 1, "missed": 28, "spurious": 31, "background": 30}
    assert {list(SHADES)[shades[zoom, x * zoom + zoom // 2]]: x for x in at.values()} == at
    with pytest.raises(cs.InputError, match="pass a slice"):
        cs.plot.objects(np.stack([TRUTH] * 2), np.stack([FOUND] * 2))


def titles_of_images(page):
    assert "Matches outlined" not in page
    return re.findall(r'aria-label="([^"]*spurious at IoU[^"]*)"', page)


def test_the_page_shows_a_volumes_worst_slice_also_after_the_arrays_change():
    truth, found = np.stack([TRUTH * 0, TRUTH, TRUTH * 0]), np.stack([TRUTH * 0, FOUND, TRUTH * 0])
    result = cs.compare(truth, found, **OBJECTS)
    truth[:] = 0
    page = pickle.loads(pickle.dumps(result)).to_html()
    assert titles_of_images(page) == ["slice 1: 5 missed and 6 spurious at IoU 0.5"]


@pytest.mark.parametrize("as_stack", [False, True])
def test_the_page_shows_the_worst_images(here, as_stack):
    half = np.where(np.isin(FOUND, [ord("1"), ord("2")]), FOUND, 0)
    images = {"t": [TRUTH] * 4, "p": [TRUTH, half, TRUTH, FOUND]}
    for side, each in images.items():
        np.save(f"{side}.npy", np.stack(each))
        (here / side).mkdir()
        for at, image in enumerate(each):
            np.save(f"{side}/{at}.npy", image)
    files = ("t.npy", "p.npy", "--read-as", "stack") if as_stack else ("t", "p")
    command("compare", *files, "--background", 0, "--index", "pq", "--html", "page.html")
    titles = titles_of_images((here / "page.html").read_text(encoding="utf-8"))
    assert [title.replace(".npy", "").removesuffix(" at IoU 0.5") for title in titles] == [
        "3: 5 missed and 6 spurious",
        "1: 5 missed and 1 spurious",
        "0: 0 missed and 0 spurious",
    ]


def test_the_note_on_a_volume_leads_to_the_counts_of_separate_images():
    truth, found = np.stack([TRUTH] * 2), np.stack([FOUND] * 2)
    assert "groups=np.indices(" in cs.compare(truth, found, **OBJECTS).notes[-1]
    apart = cs.compare(
        truth, found, groups=np.indices(truth.shape)[0], local_labels=True, **OBJECTS
    )
    assert (apart.objects[0].matched, apart.objects[0].missed) == (2, 10)


def test_a_lacking_mask_is_named_also_where_the_names_need_a_cut(here):
    for name in ("t/img1", "t/img2", "t/img3", "p/img1_cp_masks", "p/img3_cp_masks"):
        (here / name).parent.mkdir(exist_ok=True)
        np.save(name, TRUTH)
    assert "all pair but 'img2'." in refusal("compare", "t", "p")
