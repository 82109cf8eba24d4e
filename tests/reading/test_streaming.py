"""A file that is read in parts is refused as the whole of it would be."""

import pytest

from tests.helpers import in_small_parts, refusal, results, write

IDS = [f"c{at}" for at in range(100)]


def table(header, ids, *columns):
    rows = (",".join(map(str, row)) for row in zip(ids, *columns, strict=True))
    return "\n".join([header, *rows]) + "\n"


def but(values, at, odd):
    return [*values[:at], odd, *values[at + 1 :]]


LABELS = [at % 3 for at in range(100)]
TRUTH, FOUND = table("id,t", IDS, LABELS), table("id,p", IDS[::-1], LABELS)
FAULTS = {
    "repeated id": (TRUTH, table("id,p", but(IDS, 70, "c3"), LABELS), [], "'c3'"),
    "no id": (TRUTH, table("id,p", but(IDS, 70, ""), LABELS), [], "71"),
    "missing label": (TRUTH, table("id,p", IDS, but(LABELS, 70, "NA")), [], "'c70'"),
    "lacking id": (TRUTH, table("id,p", IDS[:-1], LABELS[:-1]), [], "'c99'"),
    "no shared id": (TRUTH, table("id,p", [f"{id}-1" for id in IDS], LABELS), [], "--id-pattern"),
    "bad weight": (
        table("id,t,w", IDS, LABELS, but([1] * 100, 70, -1)),
        FOUND,
        ["--weight", "w"],
        "negative",
    ),
    "missing group": (
        table("id,t,g", IDS, LABELS, but(LABELS[::-1], 70, "")),
        FOUND,
        ["--group", "g"],
        "'c70'",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_cause_is_named_either_way(here, fault):
    truth, found, flags, cause = FAULTS[fault]
    files = write(here / "a.csv", truth), write(here / "b.csv", found)
    assert cause in refusal("compare", *files, "--id", "id", *flags)
    with in_small_parts():
        assert cause in refusal("compare", *files, "--id", "id", *flags)


@pytest.mark.parametrize("missing", ["drop", "noise"])
def test_weights_groups_and_known_points_go_with_lacking_ids(here, missing):
    weights, known = [1 + at % 4 for at in range(100)], [at < 9 for at in range(100)]
    truth = table("id,t,w,g,k", IDS, LABELS, weights, [at // 20 for at in range(100)], known)
    files = (
        write(here / "a.csv", truth),
        write(here / "b.csv", table("id,p", IDS[:90], LABELS[:90])),
    )
    flags = "--weight", "w", "--group", "g", "--known", "k", "--missing", missing
    (found,) = results(*files, *flags)
    right, every = sum(weights[9:90]), sum(weights[9:])
    assert found["scores"]["acc"] == (1 if missing == "drop" else right / every)
