// Numbers Python objects in order of first appearance, as a dict would tell them apart.
// Ids lie all over memory, so a batch is hashed, and its slots and rivals fetched, before it is
// used.
#pragma once

#include <nanobind/nanobind.h>

#include "runtime.hpp"

class ObjectTable {
public:
    Array<u32> codes;
    Array<i64> first;  // where each distinct value first occurs

    // `expected` is how many distinct values to make room for.
    ObjectTable(i64 expected, void (*check_signals)())
        : bits(std::max(6, bit_width(expected) + 1)),
          slots(i64{1} << bits, Slot{0, EMPTY}),
          check_signals(check_signals) {}
    ObjectTable(const ObjectTable&) = delete;
    ~ObjectTable() {
        for (size_t code = 0; code < distinct.size(); ++code) {
            if (code + BATCH < distinct.size()) prefetch(distinct[code + BATCH]);
            Py_DECREF(distinct[code]);
        }
    }

    template <class Item>
    void add(i64 size, Item item) {
        const i64 offset = codes.size();
        codes.resize(offset + size);
        // Labels tend to be the same few objects over and over, which need no hashing.
        struct Recent {
            PyObject* value;
            u32 code;
        };
        const int recent_bits = std::min(12, bit_width(size) + 1);
        std::vector<Recent> recents(size_t{1} << recent_bits);
        auto recent = [&](PyObject* value) -> Recent& {
            return recents[reinterpret_cast<uintptr_t>(value) * 0x9E3779B97F4A7C15 >>
                           (64 - recent_bits)];
        };
        for (i64 begin = 0; begin < size; begin += BATCH) {
            if (begin % 65536 == 0) check_signals();
            i64 waiting[BATCH], count = 0;
            u32 hashes[BATCH];
            for (i64 i = begin; i < std::min(begin + BATCH, size); ++i) {
                PyObject* value = item(i);
                if (const Recent& known = recent(value); known.value == value) {
                    codes[offset + i] = known.code;
                } else {
                    waiting[count++] = i;
                    fetch(value);
                }
            }
            for (i64 at = 0; at < count; ++at)
                prefetch(&slots[home(hashes[at] = hash_of(item(waiting[at])))]);
            if (distinct.size() > 4096) fetch_rivals(hashes, count);
            for (i64 at = 0; at < count; ++at) {
                const nanobind::object value = nanobind::borrow(item(waiting[at]));
                const u32 code = codes[offset + waiting[at]] =
                    code_of(value.ptr(), hashes[at], offset + waiting[at]);
                if (distinct[code] == value.ptr()) recent(value.ptr()) = {value.ptr(), code};
            }
        }
    }

private:
    static constexpr i64 BATCH = 64;
    static constexpr u32 EMPTY = ~u32{0};
    struct Slot {
        u32 hash, code;
    };
    int bits;
    Array<Slot> slots;
    Array<PyObject*> distinct;
    void (*check_signals)();

    u64 home(u32 hash) const { return u64(hash) << 32 >> (64 - bits); }
    u64 after(u64 at) const { return (at + 1) & (slots.size() - 1); }

    static void fetch(PyObject* value) {
        prefetch(value);
        prefetch(reinterpret_cast<char*>(value) + 56);
    }

    static u32 hash_of(PyObject* value) {
        const Py_hash_t hash = PyObject_Hash(nanobind::borrow(value).ptr());
        if (hash == -1) throw nanobind::python_error();
        return u32(scramble(hash) >> 32);
    }

    void fetch_rivals(const u32* hashes, i64 count) const {
        u32 rivals[BATCH];
        i64 found = 0;
        for (i64 i = 0; i < count; ++i) {
            u64 at = home(hashes[i]);
            while (slots[at].code != EMPTY && slots[at].hash != hashes[i]) at = after(at);
            if (slots[at].code != EMPTY) prefetch(&distinct[rivals[found++] = slots[at].code]);
        }
        for (i64 i = 0; i < found; ++i) fetch(distinct[rivals[i]]);
    }

    u32 code_of(PyObject* value, u32 hash, i64 position) {
        u64 at = home(hash);
        for (; slots[at].code != EMPTY; at = after(at)) {
            if (slots[at].hash != hash) continue;
            const int same = PyObject_RichCompareBool(distinct[slots[at].code], value, Py_EQ);
            if (same < 0) throw nanobind::python_error();
            if (same) return slots[at].code;
        }
        slots[at] = {hash, u32(distinct.size())};
        distinct.push_back(value);
        Py_INCREF(value);
        first.push_back(position);
        if (2 * distinct.size() > slots.size()) {
            for (const Slot& old :
                 std::exchange(slots, Array<Slot>(i64{1} << ++bits, Slot{0, EMPTY}))) {
                if (old.code == EMPTY) continue;
                for (at = home(old.hash); slots[at].code != EMPTY;) at = after(at);
                slots[at] = old;
            }
        }
        return u32(distinct.size() - 1);
    }
};
