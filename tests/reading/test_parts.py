"""A Parquet data set in parts reads as the one file of the same rows does."""

import datetime as dt
import hashlib
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import clustscore as cs
from tests.helpers import refusal, results

LABELS = np.arange(24) // 4
FRAME = pd.DataFrame({"id": [f"x{at}" for at in range(24)], "t": LABELS, "p": 9 - LABELS})
RANDOM = [hashlib.sha256(bytes(at)).hexdigest()[:32] for at in range(6)]


def scored(*arguments):
    (found,) = results(*arguments)
    return found["n"], found["scores"]["ari"]


def save(frames, names=None):
    Path("a.parquet").mkdir()
    for at, frame in enumerate(frames):
        name = names[at] if names else f"part-{at}"
        frame.to_parquet(f"a.parquet/{name}.parquet", index=False)


def pieces(frame, count):
    return [frame.iloc[rows] for rows in np.array_split(np.arange(len(frame)), count)]


def append(frame, times):
    for piece in pieces(frame, times):
        pq.write_to_dataset(pa.Table.from_pandas(piece, preserve_index=False), "a")


def test_appended_parts_need_ids(here):
    append(FRAME, 6)
    np.save("t.npy", LABELS)
    assert "no fixed order" in refusal("compare", "t.npy", "a", "-p", "p")
    FRAME[["id", "t"]].to_csv("t.csv", index=False)
    assert scored("t.csv", "a", "-p", "p", "--id", "id") == (24, 1)


@pytest.mark.parametrize("columns", [["t", "p"], ["id", "t", "p"]])
def test_appended_parts_do_not_pair_with_an_array_in_python(here, columns):
    append(FRAME[columns], 6)
    with pytest.raises(cs.InputError, match=r"order|ids"):
        cs.ari(LABELS, cs.read("a", "p"))


def test_the_advice_on_appended_parts_in_python(here):
    append(FRAME, 6)
    assert cs.ari(FRAME.set_index("id").t.to_dict(), cs.read("a", "p", id="id")) == 1
    in_that_order = pd.concat(map(pd.read_parquet, sorted(Path("a").iterdir()))).t.to_numpy()
    assert cs.ari(in_that_order, cs.read("a", "p", id="none")) == 1


def test_parts_of_the_same_random_names_pair_by_position(here):
    for column in "tp":
        save(pieces(FRAME[[column]], 6), RANDOM)
        Path("a.parquet").rename(column)
    assert scored("t", "p") == (24, 1)


def test_two_columns_of_appended_parts_pair_by_row(here):
    append(FRAME[["t", "p"]], 6)
    assert scored("a", "-r", "t", "-p", "p") == (24, 1)
    assert scored("a", "a", "-r", "t", "-p", "p") == (24, 1)
    t, p = cs.read("a", "t"), cs.read("a", "p")
    assert cs.ari(t, p) == cs.compare(t, p, groups=t).scores["ari"] == 1


NUMBERED = {
    "one part": [f"{RANDOM[0]}-0"],
    "one write of Arrow": [f"{RANDOM[0]}-{at}" for at in range(12)],
    "one write of Spark": [f"part-{at:05}-{UUID(RANDOM[0])}-c000" for at in range(6)],
    "a name for each task": [f"part-{at:05}-{UUID(RANDOM[at])}-c000" for at in range(6)],
    "months": [f"2024-{at + 1}" for at in range(12)],
}
UNNUMBERED = {
    "Spark, twice": [f"part-{at % 3:05}-{UUID(RANDOM[at // 3])}-c000" for at in range(6)],
    "Arrow, twice": [f"{RANDOM[at // 3]}-{at % 3}" for at in range(6)],
    "two writers": ["part-0", f"{RANDOM[0]}-0"],
    "plain UUIDs": [str(UUID(name)) for name in RANDOM],
}


@pytest.mark.parametrize("names", NUMBERED.values(), ids=NUMBERED)
def test_numbered_parts_pair_by_position(here, names):
    save(pieces(FRAME[["p"]], len(names)), names)
    np.save("t.npy", LABELS)
    (found,) = results("t.npy", "a.parquet")
    assert (found["scores"]["ari"], found["notes"]) == (1, [])


@pytest.mark.parametrize("names", UNNUMBERED.values(), ids=UNNUMBERED)
def test_parts_in_an_order_of_chance_do_not(here, names):
    save(pieces(FRAME[["p"]], len(names)), names)
    np.save("t.npy", LABELS)
    assert "no fixed order" in refusal("compare", "t.npy", "a.parquet")


def test_parts_that_people_named_say_their_order(here):
    save(pieces(FRAME[["p"]], 3), ["a", "b", "c"])
    np.save("t.npy", LABELS)
    (found,) = results("t.npy", "a.parquet")
    assert found["scores"]["ari"] == 1
    assert "a.parquet, b.parquet, c.parquet" in found["notes"][0]


DAY, BIG = dt.date(2024, 1, 1), 2**60
# Each part's labels, and the partition that they make, with -1 for a missing label.
MIXED = {
    "none, integers, floats": (
        [[None, None], [0, 0, 1, 1], [0, 0, 1, 1, None]],
        [-1, -1, 0, 0, 1, 1, 0, 0, 1, 1, -1],
    ),
    "integers, none": ([[0, 0, 1], [None], [1]], [0, 0, 1, -1, 1]),
    "integers, text": ([[0, 0, 1], ["a", "a", "1"]], [0, 0, 1, 2, 2, 1]),
    "text, floats": ([["a", "a", "1"], [1, 2, None]], [0, 0, 1, 1, 2, -1]),
    "none, text": ([[None], ["NA", "NA", "b"]], [-1, 0, 0, 1]),
    "NaN, text": ([[np.nan], ["a", "a", "b"]], [-1, 0, 0, 1]),
    "none, booleans": ([[None], [True, True, False]], [-1, 0, 0, 1]),
    "floats, large integers": ([[1.0, 1.0], [1, BIG, BIG + 1]], [0, 0, 0, 1, 2]),
    "integers, decimals": ([[1, 2], [Decimal("1.00"), Decimal("2.00")]], [0, 1, 0, 1]),
    "dates, times": ([[DAY], pd.to_datetime(["2024-01-01", "2024-01-02"])], [0, 0, 1]),
    "bytes, text": ([["é".encode(), b"a"], ["é", "a"]], [0, 1, 0, 1]),
}


@pytest.mark.parametrize(("parts", "partition"), MIXED.values(), ids=MIXED)
def test_parts_of_other_types_give_the_partition_that_was_written(here, parts, partition):
    save([pd.DataFrame({"label": labels}) for labels in parts])
    np.save("t.npy", partition)
    size = len(partition) - partition.count(-1)
    assert scored("t.npy", "a.parquet", "--missing", "drop") == (size, 1)


def test_numbers_stay_numbers_after_an_empty_part(here):
    save([pd.DataFrame({"label": labels}) for labels in ([None], [0, 1], [1, None])])
    assert list(cs.read("a.parquet").to_dict().values()) == [None, 0, 1, 1, None]


def test_ids_of_other_types_are_the_same_ids(here):
    frame = FRAME.assign(id=np.arange(24) + 100)
    first, second = pieces(frame[["id", "p"]], 2)
    save([first, second.astype({"id": float})])
    frame[["id", "t"]][::-1].to_csv("t.csv", index=False)
    assert scored("t.csv", "a.parquet") == (24, 1)


def test_columns_go_by_name(here):
    first, second = pieces(FRAME.assign(p=LABELS + 1), 2)
    save([first, second[["p", "id", "t"]]])
    assert cs.read("a.parquet", "p").to_dict() == dict(zip(FRAME.id, LABELS + 1, strict=True))


def test_a_column_that_a_part_lacks_is_named(here):
    first, second = pieces(FRAME, 2)
    save([first, second[["id", "t"]]])
    assert "part-1.parquet has p." in refusal("compare", "a.parquet", "-r", "t", "-p", "p")


def test_lists_in_a_later_part_are_no_labels(here):
    save([pd.DataFrame({"label": labels}) for labels in ([None], [[1], [2]])])
    assert "not single values" in refusal("compare", "a.parquet", "a.parquet")


def test_a_part_that_is_cut_short_is_named(here):
    save(pieces(FRAME, 2))
    part = here / "a.parquet" / "part-1.parquet"
    part.write_bytes(part.read_bytes()[:-20])
    assert "part-1.parquet is cut short" in refusal("compare", "a.parquet")


@pytest.mark.parametrize("title", ["file_row_number", "t.x"])
def test_batches_may_end_within_a_row_group(here, monkeypatch, title):
    monkeypatch.setattr("clustscore.reading.sources.arrow.table._ROWS_AT_ONCE", 7)
    FRAME.rename(columns={"p": title}).to_parquet("a.parquet", row_group_size=5)
    assert cs.read("a.parquet", title).to_dict() == dict(zip(FRAME.id, FRAME.p, strict=True))


def test_a_folders_key_may_start_with_an_underscore(here):
    FRAME.rename(columns={"p": "_batch"}).to_parquet("a", partition_cols=["_batch"], index=False)
    (here / "a" / "_temporary").mkdir()
    assert scored("a", "-r", "t", "-p", "_batch") == (24, 1)


def test_parts_pair_by_a_named_index_that_pandas_stored_as_a_range(here):
    frame = pd.DataFrame({"t": np.arange(24) % 5}).rename_axis("id")
    frame.to_csv("truth.csv")
    Path("found").mkdir()
    for at, rows in enumerate([slice(12, None), slice(12)]):
        frame[rows].rename(columns={"t": "p"}).to_parquet(f"found/part-{at}.parquet")
    assert scored("truth.csv", "found") == (24, 1)


def test_a_named_range_that_starts_again_in_each_part_is_no_id(here):
    pd.DataFrame({"t": LABELS}).to_csv("truth.csv", index=False)
    Path("found").mkdir()
    for at, labels in enumerate(np.split(LABELS, 2)):
        pd.DataFrame({"p": labels}).rename_axis("id").to_parquet(f"found/part-{at}.parquet")
    assert scored("truth.csv", "found") == (24, 1)
