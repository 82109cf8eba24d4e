// Sums weights by pair of labels, in a grid. The points are cut into parts by their number alone,
// and the parts added in order, so the sums do not depend on the threads.
#pragma once

#include <optional>

#include "labels.hpp"

// A sum that keeps its own rounding error (Knuth's two-sum).
struct Sum {
    double high, low;

    void add(double value) {
        const double total = high + value, taken = total - high;
        low += (high - (total - taken)) + (value - taken);
        high = total;
    }
};

// The cells with a positive weight, sorted by reference label and then by predicted label.
struct WeightedCells {
    Array<i64> row, column;
    Array<double> weight;
};

// Gives up if the grid would be large, a label is outside it, or a weight is negative or not
// finite.
inline std::optional<WeightedCells> weigh_within(const Points& points, const double* weights,
                                                 Range rows, Range columns, Job& job) {
    const u64 most_cells = std::clamp<i64>(2 * points.size, 1 << 12, 1 << 22);
    if (rows.span() >= most_cells || columns.span() >= most_cells) return std::nullopt;
    const u64 height = rows.span() + 1, width = columns.span() + 1;
    if (height * width > most_cells) return std::nullopt;

    const i64 parts = std::clamp<i64>(points.size / i64(4 * height * width + 50'000), 1, 8);
    std::vector<Array<Sum>> grids(parts);
    std::atomic<bool> sound{true};
    job.in_parallel([&](int thread) {
        for (i64 part = thread; part < parts; part += job.threads) {
            grids[part].assign(height * width, Sum{0, 0});
            Sum* grid = grids[part].data();
            const u64 h = height, w = width;
            const Range r = rows, c = columns;
            const i64 end = points.size * (part + 1) / parts;
            for (i64 begin = points.size * part / parts, blocks = 0; begin < end && sound;
                 begin += BLOCK) {
                if (++blocks % 32 == 0) job.poll();
                i64 first[BLOCK], second[BLOCK], size = std::min(BLOCK, end - begin);
                const i64 *a = points.reference.read(begin, size, first),
                          *b = points.predicted.read(begin, size, second);
                for (i64 i = 0; i < size; ++i) {
                    const u64 row = r.offset(a[i]), column = c.offset(b[i]);
                    const double weight = weights[begin + i];
                    if (row >= h || column >= w || !(weight >= 0)) {
                        sound = false;
                        return;
                    }
                    grid[row * w + column].add(weight);
                }
            }
        }
    });
    if (!sound) return std::nullopt;

    WeightedCells cells;
    for (u64 at = 0; at < height * width; ++at) {
        Sum total{0, 0};
        for (const auto& grid : grids) {
            total.add(grid[at].high);
            total.low += grid[at].low;
        }
        const double weight = total.high + total.low;
        if (!(weight <= std::numeric_limits<double>::max())) return std::nullopt;
        if (weight == 0) continue;
        cells.row.push_back(rows.label(at / width));
        cells.column.push_back(columns.label(at % width));
        cells.weight.push_back(weight);
    }
    return cells;
}

inline std::optional<WeightedCells> weigh(const Points& points, const double* weights, Job& job) {
    const auto [rows, columns] = points.sampled_ranges();
    if (auto cells = weigh_within(points, weights, rows, columns, job)) return cells;
    return weigh_within(points, weights, range_of(points.reference, points.size, job),
                        range_of(points.predicted, points.size, job), job);
}
