"""Real files of neighbouring tools keep the values that those tools give."""

import json

import pytest

import clustscore as cs
from tests.helpers import close, refusal, results, write


@pytest.fixture
def public(paper_data):
    if not (paper_data / "public").is_dir():
        pytest.skip("the files of other tools are not here")
    return paper_data / "public"


def scores(*arguments):
    (found,) = results(*arguments)
    return found["scores"]


@pytest.mark.parametrize(
    ("weight", "expected"),
    [([], {"rand": 0.946, "ari": 0.751}), (["--weight", "_LENGTH"], {"rand": 0.972, "ari": 0.644})],
)
def test_a_cami_binning_matches_ambers_summary(public, weight, expected):
    files = public / "cami/gsa_mapping.binning.gz", public / "cami/goofy_hypatia_2.gz"
    found = scores(*files, *weight, "--missing", "drop", "--index", "rand", "--index", "ari")
    assert {key: found[key] for key in expected} == close(expected, 5e-4)


def test_conll_files_match_the_reference_scorer(public, here):
    cases = json.loads((public / "conll.json").read_text(encoding="utf-8"))
    for name, text in cases["files"].items():
        write(here / name, text)
    assert len(cases["expected"]) == 36
    for name, expected in cases["expected"].items():
        found = scores(f"{name.rpartition('-')[0]}.key", name)
        assert {key: found[key] for key in expected} == close(expected, 1e-9), name


def test_masks_match_stardists_panoptic_quality(public):
    files = public / "masks/mask2d.tif.gz", public / "masks/pred2d.tif.gz"
    assert scores(*files, "--background", "0", "--index", "objects")["pq"] == close(0.646196, 5e-7)


def test_osloms_modules_match_mcdaids_onmi(public):
    found = scores(public / "oslom/community.dat", public / "oslom/tp")
    assert found["onmi"] == close(0.937639, 5e-7)


@pytest.mark.parametrize(("singletons", "expected"), [("keep", 0.7101), ("drop", 0.7516)])
def test_dutch_coreference_matches_its_known_conll_score(public, singletons, expected):
    files = (public / f"dutch/knack_file7.{side}.conll" for side in ("gold", "dutchcoref"))
    result = cs.compare(*map(cs.read, files), singletons=singletons)
    assert result.scores["conll"] == close(expected, 5e-5)


@pytest.mark.parametrize(
    ("names", "title"),
    [
        (["rttm/ref.rttm", "rttm/sys.rttm"], "RTTM"),
        (["conllu/TC-A.key", "conllu/TC-A-3.response"], "CoNLL-U"),
    ],
)
def test_formats_that_are_not_read_are_refused_by_name(public, names, title):
    for order in (names, names[::-1]):
        assert title in refusal("compare", *(public / name for name in order))
