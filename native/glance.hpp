// The few numbers that the commonest indices read from a small table, without building the table.
#pragma once

#include <optional>

#include "labels.hpp"

struct Glance {
    static constexpr int SIDE = 32;
    i64 rows = 0, columns = 0, cells = 0, cell_squares = 0, row_squares = 0, column_squares = 0;
    // Each row's largest share, if no two rows have it in the same column; otherwise none.
    int matched = 0;
    double recalls[SIDE];
};

// Gives up unless every label is from -1 to SIDE - 2.
inline std::optional<Glance> glance(const Points& points) {
    constexpr int SIDE = Glance::SIDE;
    u32 grid[SIDE][SIDE] = {};
    u64 row_bits = 0, column_bits = 0;
    for (i64 begin = 0; begin < points.size; begin += BLOCK) {
        i64 first[BLOCK], second[BLOCK], size = std::min(BLOCK, points.size - begin);
        const i64 *a = points.reference.read(begin, size, first),
                  *b = points.predicted.read(begin, size, second);
        for (i64 i = 0; i < size; ++i) {
            const u64 row = u64(a[i]) + 1, column = u64(b[i]) + 1;
            row_bits |= row;
            column_bits |= column;
            ++grid[row % SIDE][column % SIDE];
        }
        if ((row_bits | column_bits) >= SIDE) return std::nullopt;
    }

    Glance found;
    i64 column_sums[SIDE] = {};
    u64 taken = 0;
    bool clash = false;
    for (u64 i = 0; i <= row_bits; ++i) {
        i64 sum = 0, largest = 0, where = 0;
        for (u64 j = 0; j <= column_bits; ++j) {
            const i64 count = grid[i][j];
            sum += count;
            column_sums[j] += count;
            found.cells += count > 0;
            found.cell_squares += count * count;
            if (count > largest) {
                largest = count;
                where = j;
            }
        }
        if (!sum) continue;
        found.recalls[found.rows++] = double(largest) / double(sum);
        found.row_squares += sum * sum;
        clash |= taken >> where & 1;
        taken |= u64{1} << where;
    }
    for (i64 sum : column_sums) {
        found.columns += sum > 0;
        found.column_squares += sum * sum;
    }
    found.matched = clash ? 0 : int(found.rows);
    return found;
}
