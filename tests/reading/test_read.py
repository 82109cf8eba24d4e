"""What `read` returns, when it is copied, outlives its file, or meets other containers."""

import copy
import json
import pickle

import pytest

import clustscore as cs
from tests.helpers import close, refusal, results, write
from tests.reading.test_cases import file

COPIERS = copy.copy, copy.deepcopy, lambda given: pickle.loads(pickle.dumps(given))


@pytest.fixture
def donors(here):
    """Equal clusterings, which only barcode and donor together can pair."""
    file(here, "t.csv", "barcode,donor,type,size / x,d1,B,1 / y,d1,B,2 / x,d2,T,3 / y,d2,T,4")
    file(here, "p.csv", "barcode,donor,leiden / x,d1,0 / x,d2,1 / y,d1,0 / y,d2,1")
    return cs.read("t.csv", "type"), cs.read("p.csv", "leiden")


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_pairs_as_the_original_does(donors, copier, here):
    assert cs.ari(copier(donors[0]), donors[1]) == cs.ari(*map(copier, donors)) == 1
    for name in "ab":
        (here / name).mkdir()
        file(here / name, "1.txt", "0 / 0 / 1")
    assert cs.ari(copier(cs.read("a")), copier(cs.read("b"))) == 1


@pytest.mark.parametrize("copier", COPIERS)
def test_a_response_is_never_taken_for_the_key_beside_it(copier, here):
    key, response = [[[0, 0], [1, 1], [2, 2]]], [[[0, 0], [1, 1]]]
    record = {"doc_key": "d", "clusters": key, "predicted_clusters": response}
    found, recall = cs.read(write(here / "o.jsonl", json.dumps(record))), cs.INDICES["muc_recall"]
    assert recall(found, copier(found)) == 0.5
    assert recall(found.to_dict(), found, missing="background") == 0.5


def test_a_file_that_changes_is_kept_whole_or_refused(donors, here):
    keyed = cs.read(file(here, "k.csv", "id,k / a,0 / b,0 / c,1"))
    pickles = pickle.dumps(keyed), pickle.dumps(donors[1])
    for name in ("k.csv", "p.csv"):
        file(here, name, "barcode,donor,leiden / x,d1,0 / y,d1,1 / x,d2,0 / y,d2,1 / z,d2,1")
    assert keyed.to_dict() == pickle.loads(pickles[0]).to_dict() == {"a": 0, "b": 0, "c": 1}
    for use in (lambda: cs.ari(*donors), lambda: pickle.loads(pickles[1])):
        with pytest.raises(cs.InputError, match=r"p\.csv has changed or gone"):
            use()


def test_weights_keep_their_ids_beside_plain_labels(here):
    truth = cs.read(file(here, "t.csv", "cell,type / c1,B / c2,T / c3,B / c4,T"))
    sizes = cs.read(file(here, "w.csv", "cell,len / c4,100 / c3,1 / c2,1 / c1,1"))
    for weights in (sizes, sizes.to_dict()):
        assert cs.acc(truth, [0, 1, 1, 1], sample_weight=weights) == close(102 / 103)
    with pytest.raises(cs.InputError, match="lengths differ"):
        cs.acc(truth, [0, 1, 1], sample_weight=sizes)


def test_weights_and_groups_pair_on_several_columns(donors, here):
    key = ["barcode", "donor"]
    sizes, groups = (cs.read("t.csv", name, id=key) for name in ("size", "donor"))
    table = cs.Confusion.from_labels(*donors, sample_weight=sizes, groups=groups)
    assert {name: group.n for name, group in table.groups.items()} == {"d1": 3, "d2": 7}
    sample = "@SampleID:{}\n@@SEQUENCEID\tBINID\t_LENGTH\nc1\ta\t{}\nc2\tb\t1\n"
    path = write(here / "gold.binning", sample.format("s1", 2) + sample.format("s2", 5))
    bins, sizes, groups = (cs.read(path, name) for name in (None, "_LENGTH", "SampleID"))
    table = cs.Confusion.from_labels(bins, bins, sample_weight=sizes, groups=groups)
    assert {name: group.n for name, group in table.groups.items()} == {"s1": 3, "s2": 6}


@pytest.mark.parametrize("reference", ["t.csv", "t.json"])
@pytest.mark.parametrize(("flag", "n"), [(("--weight", "len"), 5), (("--known", "seen"), 1)])
def test_a_point_needs_a_weight_or_a_mark_only_if_it_is_scored(here, reference, flag, n):
    file(here, "t.csv", "id,type / a,B / b,T / c,T")
    write(here / "t.json", '{"a": "B", "b": "T", "c": "T"}')
    file(here, "p.csv", "id,k,len,seen / b,1,2,true / a,0,3,false")
    call = reference, "p.csv", "-p", "k", *flag, "--missing"
    assert results(*call, "drop")[0]["n"] == n
    for rule in ("noise", "background"):
        assert "the prediction lacks, but they have no" in refusal("compare", *call, rule)


def test_among_several_files_the_one_without_ids_is_named(here):
    file(here, "a.csv", "id,k / a,0 / b,0 / c,1"), file(here, "c.csv", "id,k / c,0 / b,0 / a,1")
    file(here, "b.csv", "k / 0 / 1 / 1")
    assert "b.csv has no ids" in refusal("agreement", "a.csv", "b.csv", "c.csv")
    with pytest.raises(cs.InputError, match=r"b\.csv has no ids"):
        cs.difference(*map(cs.read, ("a.csv", "b.csv", "c.csv")))
