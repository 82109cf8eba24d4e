"""The kernels against plain Python and SciPy, and against each other."""

import csv
import io
from collections import Counter
from math import comb, fsum, log
from unittest.mock import patch

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import linear_sum_assignment
from scipy.stats import hypergeom

import clustscore as cs
from clustscore import kernels
from clustscore.kernels import twin
from clustscore.matching.assignment import as_integers
from clustscore.reading.sources.heap import texts_in_heap
from clustscore.support.texts import strings_of
from tests.helpers import close, noisy_labels

INTEGERS = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]


@pytest.fixture(params=["compiled", "numpy"])
def backend(request):
    if request.param == "numpy":
        return twin
    return pytest.importorskip("clustscore.kernels._native", reason="installed without a compiler")


def assert_counts(backend, reference, predicted, threads):
    found = backend.count_pairs(reference, predicted, threads)
    found = kernels.count_pairs(reference, predicted) if found is None else found
    rows, columns, row, column, count, row_sums, column_sums = found
    a, b = reference.astype(np.int64).tolist(), predicted.astype(np.int64).tolist()
    cells = zip(zip(rows[row].tolist(), columns[column].tolist(), strict=True), count, strict=True)
    assert list(cells) == sorted(Counter(zip(a, b, strict=True)).items())
    assert list(zip(rows.tolist(), row_sums, strict=True)) == sorted(Counter(a).items())
    assert list(zip(columns.tolist(), column_sums, strict=True)) == sorted(Counter(b).items())


@st.composite
def strided(draw, size):
    dtype = draw(st.sampled_from(INTEGERS))
    values = draw(arrays(dtype, size, elements=draw(st.sampled_from([None, st.integers(0, 5)]))))
    record = np.zeros(size, dtype=[("pad", f"S{draw(st.integers(1, 9))}"), ("label", dtype)])
    record["label"] = values
    return draw(st.sampled_from([values, values[::-1], values.repeat(2)[::2], record["label"]]))


@given(st.integers(1, 60).flatmap(lambda n: st.tuples(strided(n), strided(n))), st.integers(1, 4))
def test_counts_match_a_counter_for_every_width_and_stride(backend, labels, threads):
    assert_counts(backend, *labels, threads)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("order", ["shuffled", "sorted"])
@pytest.mark.parametrize(
    ("k", "gap"), [(7, 1), (250, 1), (20, 10**15), (60_000, 1), (60_000, 999), (60_000, 2**47)]
)
def test_every_counting_strategy_matches_a_counter(backend, k, gap, order, threads):
    reference, predicted = noisy_labels(150_000, k, 0.5)
    if order == "sorted":
        reference.sort()
    assert_counts(backend, (reference - 5) * gap, (5 - predicted) * gap, threads)


@pytest.mark.parametrize("types", [("i1", "i1"), ("u1", "u1"), ("i1", "u1")])
@pytest.mark.parametrize("order", ["shuffled", "sorted"])
def test_labels_of_one_byte_match_a_counter_over_their_whole_range(backend, types, order):
    sides = np.array(noisy_labels(150_000, 256, 0.5))
    if order == "sorted":
        sides.sort()
    assert_counts(backend, sides[0].astype(types[0]), sides[1].astype(types[1]), 2)


def test_long_runs_of_one_pair_with_strays_inside_match_a_counter(backend):
    reference, predicted = np.repeat([[0, 1, 1, 9], [2, 2, 0, 1]], 7000, axis=1)
    reference[3000], predicted[10_000] = 1, 1
    assert_counts(backend, reference, predicted, 2)


def test_a_late_outlier_grows_or_abandons_the_grid(backend):
    for outlier in (40, -(2**63), 2**63 - 1):
        reference, predicted = noisy_labels(50_001, 5)
        reference[-2] = predicted[30_001] = outlier
        assert_counts(backend, reference, predicted, 2)


@pytest.mark.parametrize("side", [0, 1])
def test_a_stray_label_at_any_position_is_counted_once_like_its_neighbours(backend, side):
    for position in range(512, 541):
        sides = np.array(noisy_labels(541, 5))
        sides[side, position] = 9
        assert_counts(backend, *sides, 1)


def test_more_points_than_the_counters_hold_are_counted_in_chunks(monkeypatch):
    labels = noisy_labels(1000, 7)
    whole = cs.Confusion.from_labels(*labels)
    monkeypatch.setattr(kernels, "_MOST_AT_ONCE", 64)
    assert cs.Confusion.from_labels(*labels) == whole


@pytest.mark.parametrize("dtype", ["u1", "i2", "i4", "i8", "U3", "U7", "S5"])
def test_factorize_bytes_matches_a_dict(backend, dtype):
    values = np.random.default_rng(0).integers(50_000, size=90_000).astype(dtype)[::-2]
    codes, first = backend.factorize_bytes(values.view(f"S{values.itemsize}"))
    assert values[first].tolist() == list(dict.fromkeys(values.tolist()))
    assert np.array_equal(values[first][codes], values)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("width", [5, 8, 19])
def test_factorize_bytes_of_many_ids_matches_a_dict(backend, width, threads):
    values = np.random.default_rng(0).integers(60_000, size=150_000).astype(f"S{width}")
    codes, first = backend.factorize_bytes(values, threads)
    assert values[first].tolist() == list(dict.fromkeys(values.tolist()))
    assert np.array_equal(values[first][codes], values)


@given(st.sampled_from([0, -3, -(2**63), 2**63 - 9]), st.lists(st.integers(0, 8)), st.booleans())
def test_factorize_bytes_of_close_integers_matches_a_dict(backend, low, offsets, with_far):
    values = [low + offset for offset in offsets] + [2**63 - 1, -(2**63)] * with_far
    codes, first = backend.factorize_bytes(np.array(values, dtype=np.int64).view("S8"))
    distinct = [values[at] for at in first]
    assert distinct == list(dict.fromkeys(values))
    assert [distinct[code] for code in codes] == values


@given(st.lists(st.sampled_from([1, 1.0, True, "1", None, (1, 2), 10**30]) | st.text(max_size=1)))
def test_factorize_objects_matches_a_dict(backend, values):
    codes, first = backend.factorize_objects([values[:2], values[2:]], 0)
    distinct = [values[at] for at in first]
    assert distinct == list(dict.fromkeys(values))
    assert [distinct[code] for code in codes] == values


def certified_total(backend, row, column, weight, shape):
    """The matching's weight, once its dual solution has proved it optimal."""
    chosen, profit, price = backend.match(row, column, weight, *shape)
    assert np.array_equal(row[chosen[chosen >= 0]], np.flatnonzero(chosen >= 0))
    chosen = chosen[chosen >= 0]
    assert len(set(column[chosen].tolist())) == len(chosen)
    assert min(profit.min(), price.min(), (profit[row] + price[column] - weight).min()) >= 0
    total = sum(weight[chosen].tolist())
    assert total == sum(profit.tolist()) + sum(price.tolist())
    return total


@given(st.integers(1, 90), st.integers(1, 90), st.floats(0.02, 0.9), st.sampled_from([2, 4, 999]))
def test_sparse_matching_matches_scipy(backend, rows, columns, density, top):
    rng = np.random.default_rng([rows, columns])
    matrix = rng.integers(1, top, (rows, columns)) * (rng.random((rows, columns)) < density)
    row, column = map(np.ascontiguousarray, matrix.nonzero())
    if len(row):
        best = matrix[linear_sum_assignment(matrix, maximize=True)].sum()
        assert certified_total(backend, row, column, matrix[row, column], matrix.shape) == best


@pytest.mark.parametrize("agreement", [0, 0.2, 0.8])
def test_a_large_matching_has_a_dual_certificate(backend, agreement):
    labels = noisy_labels(200_000, 20_000, agreement)
    rows, columns, row, column, count, sizes, _ = kernels.count_pairs(*labels)
    weight = as_integers(count / sizes[row])
    total = certified_total(backend, row, column, weight, (len(rows), len(columns)))
    found = total / weight.max() * (count / sizes[row]).max()
    assert cs.nca(*labels) == close((found - 1) / (len(rows) - 1))


@pytest.mark.parametrize("shape", [(300, 420), (420, 300)])
@pytest.mark.parametrize("agreement", [0.1, 0.7])
def test_sparse_nca_onto_matches_one_dense_assignment_on_the_losses(shape, agreement):
    reference, predicted = noisy_labels(1500, max(shape), agreement)
    table = cs.Confusion.from_labels(reference % shape[0], predicted % shape[1])
    shares = table.to_numpy() / table.to_numpy().sum(axis=1, keepdims=True)
    shares = shares if len(shares) < len(shares.T) else shares.T
    losses = shares.max(axis=0) - shares
    total = shares.max(axis=0).sum() - losses[linear_sum_assignment(losses)].sum()
    assert cs.nca_onto(table) == close((total - 1) / (table.k_reference - 1))


@given(st.integers(1, 3000).flatmap(lambda n: st.tuples(st.just(n), *[st.integers(1, n)] * 2)))
def test_overlap_loss_matches_scipys_hypergeometric(backend, sizes):
    n, a, b = sizes
    x = np.arange(1, min(a, b) + 1)
    expected = (hypergeom.pmf(x, n, a, b) * x * np.log(min(a, b) / x)).sum()
    found = backend.overlap_loss(*(np.full(3, float(size)) for size in (a, b, n)), 2)
    assert found == pytest.approx([expected] * 3, rel=1e-10, abs=1e-12)


def test_overlap_loss_matches_exact_probabilities_on_both_sides_of_the_series(backend):
    sizes = [(511, 2000, 4000), (512, 2000, 4000), (3999, 300, 4000), (900, 900, 900), (3, 4, 9)]
    expected = [
        fsum(
            comb(a, x) * comb(n - a, b - x) / comb(n, b) * x * log(min(a, b) / x)
            for x in range(1, min(a, b) + 1)
        )
        for a, b, n in sizes
    ]
    found = backend.overlap_loss(*np.array(sizes, dtype=float).T.copy(), 1)
    assert found == pytest.approx(expected, rel=1e-12, abs=1e-14)


def split(backend, text, width, separator=","):
    """Each column by its codes and by its texts, and the blank rows; or None."""
    dialect, every = kernels.Dialect(separator, width, 99, 20), range(width)
    with patch.object(kernels, "_backend", backend):
        found = kernels.split_fields(text.encode(), dialect, list(every), list(every))
    if found is None:
        return None
    columns = [strings_of(found.texts[at]) for at in every]
    assert columns == [strings_of(texts[codes]) for codes, texts in found.codes.values()]
    return [list(row) for row in zip(*columns, strict=True)], found.blank.tolist()


def as_csv_reads(text, width):
    rows = csv.reader(io.StringIO(text, newline=""), strict=True)
    cells = [[cell.strip() for cell in row] or [""] for row in rows if row or width == 1]
    return cells, [at for at, row in enumerate(cells) if not any(row)]


@given(
    st.lists(st.lists(st.text("1é ;", max_size=9), min_size=3, max_size=3), min_size=1),
    st.sampled_from(["{}", '"{}"', '"{},"']),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
)
def test_plain_fields_are_split_as_csv_reads_them(backend, rows, form, end):
    text = "".join(",".join(map(form.format, row)) + end for row in rows)
    assert split(backend, text, 3) == as_csv_reads(text, 3)


@given(st.lists(st.sampled_from(["a,b\n", "a", ",", '"', '"a"', "\n", "\r"])), st.integers(1, 2))
def test_any_text_is_split_as_csv_reads_it_or_not_at_all(backend, pieces, width):
    text = "".join(pieces) + "\n"
    if (found := split(backend, text, width)) is not None:
        assert found == as_csv_reads(text, width)


def test_many_distinct_fields_keep_their_own_codes(backend):
    text = "".join(f"{'x' * (at % 15)}{at},{at % 7}\n" for at in range(20_000))
    assert split(backend, text, 2) == as_csv_reads(text, 2)


def test_long_lines_and_runs_of_spaces_are_left_to_a_full_parser(backend):
    assert split(backend, "a," * 50 + "b\n", 51) is None
    assert split(backend, "a," + "b" * 21 + "\n", 2) is None
    assert split(backend, "a  b\n", 3, " ") is None


@pytest.mark.skipif(not kernels.COMPILED, reason="h5py takes over")
@pytest.mark.parametrize("storage", [{}, {"chunks": (700,)}, {"compression": "gzip"}])
def test_texts_from_the_heap_are_those_of_h5py(here, storage):
    rng = np.random.default_rng(0)
    texts = [f"{at}{'β' * size}" for at, size in enumerate(rng.integers(30, size=9000))]
    with h5py.File("a.h5", "w") as file:
        file["before"] = ["shares", "the", "heap"]
        stored = file.create_dataset("ids", data=texts, dtype=h5py.string_dtype(), **storage)
        stored[5:900:7] = "written again"
        stored[3] = ""
        file["after"] = ["so", "does this"]
    with h5py.File("a.h5") as file:
        assert texts_in_heap(file["ids"]).tolist() == file["ids"][:].tolist()
        content = np.fromfile("a.h5", np.uint8)
        for at in rng.integers(len(content), size=3000):
            content[at] = 255
        references = content[2048:][:16_000]
        assert kernels.heap_texts(content, references, 9) is None


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("dtypes", [("u1", "i8"), ("u2", "u2"), ("i4", "i1"), ("i8", "u4")])
def test_count_runs_matches_a_counter(backend, dtypes, threads):
    rng = np.random.default_rng(0)
    a, b = (
        np.repeat(rng.integers(-300, 300, 9000), rng.integers(1, 24, 9000))[:70_001].astype(dtype)
        for dtype in dtypes
    )
    rows, columns, row, column, count, _, _ = backend.count_runs(a, b, threads)
    found = zip(rows[row].tolist(), columns[column].tolist(), strict=True)
    expected = Counter(zip(a.tolist(), b.tolist(), strict=True))
    assert list(zip(found, count.tolist(), strict=True)) == sorted(expected.items())


@given(st.data())
def test_distinct_rows_match_a_dict_of_tuples(data):
    size = data.draw(st.sampled_from([0, 1, 5, 300]))
    random = np.random.default_rng(size)
    kinds = st.sampled_from(["i1", "u1", "i8", "u8", "f8", "?"])
    columns = []
    for kind in data.draw(st.lists(kinds, min_size=1, max_size=24)):
        low = data.draw(st.sampled_from([-128, -1, 0, 2**62]))
        span = data.draw(st.sampled_from([1, 2, 16, 256, 2**40]))
        columns.append((low + random.integers(span, size=size)).astype(kind))
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    codes, first = kernels.distinct_rows(columns)
    assert first.tolist() == list(map(rows.index, dict.fromkeys(rows)))
    assert first[codes].tolist() == list(map(rows.index, rows))


def test_distinct_rows_that_need_more_than_64_bits_stay_apart():
    first, others = np.arange(512) // 256, np.arange(512) % 256
    assert len(kernels.distinct_rows([first, *[others] * 9])[1]) == 512
