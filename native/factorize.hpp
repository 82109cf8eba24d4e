// Numbers fixed-width values (sparse ids, NumPy strings, dates) in order of first appearance.
#pragma once

#include <cstring>
#include <optional>

#include "labels.hpp"

struct Factors {
    Array<u32> codes;
    Array<i64> first;  // where each distinct value first occurs
};

// Words that lie close together, such as row numbers, need no hash: each has a slot of its own.
inline std::optional<Factors> factorize_close(const char* data, i64 size, i64 stride, Job& job) {
    auto value = [=](i64 i) { i64 word; return std::memcpy(&word, data + i * stride, 8), word; };
    Range range;
    for (i64 begin = 0; begin < size; begin += BLOCK) {
        i64 buffer[BLOCK], some = std::min(BLOCK, size - begin);
        range.include(Labels{data, stride, 8, true, false}.read(begin, some, buffer), some);
        if (range.span() > 4 * u64(size)) return std::nullopt;
    }
    constexpr u32 UNSEEN = ~u32{0};
    Array<u32> slots(range.span() + 1, UNSEEN);
    Factors found{Array<u32>(size), {}};
    found.first.reserve(std::min<u64>(size, slots.size()));
    for (i64 i = 0; i < size; ++i) {
        if (i % 65536 == 0) job.poll();
        if (i + 48 < size) prefetch(&slots[range.offset(value(i + 48))]);
        u32& code = slots[range.offset(value(i))];
        if (code == UNSEEN) code = u32(found.first.size()), found.first.push_back(i);
        found.codes[i] = code;
    }
    return found;
}

inline Factors factorize(const char* data, i64 size, i64 stride, i64 width, Job& job) {
    if (width == 8 && size)
        if (auto found = factorize_close(data, size, stride, job)) return std::move(*found);

    struct Slot { u64 hash; i64 code; };
    auto hash_of = [=](i64 i) {
        u64 hash = 0, word;
        const char* value = data + i * stride;
        i64 at = 0;
        for (; at + 8 <= width; at += 8) std::memcpy(&word, value + at, 8), hash = scramble(hash ^ word);
        if (at < width) word = 0, std::memcpy(&word, value + at, width - at), hash = scramble(hash ^ word);
        return hash;
    };

    Factors found{Array<u32>(size), {}};
    int bits = 12;
    Array<Slot> slots(i64{1} << bits, Slot{0, -1});
    auto find = [&](u64 hash, auto is_it) -> Slot& {
        u64 at = hash >> (64 - bits);
        while (slots[at].code >= 0 && !is_it(slots[at])) at = (at + 1) & (slots.size() - 1);
        return slots[at];
    };
    for (i64 i = 0; i < size; ++i) {
        if (i % 65536 == 0) job.poll();
        if (bits > 15 && i + 16 < size) prefetch(&slots[hash_of(i + 16) >> (64 - bits)]);
        const u64 hash = hash_of(i);
        // Up to eight bytes the hash is a bijection, so equal hashes mean equal values.
        Slot& slot = find(hash, [&](const Slot& s) {
            return s.hash == hash &&
                   (width <= 8 || !std::memcmp(data + i * stride, data + found.first[s.code] * stride, width));
        });
        if (slot.code < 0) slot = {hash, i64(found.first.size())}, found.first.push_back(i);
        found.codes[i] = u32(slot.code);
        if (2 * found.first.size() < slots.size()) continue;
        for (const Slot& old : std::exchange(slots, Array<Slot>(i64{1} << ++bits, Slot{0, -1})))
            if (old.code >= 0) find(old.hash, [](const Slot&) { return false; }) = old;
    }
    return found;
}
