// Reads two vectors of integer labels, of any width and stride, where they lie.
#pragma once

#include <cstring>
#include <limits>

#include "runtime.hpp"

constexpr i64 BLOCK = 2048;

struct Labels {
    const char* data;
    i64 stride;  // in bytes
    int width;
    bool is_signed;

    // A block as int64: the labels themselves if they are stored so, else a copy in `buffer`.
    const i64* read(i64 begin, i64 size, i64* buffer) const {
        const char* first = data + begin * stride;
        if (width == 8 && stride == 8 && reinterpret_cast<uintptr_t>(first) % 8 == 0)
            return reinterpret_cast<const i64*>(first);
        auto widen = [&](auto value) {
            auto copy = [&](i64 step) {
                for (i64 i = 0; i < size; ++i) {
                    std::memcpy(&value, first + i * step, sizeof value);
                    buffer[i] = value;
                }
            };
            // A constant step lets the compiler vectorise the usual case.
            stride == sizeof value ? copy(sizeof value) : copy(stride);
        };
        if (width == 1) is_signed ? widen(std::int8_t{}) : widen(std::uint8_t{});
        if (width == 2) is_signed ? widen(std::int16_t{}) : widen(std::uint16_t{});
        if (width == 4) is_signed ? widen(std::int32_t{}) : widen(std::uint32_t{});
        if (width == 8) widen(i64{});
        return buffer;
    }
};

// The smallest range that holds some labels. Offsets are unsigned, so they cannot overflow.
struct Range {
    i64 low = std::numeric_limits<i64>::max(), high = std::numeric_limits<i64>::min();

    void include(const i64* labels, i64 size) {
        Range r = *this;
        for (i64 i = 0; i < size; ++i)
            r.low = std::min(r.low, labels[i]), r.high = std::max(r.high, labels[i]);
        *this = r;
    }
    void include(Range other) { low = std::min(low, other.low), high = std::max(high, other.high); }
    u64 offset(i64 label) const { return u64(label) - u64(low); }
    i64 label(u64 offset) const { return i64(u64(low) + offset); }
    u64 span() const { return offset(high); }
};

struct Points {
    Labels reference, predicted;
    i64 size;

    // Calls visit(part, reference, predicted, size) on each block, until it returns false.
    template <class Visit>
    void scan(Job& job, Visit visit) const {
        job.in_blocks(size, BLOCK, [&](int part, i64 begin, i64 end) {
            i64 a[BLOCK], b[BLOCK], size = end - begin;
            return visit(part, reference.read(begin, size, a), predicted.read(begin, size, b), size);
        });
    }
};
