"""Ordinary labels in text tables. The oracle is the labels that were written."""

import csv
import io
import json
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import advice_in, close, command, refusal, results, write
from tests.reading.test_cases import file

FIRST = ["ada", "bo", "cy", "di", "ed", "flo", "gus", "hal"]
NAMES = [
    " ".join(pair) for pair in product(FIRST, ["ash", "elm", "fir", "oak", "yew", "bay", "box"])
]
SINGLETONS = {
    "names": NAMES + NAMES[:4],
    "addresses": [f"{n % 56 + 1} Main St Apt {n % 56 % 7}" for n in range(60)],
    "ranges": [f"chr{n % 56 % 5}:{n % 56}00-{n % 56}50" for n in range(60)],
}
PREDICTED = [at % 55 for at in range(60)]


def ari(*arguments):
    (found,) = results(*arguments)
    return found["scores"]["ari"]


def lines(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize("kind", SINGLETONS)
def test_labels_that_are_mostly_singletons_are_scored(here, kind):
    labels, ids = SINGLETONS[kind], [f"r{at}" for at in range(60)]
    rival = [labels[at] + "x" for at in PREDICTED]
    expected = close(adjusted_rand_score(labels, PREDICTED))
    named = [write(here / n, lines(["label", *x])) for n, x in (("t", labels), ("p", rival))]
    assert ari(*named, "-r", "label") == ari(*named) == expected
    keyed = [write(here / n, lines(ids, x)) for n, x in (("t.csv", labels), ("p.csv", rival))]
    assert ari(*keyed) == expected


def test_ranges_after_ids_and_rows_like_spans_get_only_a_note(here):
    ranges = "chr1:100-150", "chr1:100-150", "chr2:200-250", "chr3:300-350", "chr4:1-5"
    truth = write(here / "t.csv", lines([f"g{at}" for at in range(5)], ranges))
    rows = "g0,0.0,0.5,4 / g1,1.0,1.5,4 / g2,2.0,2.5,5 / g3,3.0,3.5,6 / g4,4.0,4.5,7"
    (found,) = results(truth, file(here, "p.csv", rows), "-p", "4")
    assert found["scores"]["ari"] == 1
    assert any("Most of those differ" in note for note in found["notes"])
    assert any("starts and ends of spans" in note for note in found["notes"])


@pytest.mark.parametrize("flags", [[], ["-r", "cell_type"]])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", "cell_type / T cell / B cell / NK cell"),
        ("t.csv", "cell_type / T;naive / B;naive / B;memory"),
        ("t.csv", "cell_type / T|naive / B|naive / B|memory"),
        ("t.tsv", "cell_type / T,naive / B,naive / B,memory"),
        ("t.txt", "# cell_type / T;naive;1 / B;naive;1 / B;memory;1"),
        ("t.txt", "cell type / CD4 T cell / CD8 T cell / NK T cell"),
        ("t.csv", "cell_type / Lee, Ann / Lee, Bo / Wu, Ann"),
    ],
)
def test_one_name_heads_one_column(here, name, text, flags):
    (found,) = results(file(here, name, text), file(here, "p", "0 / 1 / 2"), *flags)
    assert (found["k_reference"], found["scores"]["ari"]) == (3, 1)


R_TABLE = "cluster / AAAC T / AAAG B / AATT B"


def test_rs_short_header_is_shown_by_the_other_sides_ids(here):
    ours, by_id = file(here, "p.txt", R_TABLE), {"AATT": 1, "AAAC": 0, "AAAG": 1}
    assert ari(file(here, "t.csv", "id,t / AATT,1 / AAAC,0 / AAAG,1"), ours) == 1
    assert ari(file(here, "t.txt", "type / AATT x / AAAC y / AAAG x"), ours) == 1
    for other in (by_id, pd.Series(by_id), cs.Clustering.from_labels(by_id)):
        assert cs.compare(other, cs.read(ours)).scores["ari"] == 1


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.txt", '"cluster" / "AAAC" "T" / "AAAG" "B" / "AATT" "B"'),
        ("p.txt", "x / 1 T / 2 B / 3 B"),
        ("p.txt", "cluster / AAAC⇥T / AAAG⇥B / AATT⇥B"),
        ("p.csv", "cluster / AAAC,T / AAAG,B / AATT,B"),
    ],
)
def test_rs_short_header_is_shown_by_its_own_marks(here, name, text):
    assert ari(file(here, "t", "0 / 1 / 1"), file(here, name, text)) == 1


def test_the_note_on_possible_row_names_says_what_to_pass(here):
    ours = file(here, "p.txt", R_TABLE)
    assert "pass id=1" in cs.read(ours).notes[0]
    assert cs.read(ours, id=1).to_dict() == {"AAAC": "T", "AAAG": "B", "AATT": "B"}


def test_a_csv_is_parted_at_its_commas_before_the_marks_in_its_labels(here):
    truth = file(here, "t.csv", "a1,T;naive / a2,B;naive / a3,B;memory / a4,T;naive")
    assert ari(truth, file(here, "p.csv", "a4,0 / a3,2 / a2,1 / a1,0")) == 1
    european = file(here, "e.csv", "a1;0,5;x / a2;1,5;y / a3;2,5;z / a4;3,5;x")
    assert ari(european, "p.csv", "-r", "3") == 1


def test_labels_without_a_header_that_may_have_been_parted_get_a_note(here):
    truth = file(here, "t.csv", "T;naive / B;naive / B;memory / T;naive")
    (found,) = results(truth, file(here, "p", "0 / 1 / 2 / 0"), "-r", "1")
    assert "put a name on top, such as label" in found["notes"][0]
    assert ari(write(here / "t.csv", "label\n" + (here / truth).read_text()), "p") == 1


def test_oranges_lines_about_the_columns_are_no_points(here):
    rows = "a,C1 / a,C1 / a,C2 / b,C2 / b,C2 / b,C2"
    for top in ("species,Cluster / a b,C1 C2 / class,meta", "iris,KM / d,discrete / class,"):
        (found,) = results(file(here, "o.csv", f"{top} / {rows}"))
        assert (found["n"], found["scores"]["nca"]) == (6, close(2 / 3))


@pytest.mark.parametrize("size", [2, 3, 6])
@pytest.mark.parametrize("label", ["ignore", "class", "weight", '\\"'])
def test_labels_that_only_look_like_a_programs_marks_are_kept(here, label, size):
    write(here / "a.txt", "cell_type\n" + f"{label}\n" * size)
    assert list(cs.read("a.txt", "cell_type").to_dict().values()) == [label] * size


def test_a_first_line_that_counts_the_clusters(here):
    texts = "2 / 0 / 0 / 0 / 1 / 1 / 1", "2 / 0 / 0 / 1 / 1 / 1 / 1"
    (found,) = results(*map(file, [here] * 2, ["t.clu.1", "p.clu.1"], texts))
    assert (found["n"], found["scores"]["nca"]) == (6, close(2 / 3))
    (unknown,) = results(*map(file, [here] * 2, ["t.txt", "p.txt"], texts))
    assert "first 1 row of t.txt and p.txt occur nowhere else" in unknown["notes"][0]


@pytest.mark.parametrize(("first", "last"), [("a", "f"), ("f", "a")])
def test_first_rows_with_ids_are_doubted_only_if_they_are_one_point(here, first, last):
    truth = file(here, "t.csv", "id,t / a,9 / b,0 / c,0 / d,1 / e,1 / f,1")
    found = file(here, "p.csv", f"id,p / {first},9 / b,0 / c,0 / d,1 / e,1 / {last},1")
    assert ("occur nowhere else" in " ".join(results(truth, found)[0]["notes"])) == (first == "a")


@pytest.mark.parametrize("between", [" ", "\t", ","])
def test_what_r_quotes_and_escapes(here, between):
    labels = ["a, b", 'say \\"x\\"', "a, b", '5\\" disk']
    rows = [f'"{at}"{between}"{label}"' for at, label in enumerate(labels, 1)]
    found = cs.read(write(here / "r.txt", "\n".join(['"x"', *rows, ""])))
    assert list(found.to_dict().values()) == ["a, b", 'say "x"', "a, b", '5" disk']


def test_a_backslash_before_a_closing_quote_stays(here):
    found = cs.read(write(here / "a.csv", 'id,label\na,"C:\\"\nb,"C:\\"\n'))
    assert found.to_dict() == {"a": "C:\\", "b": "C:\\"}


def test_rs_round_number_is_an_id_like_the_others(here):
    ids = list(range(97_000, 100_002))
    labels = [id % 3 for id in ids]
    truth = write(here / "t.csv", lines(["id", *ids], ["t", *labels]))
    text = lines(["id", *ids], ["p", *labels]).replace("100000", "1e+05")
    assert ari(truth, write(here / "p.csv", text)) == 1


def test_spaces_after_doubled_quotes_in_a_field_of_several_lines_stay(here):
    labels = ['a "b" \n"c" , d\ne', 'a "b"\n"c", d\ne']
    pd.DataFrame({"id": ["x", "y"], "label": labels}).to_csv("a.csv", index=False)
    assert list(cs.read("a.csv").to_dict().values()) == labels


def test_a_quoted_empty_header_is_a_header(here):
    assert len(cs.read(write(here / "a.csv", '""\na\na\nb\n'), header=True)) == 3


def test_only_a_short_last_line_is_said_to_be_cut_short(here):
    rows = "id,label / a,1 / b,1 / c,2 / d,2"
    assert "cut short" in refusal("compare", file(here, "a.csv", f"{rows} / e"), "a.csv")
    assert "cut short" not in refusal("compare", file(here, "a.csv", f"{rows},3,4 / e,1"), "a.csv")


def test_runs_in_rows_are_asked_about(here):
    runs = [[0, 0, 1, 1, 2], [1, 1, 0, 0, 2], [0, 1, 1, 2, 2]]
    np.savetxt("runs.txt", runs, fmt="%d")
    assert "If each row is a run, pass --read-as row" in refusal("agreement", "runs.txt")
    done = command("agreement", "runs.txt", "--read-as", "row", "--format", "json")
    expected = [[adjusted_rand_score(a, b) for b in runs] for a in runs]
    assert np.allclose(json.loads(done.stdout)["matrix"], expected)


@pytest.mark.parametrize("columns", [20_000, 200_000])
def test_a_table_past_the_limit_on_columns_is_told_so(here, columns):
    truth = np.arange(columns) % 3
    np.savetxt("wide.csv", [truth, truth], fmt="%d", delimiter=",")
    np.save("t.npy", truth)
    message = refusal("compare", "t.npy", "wide.csv")
    assert f"has {columns:,} columns" in message
    (flags,) = advice_in(message)
    scores = [each["scores"]["ari"] for each in results("t.npy", "wide.csv", *flags)]
    assert scores == [1, 1]


def test_a_pair_is_read_alike_whichever_files_come_before_it(here):
    truth = file(here, "t", "fox / cow / cow / horse")
    short, long = file(here, "short", "1 / 1 / 2"), file(here, "long", "3 / 1 / 1 / 2")
    for files in ((short, long), (long, short)):
        found = {each["predicted"]: each["n"] for each in results(truth, *files)}
        assert found == {"short": 3, "long": 4}


def by_csv(frame, path):
    text = io.StringIO()
    separator = "\t" if path.suffix == ".tsv" else ","
    csv.writer(text, delimiter=separator).writerows([frame.columns, *frame.itertuples(index=False)])
    path.write_bytes(text.getvalue().encode())


def by_pandas(frame, path):
    frame.to_csv(path, index=False, sep="\t" if path.suffix == ".tsv" else ",")


def by_polars(frame, path):
    pl.from_pandas(frame).write_csv(path, separator="\t" if path.suffix == ".tsv" else ",")


def by_numpy(frame, path):
    """It quotes nothing, so tabs part its columns."""
    header = "\t".join(frame.columns)
    np.savetxt(path, frame.to_numpy(), "%s", "\t", header=header, comments="", encoding="utf-8")


def is_kept_as_written(label):
    """The manual says that labels are trimmed, and that 1.0 is 1."""
    return label == label.strip() and label.isprintable() and not label.endswith((".0", "."))


PIECES = st.sampled_from([*" ,;|:\"'#=()[]{}<>-/\\", "T", "cell", "0", "1", "a", "é"])
LABELS = st.one_of(
    st.text(min_size=1, max_size=8), st.lists(PIECES, min_size=1, max_size=5).map("".join)
)


def test_any_printable_labels_under_a_header_come_back_as_the_same_partition(here):
    outcomes = []

    @settings(max_examples=400)
    @given(
        st.lists(LABELS.filter(is_kept_as_written), min_size=1, max_size=5, unique=True),
        st.lists(st.integers(0, 4), min_size=2, max_size=12),
        st.sampled_from([by_csv, by_pandas, by_polars, by_numpy]),
        st.sampled_from([".csv", ".tsv", ".txt"]),
        st.booleans(),
        st.sampled_from([None, "cell_type"]),
    )
    def check(names, codes, writer, ending, has_ids, column):
        labels = [names[code % len(names)] for code in codes]
        # Without quoting of its own, NumPy cannot write a label that starts with a quote.
        if writer is by_numpy and any(label.startswith('"') for label in labels):
            return
        ids = {"id": [f"r{at}" for at in range(len(labels))]} if has_ids else {}
        writer(pd.DataFrame({**ids, "cell_type": labels}), here / f"a{ending}")
        try:
            found = list(cs.read(f"a{ending}", column).to_dict().values())
        except cs.InputError:
            outcomes.append("refused")
            return
        outcomes.append("read")
        assert list(map(found.index, found)) == list(map(labels.index, labels))

    check()
    assert outcomes.count("read") >= 0.97 * len(outcomes) > 200
