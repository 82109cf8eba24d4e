// Numbers fixed-width values (sparse ids, NumPy strings, dates) in order of first appearance.
#pragma once

#include <cstring>
#include <optional>

#include "labels.hpp"

constexpr u32 UNSEEN = ~u32{0};

struct Factors {
    Array<u32> codes;
    Array<i64> first;  // where each distinct value first occurs

    // `slot` belongs to the value at i, and holds its code or UNSEEN.
    void set_code(i64 i, u32& slot) {
        if (slot == UNSEEN) {
            slot = u32(first.size());
            first.push_back(i);
        }
        codes[i] = slot;
    }
};

// Words that lie close together, such as row numbers, need no hash: each has a slot of its own.
inline std::optional<Factors> factorize_close(const char* data, i64 size, i64 stride, Job& job) {
    auto value = [=](i64 i) {
        i64 word;
        std::memcpy(&word, data + i * stride, 8);
        return word;
    };
    Range range;
    for (i64 begin = 0; begin < size; begin += BLOCK) {
        i64 buffer[BLOCK], some = std::min(BLOCK, size - begin);
        range.include(Labels{data, stride, 8, true, false}.read(begin, some, buffer), some);
        if (range.span() > 4 * u64(size)) return std::nullopt;
    }
    Array<u32> slots(range.span() + 1, UNSEEN);
    Factors found{Array<u32>(size), {}};
    found.first.reserve(std::min<u64>(size, slots.size()));
    for (i64 i = 0; i < size; ++i) {
        if (i % 65536 == 0) job.poll();
        if (i + 48 < size) prefetch(&slots[range.offset(value(i + 48))]);
        found.set_code(i, slots[range.offset(value(i))]);
    }
    return found;
}

// A value of one or two bytes has a slot whatever it is, so its range need not be found first.
template <class Word>
Factors factorize_narrow(const char* data, i64 size, i64 stride, Job& job) {
    Array<u32> slots(size_t{1} << 8 * sizeof(Word), UNSEEN);
    Factors found{Array<u32>(size), {}};
    for (i64 i = 0; i < size; ++i) {
        if (i % 65536 == 0) job.poll();
        Word word;
        std::memcpy(&word, data + i * stride, sizeof word);
        found.set_code(i, slots[word]);
    }
    return found;
}

// Values of one width, where they lie.
struct Values {
    const char* data;
    i64 size, stride, width;

    const char* at(i64 i) const { return data + i * stride; }
    bool are_equal(i64 i, i64 j) const { return !std::memcmp(at(i), at(j), width); }

    // Up to eight bytes it is a bijection, so that equal hashes mean equal values.
    u64 hash(i64 i) const {
        u64 hash = 0, word = 0;
        if (width < 8) {
            for (i64 byte = 0; byte < width; ++byte)
                word = word << 8 | static_cast<unsigned char>(at(i)[byte]);
            return scramble(word);
        }
        for (i64 start = 0; start + 8 < width; start += 8) {
            std::memcpy(&word, at(i) + start, 8);
            hash = scramble(hash ^ word);
        }
        std::memcpy(&word, at(i) + width - 8, 8);
        return scramble(hash ^ word);
    }
};

// Where each value first occurs, for values that are mostly distinct, such as ids. The table is
// sized once, each thread has the values of some hashes, and its misses of the cache overlap.
inline Array<u32> earliest_places(const Values& values, Job& job) {
    constexpr u32 FREE = ~u32{0};
    constexpr int BATCH = 128;
    struct Slot {
        u32 tag, place;
    };
    struct Waiting {
        u64 slot;
        u32 tag, place;
    };
    Array<u32> earliest(values.size);
    job.in_parallel([&](int part) {
        u64 capacity = values.size / job.threads * 5 / 4 + 1024, used = 0;
        Array<Slot> slots(capacity, Slot{0, FREE});
        auto home = [&](u32 tag) { return u64(tag) * capacity >> 32; };
        auto next = [&](u64 slot) { return slot + 1 == capacity ? 0 : slot + 1; };
        Waiting batch[BATCH];
        for (i64 i = 0, batches = 0; i < values.size; ++batches) {
            if (batches % 512 == 0) job.poll();
            if ((used + BATCH) * 10 > capacity * 9) {  // the hashes fell unevenly
                for (const Slot& old :
                     std::exchange(slots, Array<Slot>(capacity *= 2, Slot{0, FREE}))) {
                    if (old.place == FREE) continue;
                    u64 slot = home(old.tag);
                    while (slots[slot].place != FREE) slot = next(slot);
                    slots[slot] = old;
                }
            }
            int waiting = 0;
            for (; i < values.size && waiting < BATCH; ++i) {
                const u64 hash = values.hash(i);
                const u32 tag = u32(hash >> 32);
                batch[waiting] = {home(tag), tag, u32(i)};
                waiting += int((hash >> 16 & 0xFFFF) * job.threads >> 16) == part;
            }
            for (int at = 0; at < waiting; ++at) prefetch(&slots[batch[at].slot]);
            for (int at = 0; at < waiting; ++at) {
                u64& slot = batch[at].slot;
                while (slots[slot].place != FREE && slots[slot].tag != batch[at].tag)
                    slot = next(slot);
                if (slots[slot].place == FREE) continue;
                prefetch(values.at(slots[slot].place));
                prefetch(values.at(slots[slot].place) + values.width - 1);
            }
            for (int at = 0; at < waiting; ++at) {
                auto [slot, tag, place] = batch[at];
                while (slots[slot].place != FREE &&
                       !(slots[slot].tag == tag && values.are_equal(slots[slot].place, place))) {
                    slot = next(slot);
                }
                if (slots[slot].place == FREE) {
                    slots[slot] = {tag, place};
                    ++used;
                }
                earliest[place] = slots[slot].place;
            }
        }
    });
    return earliest;
}

inline Factors factorize_many(const Values& values, Job& job) {
    Factors found{earliest_places(values, job), {}};
    Array<u32>& codes = found.codes;
    i64 distinct = 0, own_place = 0;
    for (i64 i = 0; i < values.size; ++i) distinct += codes[i] == i;
    found.first.reserve(distinct);
    // Up to the first repeat, a value's code is its place.
    while (own_place < values.size && codes[own_place] == own_place)
        found.first.push_back(own_place++);
    for (i64 i = own_place; i < values.size; ++i) {
        if (codes[i] == i) {
            codes[i] = u32(found.first.size());
            found.first.push_back(i);
        } else if (codes[i] >= own_place) {
            codes[i] = codes[codes[i]];
        }
    }
    return found;
}

inline Factors factorize(const Values& values, Job& job) {
    const i64 size = values.size;
    if (values.width == 1)
        return factorize_narrow<std::uint8_t>(values.data, size, values.stride, job);
    if (values.width == 2)
        return factorize_narrow<std::uint16_t>(values.data, size, values.stride, job);
    if (values.width == 8 && size) {
        if (auto found = factorize_close(values.data, size, values.stride, job))
            return std::move(*found);
    }

    constexpr i64 TRIAL = 1 << 14;
    struct Slot {
        u64 hash;
        i64 code;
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
        if (i == TRIAL && i64(found.first.size()) == TRIAL && size >> 31 == 0) {
            found = {};
            return factorize_many(values, job);
        }
        if (i % 65536 == 0) job.poll();
        if (bits > 15 && i + 16 < size) prefetch(&slots[values.hash(i + 16) >> (64 - bits)]);
        const u64 hash = values.hash(i);
        Slot& slot = find(hash, [&](const Slot& other) {
            return other.hash == hash &&
                   (values.width <= 8 || values.are_equal(i, found.first[other.code]));
        });
        if (slot.code < 0) {
            slot = {hash, i64(found.first.size())};
            found.first.push_back(i);
        }
        found.codes[i] = u32(slot.code);
        if (2 * found.first.size() < slots.size()) continue;
        for (const Slot& old : std::exchange(slots, Array<Slot>(i64{1} << ++bits, Slot{0, -1})))
            if (old.code >= 0) find(old.hash, [](const Slot&) { return false; }) = old;
    }
    return found;
}
