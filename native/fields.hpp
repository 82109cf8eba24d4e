// Counts the pairs that two fields hold in plain delimited text, and gives up on anything subtle.
#pragma once

#include <array>
#include <string_view>

#include "runtime.hpp"

struct Dialect {
    char separator;
    int width, first, second;
    i64 longest_line;
};

class FieldCounter {
public:
    struct Pair { std::string_view first, second; i64 count; };
    static constexpr int bits = 15;
    std::vector<Pair> slots = std::vector<Pair>(1 << bits);

    explicit FieldCounter(Dialect dialect) : dialect(dialect) {
        for (unsigned char stop : {dialect.separator, '"', '\r', '\n'}) ends_field[stop] = true;
    }

    // The text is whole lines. False if one is not plain, or if the pairs are too many.
    bool count(const char* at, const char* end) {
        while (at < end) {
            const char* line = at;
            Pair pair{};
            for (int i = 0; i < dialect.width; ++i) {
                const bool quoted = *at == '"', last = i + 1 == dialect.width;
                const char* start = at += quoted;
                while (!ends_field[static_cast<unsigned char>(*at)] || (quoted && *at == dialect.separator)) ++at;
                if (i == dialect.first) pair.first = {start, size_t(at - start)};
                if (i == dialect.second) pair.second = {start, size_t(at - start)};
                if (quoted && *at++ != '"') return false;
                at += last && *at == '\r';
                if (*at++ != (last ? '\n' : dialect.separator)) return false;
            }
            if (at - line > dialect.longest_line || !add(pair)) return false;
        }
        return true;
    }

private:
    Dialect dialect;
    std::array<bool, 256> ends_field{};
    int distinct = 0;

    static u64 fold(u64 hash, std::string_view text) {
        for (unsigned char c : text) hash = hash * 257 + c;
        return scramble(hash);
    }

    bool add(const Pair& pair) {
        u64 at = fold(fold(0, pair.first), pair.second) >> (64 - bits);
        while (slots[at].count && (slots[at].first != pair.first || slots[at].second != pair.second))
            at = (at + 1) & ((1 << bits) - 1);
        if (!slots[at].count) slots[at] = pair, ++distinct;
        ++slots[at].count;
        return distinct < 1 << (bits - 1);
    }
};
