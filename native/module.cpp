// Binds the kernels. clustscore/kernels/__init__.py documents them and checks their input.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include "count.hpp"
#include "expectation.hpp"
#include "factorize.hpp"
#include "fields.hpp"
#include "glance.hpp"
#include "heap.hpp"
#include "match.hpp"
#include "objects.hpp"
#include "runs.hpp"
#include "texts.hpp"
#include "weigh.hpp"

namespace nb = nanobind;

template <class T>
using Vector = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// A vector's memory. Unlike DLPack, the buffer protocol allows strides of any number of bytes.
struct Buffer : Py_buffer {
    explicit Buffer(nb::handle array) {
        if (PyObject_GetBuffer(array.ptr(), this, PyBUF_RECORDS_RO)) throw nb::python_error();
    }
    Buffer(const Buffer&) = delete;
    ~Buffer() { PyBuffer_Release(this); }

    const char* bytes() const { return static_cast<const char*>(buf); }
    bool is(const char* codes) const { return std::strpbrk(format, codes) != nullptr; }
    Labels labels() const { return {bytes(), strides[0], int(itemsize), is("bhilq"), is("fd")}; }
};

template <class T>
nb::object to_numpy(Array<T>& values) {
    auto* kept = new Array<T>(std::move(values));
    nb::capsule owner(kept, [](void* block) noexcept { delete static_cast<Array<T>*>(block); });
    return nb::ndarray<nb::numpy, T>(kept->data(), {kept->size()}, owner).cast();
}

void check_signals() {
    nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals()) throw nb::python_error();
}

template <class Work>
auto without_gil(int threads, Work work) {
    nb::gil_scoped_release released;
    Job job(threads, check_signals);
    return work(job);
}

std::optional<Cells> count_any(const Points& points, Job& job) {
    auto found = count_in_grid(points, job);
    if (!found) found = count_in_hash(points, job);
    if (!found) found = count_by_sorting(points, job);
    return found;
}

template <class Count>
nb::object tally(const Points& points, int threads, Count count) {
    Margin rows, columns;
    auto cells = without_gil(threads, [&](Job& job) {
        std::optional<Cells> found = count(points, job);
        if (!found) return found;
        Job sides(found->count.size() > 1 << 17 ? std::min(threads, 2) : 1, check_signals);
        sides.in_blocks(2, 1, [&](int, i64 side, i64) {
            if (side == 0) rows = number_labels(found->row, found->count, sides);
            if (side == 1) columns = number_labels(found->column, found->count, sides);
            return true;
        });
        return found;
    });
    if (!cells) return nb::none();
    return nb::make_tuple(to_numpy(rows.labels), to_numpy(columns.labels), to_numpy(cells->row),
                          to_numpy(cells->column), to_numpy(cells->count), to_numpy(rows.sums),
                          to_numpy(columns.sums));
}

nb::object count_pairs(nb::handle reference, nb::handle predicted, int threads) {
    Buffer a(reference), b(predicted);
    return tally({a.labels(), b.labels(), a.shape[0]}, threads, count_any);
}

nb::object count_runs(nb::handle reference, nb::handle predicted, int threads) {
    Buffer a(reference), b(predicted);
    return tally({a.labels(), b.labels(), a.shape[0]}, threads, count_by_runs);
}

nb::object count_layers(nb::handle layers, nb::handle reference, nb::handle predicted,
                        int threads) {
    Buffer g(layers), a(reference), b(predicted);
    const Labels layer = g.labels();
    const Range range =
        without_gil(threads, [&](Job& job) { return range_of(a.labels(), a.shape[0], job); });
    if (range.span() >> 31) return nb::none();
    nb::object found =
        tally({a.labels(), b.labels(), a.shape[0], &layer, range}, threads, count_any);
    return found.is_none() ? found : nb::make_tuple(found, range.low, range.span() + 1);
}

nb::object weigh_pairs(nb::handle reference, nb::handle predicted, Vector<double> weights,
                       int threads) {
    Buffer a(reference), b(predicted);
    auto cells = without_gil(threads, [&](Job& job) {
        return weigh({a.labels(), b.labels(), a.shape[0]}, weights.data(), job);
    });
    if (!cells) return nb::none();
    return nb::make_tuple(to_numpy(cells->row), to_numpy(cells->column), to_numpy(cells->weight));
}

nb::object glance_at(nb::handle reference, nb::handle predicted) {
    Buffer a(reference), b(predicted);
    const auto found = glance({a.labels(), b.labels(), a.shape[0]});
    if (!found) return nb::none();
    nb::list recalls;
    for (int i = 0; i < found->matched; ++i) recalls.append(found->recalls[i]);
    return nb::make_tuple(
        found->rows, found->columns, found->cells,
        nb::make_tuple(found->cell_squares, found->row_squares, found->column_squares), recalls);
}

template <class Texts>
nb::tuple padded(const Texts& texts) {
    PaddedTexts found = without_gil(1, [&](Job&) { return PaddedTexts(texts); });
    return nb::make_tuple(to_numpy(found.bytes), found.width);
}

nb::object split_fields(nb::bytes lines, int separator, int width, i64 longest_line,
                        i64 longest_field, std::vector<int> coded, std::vector<int> spelt) {
    const std::string_view text(lines.c_str(), lines.size());
    if (text.empty() || text.back() != '\n')
        throw nb::value_error("The text must end with a line break.");
    FieldSplitter splitter({char(separator), width, longest_line, longest_field});
    for (int column : coded) splitter.keep_codes(column);
    for (int column : spelt) splitter.keep_texts(column);
    if (!without_gil(1, [&](Job&) { return splitter.split(text); })) return nb::none();

    nb::list codes, texts;
    for (int at : coded) {
        SplitColumn& column = splitter.columns[at];
        codes.append(nb::make_tuple(to_numpy(column.codes), padded(column.table->texts)));
    }
    for (int at : spelt) texts.append(padded(splitter.columns[at].texts));
    return nb::make_tuple(splitter.rows, codes, texts, to_numpy(splitter.blank));
}

nb::object heap_texts(nb::handle file, nb::handle references, size_t width, int threads) {
    Buffer content(file), listed(references);
    auto found = without_gil(threads, [&](Job& job) {
        return texts_in_heap({content.bytes(), size_t(content.len)},
                             {listed.bytes(), size_t(listed.len)}, width, job);
    });
    return found ? to_numpy(*found) : nb::none();
}

nb::tuple factorize_bytes(nb::handle array, int threads) {
    Buffer values(array);
    auto found = without_gil(threads, [&](Job& job) {
        return factorize({values.bytes(), values.shape[0], values.strides[0], values.itemsize},
                         job);
    });
    return nb::make_tuple(to_numpy(found.codes), to_numpy(found.first));
}

nb::tuple factorize_objects(nb::list sequences, i64 expected) {
    ObjectTable table(expected, check_signals);
    for (nb::handle sequence : sequences) {
        if (PyList_CheckExact(sequence.ptr())) {
            table.add(PyList_GET_SIZE(sequence.ptr()), [&](i64 i) {
                // Hashing and comparing run Python code, which could shorten the list.
                return i < PyList_GET_SIZE(sequence.ptr()) ? PyList_GET_ITEM(sequence.ptr(), i)
                                                           : Py_None;
            });
            continue;
        }
        Buffer array(sequence);
        if (!array.is("O")) throw nb::type_error("Expected a list or an array of objects.");
        table.add(array.shape[0], [&](i64 i) {
            PyObject* value;
            std::memcpy(&value, array.bytes() + i * array.strides[0], sizeof value);
            return value;
        });
    }
    return nb::make_tuple(to_numpy(table.codes), to_numpy(table.first));
}

nb::object factorize_texts(nb::capsule stream, int threads) {
    const TextColumn column(static_cast<ArrowArrayStream*>(stream.data()));
    auto found = without_gil(threads, [&](Job& job) { return column.factorize(job); });
    if (!found) return nb::none();
    nb::list texts;
    for (auto text : found->texts)
        texts.append(text ? nb::object(nb::str(text->data(), text->size())) : nb::none());
    return nb::make_tuple(to_numpy(found->codes), texts);
}

nb::tuple match(Vector<i64> row, Vector<i64> column, Vector<i64> weight, i64 rows, i64 columns) {
    Array<i64> chosen, profit, price;
    without_gil(1, [&](Job& job) {
        Matcher matcher(row.data(), column.data(), weight.data(), row.size(), rows, columns, job);
        matcher.solve();
        chosen.swap(matcher.match);
        profit.swap(matcher.profit);
        price.swap(matcher.price);
        for (i64 i = 0; i < rows; ++i)
            if (chosen[i] != Matcher::NONE) chosen[i] = matcher.cell_at(i, chosen[i]);
    });
    return nb::make_tuple(to_numpy(chosen), to_numpy(profit), to_numpy(price));
}

nb::object overlap_loss(Vector<double> a, Vector<double> b, Vector<double> n, int threads) {
    Array<double> losses(a.size());
    without_gil(threads, [&](Job& job) {
        job.in_blocks(a.size(), 256, [&](int, i64 begin, i64 end) {
            for (i64 i = begin; i < end; ++i) losses[i] = overlap_loss_of(a(i), b(i), n(i));
            return true;
        });
    });
    return to_numpy(losses);
}

NB_MODULE(_native, m) {
    m.def("count_pairs", count_pairs);
    m.def("count_runs", count_runs);
    m.def("count_layers", count_layers);
    m.def("weigh_pairs", weigh_pairs);
    m.def("glance", glance_at);
    m.def("split_fields", split_fields);
    m.def("factorize_bytes", factorize_bytes, nb::arg(), nb::arg() = 1);
    m.def("factorize_objects", factorize_objects);
    m.def("factorize_texts", factorize_texts);
    m.def("heap_texts", heap_texts);
    m.def("match", match);
    m.def("overlap_loss", overlap_loss);
}
