// Reads vectors of whole-number labels, of any type, width and stride, where they lie.
#pragma once

#include <cstring>
#include <limits>

#include "runtime.hpp"

// Small, so that the next block arrives from memory while this one is counted.
constexpr i64 BLOCK = 512;
// What a float reads as if it is fractional, missing or 2^51 and beyond.
constexpr i64 NOT_WHOLE = std::numeric_limits<i64>::min();

// By address, as a pointer may not pass the end of its array, and a prefetch may.
template <class Label>
void prefetch_next_block(const Label* label) {
    const uintptr_t address = reinterpret_cast<uintptr_t>(label) + BLOCK * sizeof(Label);
    prefetch(reinterpret_cast<const void*>(address));
}

struct Labels {
    const char* data;
    i64 stride;  // in bytes
    int width;
    bool is_signed, is_float;

    bool are_bytes() const { return width == 1 && stride == 1; }

    // A block as int64: the labels themselves if they are stored so, else a copy in `buffer`.
    const i64* read(i64 begin, i64 size, i64* buffer) const {
        const char* first = data + begin * stride;
        if (is_float) {
            return width == 4 ? round<float>(first, size, buffer)
                              : round<double>(first, size, buffer);
        }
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

private:
    // Adding 1.5 * 2^52 leaves the integer in the low bits, and unlike a cast it vectorises.
    template <class Float>
    const i64* round(const char* first, i64 size, i64* buffer) const {
        constexpr double SHIFT = 0x1.8p52;
        auto bits = [](double value) {
            u64 word;
            std::memcpy(&word, &value, 8);
            return word;
        };
        // Converts some labels, and says whether they are all whole.
        auto convert = [&](i64 begin, i64 end, i64 step) {
            u64 fractions = 0, exponents = 0;
            for (i64 i = begin; i < end; ++i) {
                Float stored;
                std::memcpy(&stored, first + i * step, sizeof stored);
                const double shifted = stored + SHIFT;
                buffer[i] = i64(bits(shifted) - bits(SHIFT));
                fractions |= bits(shifted - SHIFT - stored);
                exponents |= bits(shifted) ^ bits(SHIFT);
            }
            return fractions << 1 == 0 && exponents >> 52 == 0;
        };
        if (stride == sizeof(Float) && convert(0, size, sizeof(Float))) return buffer;
        for (i64 i = 0; i < size; ++i)
            if (!convert(i, i + 1, stride)) buffer[i] = NOT_WHOLE;
        return buffer;
    }
};

// The smallest range that holds some labels. Offsets are unsigned, so they cannot overflow.
struct Range {
    i64 low = std::numeric_limits<i64>::max(), high = std::numeric_limits<i64>::min();

    template <class Label>
    void include(const Label* labels, i64 size) {
        Range r = *this;
        for (i64 i = 0; i < size; ++i) {
            r.low = std::min<i64>(r.low, labels[i]);
            r.high = std::max<i64>(r.high, labels[i]);
        }
        *this = r;
    }
    void include(Range other) {
        low = std::min(low, other.low);
        high = std::max(high, other.high);
    }
    u64 offset(i64 label) const { return u64(label) - u64(low); }
    i64 label(u64 offset) const { return i64(u64(low) + offset); }
    u64 span() const { return offset(high); }
};

struct Points {
    Labels reference, predicted;
    i64 size;
    // With layers, a reference label reads as layer * layer_size + its offset in `within_layer`.
    const Labels* layers = nullptr;
    Range within_layer = {};

    const i64* read_reference(i64 begin, i64 size, i64* buffer) const {
        const i64* labels = reference.read(begin, size, buffer);
        if (!layers) return labels;
        i64 spare[BLOCK];
        const i64* layer = layers->read(begin, size, spare);
        const u64 low = within_layer.low;
        const u32 layer_size = u32(within_layer.span() + 1);
        u64 beyond = 0;
        auto combine = [&](i64 i) {
            buffer[i] = i64(u64(u32(layer[i])) * layer_size + (labels[i] - low));
            beyond |= layer[i];
        };
        i64 done = 0;
        for (; done + 8 <= size; done += 8) {
            prefetch_next_block(labels + done);
            prefetch_next_block(layer + done);
            for (i64 i = 0; i < 8; ++i) combine(done + i);
        }
        for (; done < size; ++done) combine(done);
        if (beyond >> 31) buffer[0] = NOT_WHOLE;
        return buffer;
    }

    // The ranges of a sample from all over, which also holds where the labels are sorted.
    std::pair<Range, Range> sampled_ranges() const {
        Range rows, columns;
        for (i64 i = 0, step = size / 4096 + 64; i < size; i += step) {
            i64 buffer;
            rows.include(read_reference(i, 1, &buffer), 1);
            columns.include(predicted.read(i, 1, &buffer), 1);
        }
        return {rows, columns};
    }

    // Calls visit(part, reference, predicted, size) on each block, until it returns false.
    template <class Visit>
    void scan(Job& job, Visit visit) const {
        job.in_blocks(size, BLOCK, [&](int part, i64 begin, i64 end) {
            i64 a[BLOCK], b[BLOCK], size = end - begin;
            return visit(part, read_reference(begin, size, a), predicted.read(begin, size, b),
                         size);
        });
    }

    // The same, but the codes of categoricals and of files are visited as the bytes that they are.
    template <class Visit>
    void scan_without_widening_bytes(Job& job, Visit visit) const {
        auto scan_as = [&](auto byte) {
            const auto* a = reinterpret_cast<const decltype(byte)*>(reference.data);
            const auto* b = reinterpret_cast<const decltype(byte)*>(predicted.data);
            job.in_blocks(size, BLOCK, [&](int part, i64 begin, i64 end) {
                return visit(part, a + begin, b + begin, end - begin);
            });
        };
        const bool are_alike = reference.is_signed == predicted.is_signed;
        if (layers || !are_alike || !reference.are_bytes() || !predicted.are_bytes())
            scan(job, visit);
        else if (reference.is_signed)
            scan_as(std::int8_t{});
        else
            scan_as(std::uint8_t{});
    }
};

inline Range range_of(const Labels& labels, i64 size, Job& job) {
    std::vector<Range> parts(job.threads);
    job.in_blocks(size, BLOCK, [&](int part, i64 begin, i64 end) {
        i64 buffer[BLOCK];
        parts[part].include(labels.read(begin, end - begin, buffer), end - begin);
        return true;
    });
    for (Range part : parts) parts[0].include(part);
    return parts[0];
}
