// Counts the pairs that two fields hold in plain delimited text, and gives up on anything subtle.
#pragma once

#include <array>
#include <cstring>
#include <string_view>

#include "runtime.hpp"

struct Dialect {
    char separator;
    int width, first, second;
    i64 longest_line;
};

// Calls take(first, second) for each of some whole lines. False if one is not plain, or is not taken.
template <class Take>
bool each_line(const char* at, const char* end, Dialect dialect, Take take) {
    std::array<bool, 256> ends_field{};
    for (unsigned char stop : {dialect.separator, '"', '\r', '\n'}) ends_field[stop] = true;
    while (at < end) {
        const char* line = at;
        std::string_view first, second;
        for (int i = 0; i < dialect.width; ++i) {
            const bool quoted = *at == '"', last = i + 1 == dialect.width;
            const char* start = at += quoted;
            while (!ends_field[static_cast<unsigned char>(*at)] || (quoted && *at == dialect.separator)) ++at;
            if (i == dialect.first) first = {start, size_t(at - start)};
            if (i == dialect.second) second = {start, size_t(at - start)};
            if (quoted && *at++ != '"') return false;
            at += last && *at == '\r';
            if (*at++ != (last ? '\n' : dialect.separator)) return false;
        }
        if (at - line > dialect.longest_line || !take(first, second)) return false;
    }
    return true;
}

inline u64 fold(u64 hash, std::string_view text) {
    const size_t size = text.size();
    auto word = [&](size_t at) { u64 value; return std::memcpy(&value, text.data() + at, 8), value; };
    auto byte = [&](size_t at) { return u64(static_cast<unsigned char>(text[at])); };
    if (size < 4) return scramble(hash ^ (size ? size << 24 | byte(0) << 16 | byte(size / 2) << 8 | byte(size - 1) : 1));
    if (size < 8) for (size_t at = 0; at < size; ++at) hash = hash * 257 + byte(at);
    for (size_t at = 0; at + 8 < size; at += 8) hash = scramble(hash ^ word(at));
    return scramble(size < 8 ? hash : hash ^ word(size - 8));
}

class FieldCounter {
public:
    struct Pair { std::string_view first, second; i64 count; };
    static constexpr int bits = 15;
    std::vector<Pair> slots = std::vector<Pair>(1 << bits);

    // False once the pairs are too many.
    bool add(std::string_view first, std::string_view second) {
        u64 at = fold(fold(0, first), second) >> (64 - bits);
        while (slots[at].count && (slots[at].first != first || slots[at].second != second))
            at = (at + 1) & ((1 << bits) - 1);
        if (!slots[at].count) slots[at] = {first, second, 0}, ++distinct;
        ++slots[at].count;
        return distinct < 1 << (bits - 1);
    }

private:
    int distinct = 0;
};
