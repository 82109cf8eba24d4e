// Counts label pairs: in a grid if the labels lie close together, in a hash table if the distinct
// pairs are few, and otherwise by sorting. Each way gives up early when it does not suit.
#pragma once

#include <numeric>
#include <optional>
#include <tuple>

#include "labels.hpp"

// Non-zero cells, sorted by reference label and then by predicted label.
struct Cells {
    Array<i64> row, column, count;

    explicit Cells(i64 size) : row(size), column(size), count(size) {}
    void set(i64 cell, i64 a, i64 b, i64 points) {
        row[cell] = a;
        column[cell] = b;
        count[cell] = points;
    }
    void truncate(i64 size) {
        row.resize(size);
        column.resize(size);
        count.resize(size);
    }
};

struct Grid {
    Range rows, columns;
    u64 height = 0, width = 0;
    Array<u32> counts;

    // Counts points up to the first one outside the grid, and says how many that was.
    template <class Label>
    i64 fill(const Label* a, const Label* b, i64 size) {
        const Range r = rows, c = columns;
        const u64 h = height, w = width;
        u32* cells = counts.data();
        // In sorted labels most blocks are one pair, whose increments would wait for each other.
        if (size > 1 && a[0] == a[size - 1] && b[0] == b[size - 1] && r.offset(a[0]) < h &&
            c.offset(b[0]) < w) {
            i64 differing = 0;
            for (i64 i = 0; i < size; ++i) differing |= (a[i] ^ a[0]) | (b[i] ^ b[0]);
            if (!differing) {
                cells[r.offset(a[0]) * w + c.offset(b[0])] += u32(size);
                return size;
            }
        }
        // Reading several points before counting any keeps the reads from waiting for the writes.
        auto count_together = [&](i64 first, auto& places) {
            for (u64& place : places) {
                const u64 row = r.offset(a[first]), column = c.offset(b[first]);
                if (row >= h || column >= w) return false;
                place = row * w + column;
                ++first;
            }
            for (u64 place : places) ++cells[place];
            return true;
        };
        i64 done = 0;
        for (u64 places[8]; done + 8 <= size; done += 8) {
            prefetch_next_block(a + done);
            prefetch_next_block(b + done);
            if (!count_together(done, places)) break;
        }
        for (u64 place[1]; done < size; ++done)
            if (!count_together(done, place)) break;
        return done;
    }

    bool grow(Range new_rows, Range new_columns, u64 most_cells) {
        new_rows.include(rows);
        new_columns.include(columns);
        if (new_rows.span() >= most_cells || new_columns.span() >= most_cells) return false;
        Grid grown{new_rows, new_columns, new_rows.span() + 1, new_columns.span() + 1, {}};
        if (grown.height * grown.width > most_cells) return false;
        if (grown.height == height && grown.width == width) return true;
        grown.counts.assign(grown.height * grown.width, 0);
        grown.add(*this);
        *this = std::move(grown);
        return true;
    }

    void add(const Grid& other) {
        for (u64 i = 0; i < other.height; ++i) {
            u32* to = &counts[(rows.offset(other.rows.low) + i) * width +
                              columns.offset(other.columns.low)];
            const u32* from = &other.counts[i * other.width];
            for (u64 j = 0; j < other.width; ++j) to[j] += from[j];
        }
    }
};

inline std::optional<Cells> count_in_grid(const Points& points, Job& job) {
    const u64 most_cells = std::clamp<i64>(4 * points.size / job.threads, 1 << 12, 1 << 23);

    Range rows, columns;
    std::tie(rows, columns) = points.sampled_ranges();

    std::vector<Grid> grids(job.threads);
    std::vector<i64> cells_copied(job.threads);
    std::atomic<bool> fits{true};
    points.scan_without_widening_bytes(job, [&](int part, auto* a, auto* b, i64 size) {
        Grid& grid = grids[part];
        i64 done = grid.fill(a, b, size);
        if (done == size) return bool(fits);
        Range new_rows = rows, new_columns = columns;
        new_rows.include(a, size);
        new_columns.include(b, size);
        // Growing again and again would cost more than sorting does.
        cells_copied[part] += grid.counts.size();
        if (cells_copied[part] > 16 * points.size ||
            !grid.grow(new_rows, new_columns, most_cells)) {
            fits = false;
            return false;
        }
        grid.fill(a + done, b + done, size - done);
        return true;
    });

    Grid& total = grids[0];
    for (int part = 1; part < job.threads && fits; ++part) {
        if (grids[part].counts.empty()) continue;
        fits = total.grow(grids[part].rows, grids[part].columns, most_cells);
        if (fits) total.add(grids[part]);
    }
    if (!fits) return std::nullopt;

    // One spare cell lets the loop write without a branch.
    Cells cells(total.counts.size() - std::count(total.counts.begin(), total.counts.end(), 0u) + 1);
    i64 size = 0;
    const u32* count = total.counts.data();
    for (u64 i = 0, height = total.height, width = total.width; i < height; ++i) {
        for (u64 j = 0; j < width; ++j, ++count) {
            cells.set(size, total.rows.label(i), total.columns.label(j), *count);
            size += *count != 0;
        }
    }
    cells.truncate(size);
    return cells;
}

// A pair of labels in a hash table. The slot is free while its count is 0.
struct PairSlot {
    i64 a, b, count;
};

inline Cells cells_in(const std::vector<Array<PairSlot>>& tables) {
    std::vector<std::tuple<i64, i64, i64>> found;
    for (const auto& table : tables) {
        for (const PairSlot& slot : table)
            if (slot.count) found.emplace_back(slot.a, slot.b, slot.count);
    }
    std::sort(found.begin(), found.end());
    Cells cells(found.size());
    i64 size = 0;
    for (auto [a, b, count] : found)
        if (size && cells.row[size - 1] == a && cells.column[size - 1] == b)
            cells.count[size - 1] += count;
        else
            cells.set(size++, a, b, count);
    cells.truncate(size);
    return cells;
}

inline std::optional<Cells> count_in_hash(const Points& points, Job& job) {
    // An eighth full at most: a collision costs a mispredicted branch.
    const int bits = std::min(18, bit_width(points.size) + 3);
    const u64 mask = (u64{1} << bits) - 1;
    std::vector<Array<PairSlot>> tables(job.threads);
    std::vector<u64> used(job.threads);
    std::atomic<bool> fits{true};
    points.scan(job, [&](int part, const i64* a, const i64* b, i64 size) {
        if (tables[part].empty()) tables[part].assign(mask + 1, PairSlot{0, 0, 0});
        PairSlot* slots = tables[part].data();
        for (i64 i = 0; i < size; ++i) {
            u64 at = scramble(scramble(a[i]) + b[i]) >> (64 - bits);
            while (slots[at].count && (slots[at].a != a[i] || slots[at].b != b[i]))
                at = (at + 1) & mask;
            if (slots[at].count++) continue;
            slots[at].a = a[i];
            slots[at].b = b[i];
            if (++used[part] > mask / 8) {
                fits = false;
                return false;
            }
        }
        return bool(fits);
    });
    if (!fits) return std::nullopt;

    return cells_in(tables);
}

// Sorts keys by their low `bits`. The keys of a bucket mostly fit the cache, where this is quick.
inline void radix_sort(u64* keys, i64 size, int bits, Array<u64>& spare, Job& job) {
    if (size < 128) return std::sort(keys, keys + size);
    if (i64(spare.size()) < size) spare = Array<u64>(size);
    const int passes = (bits + 10) / 11, digit = passes ? (bits + passes - 1) / passes : 0;
    const u64 mask = (u64{1} << digit) - 1;
    u64 *from = keys, *to = spare.data();
    for (int shift = 0; shift < bits; shift += digit, std::swap(from, to)) {
        job.poll();
        u32 next[1 << 11] = {};
        for (i64 i = 0; i < size; ++i) ++next[from[i] >> shift & mask];
        std::exclusive_scan(next, next + mask + 1, next, 0u);
        for (i64 i = 0; i < size; ++i) to[next[from[i] >> shift & mask]++] = from[i];
    }
    if (from != keys) std::copy(from, from + size, keys);
}

// Gives up only if a pair of labels does not fit one 64-bit key.
inline std::optional<Cells> count_by_sorting(const Points& points, Job& job) {
    std::vector<std::pair<Range, Range>> ranges(job.threads);
    points.scan(job, [&](int part, const i64* a, const i64* b, i64 size) {
        ranges[part].first.include(a, size);
        ranges[part].second.include(b, size);
        return true;
    });
    Range rows, columns;
    for (auto [a, b] : ranges) {
        rows.include(a);
        columns.include(b);
    }
    const int column_bits = bit_width(columns.span()), bits = bit_width(rows.span()) + column_bits;
    if (bits > 63) return std::nullopt;

    constexpr int BUCKET_BITS = 10, BUCKETS = 1 << BUCKET_BITS;
    const int shift = std::max(0, bits - BUCKET_BITS);
    std::vector<std::vector<u32>> next(job.threads, std::vector<u32>(BUCKETS));
    auto for_each_key = [&](auto use) {
        points.scan(job, [&, rows, columns, column_bits, shift](int part, const i64* a,
                                                                const i64* b, i64 size) {
            u32* positions = next[part].data();
            for (i64 i = 0; i < size; ++i) {
                u64 key = rows.offset(a[i]) << column_bits | columns.offset(b[i]);
                use(key, positions[key >> shift]++);
            }
            return true;
        });
    };
    for_each_key([](u64, u32) {});
    std::vector<i64> starts(BUCKETS + 1), first_cell(BUCKETS + 1);
    for (int bucket = 0; bucket < BUCKETS; ++bucket) {
        i64& end = starts[bucket + 1] = starts[bucket];
        for (auto& positions : next) end += std::exchange(positions[bucket], u32(end));
    }
    Array<u64> keys(points.size);
    for_each_key([to = keys.data()](u64 key, u32 position) { to[position] = key; });

    auto for_each_bucket = [&](auto use) {
        std::atomic<int> taken{0};
        job.in_parallel([&](int part) {
            for (int bucket; (bucket = taken++) < BUCKETS; job.poll())
                if (i64 size = starts[bucket + 1] - starts[bucket])
                    use(part, bucket, &keys[starts[bucket]], size);
        });
    };
    std::vector<Array<u64>> spares(job.threads);
    for_each_bucket([&](int part, int bucket, u64* sorted, i64 size) {
        radix_sort(sorted, size, shift, spares[part], job);
        i64 distinct = 1;
        for (i64 i = 1; i < size; ++i) distinct += sorted[i] != sorted[i - 1];
        first_cell[bucket + 1] = distinct;
    });
    spares.clear();
    std::partial_sum(first_cell.begin(), first_cell.end(), first_cell.begin());

    Cells cells(first_cell.back());
    for_each_bucket([&](int, int bucket, const u64* sorted, i64 size) {
        const Range r = rows, c = columns;
        const u64 mask = (u64{1} << column_bits) - 1;
        // Rewriting the cell at every key is quicker than guessing where each run ends.
        for (i64 i = 0, cell = first_cell[bucket], run = 0; i < size; ++i) {
            bool same = i == 0 || sorted[i] == sorted[i - 1];
            cell += !same;
            run = run * same + 1;
            cells.set(cell, r.label(sorted[i] >> column_bits), c.label(sorted[i] & mask), run);
        }
    });
    return cells;
}

// The distinct labels of one side, sorted, and the number of points that have each.
struct Margin {
    Array<i64> labels, sums;
};

// Replaces each cell's label by its position in the margin.
inline Margin number_labels(Array<i64>& labels, const Array<i64>& count, Job& job) {
    Margin margin;
    Range range;
    const i64 size = labels.size();
    range.include(labels.data(), size);
    if (range.span() < u64(4 * size + 64)) {
        Array<u32> slots(range.span() + 1, 0);
        for (i64 cell = 0; cell < size; ++cell)
            slots[range.offset(labels[cell])] += u32(count[cell]);
        margin.labels.reserve(std::min<u64>(size, slots.size()));
        margin.sums.reserve(margin.labels.capacity());
        for (u64 offset = 0; offset < slots.size(); ++offset) {
            if (slots[offset]) {
                margin.sums.push_back(std::exchange(slots[offset], u32(margin.labels.size())));
                margin.labels.push_back(range.label(offset));
            }
        }
        job.poll();
        if (range.low == 0 && margin.labels.size() == slots.size()) return margin;
        for (i64& label : labels) label = slots[range.offset(label)];
        return margin;
    }
    Array<u64> sorted(size), spare;
    for (i64 cell = 0; cell < size; ++cell) sorted[cell] = range.offset(labels[cell]);
    radix_sort(sorted.data(), size, bit_width(range.span()), spare, job);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    for (u64 offset : sorted) margin.labels.push_back(range.label(offset));
    margin.sums.assign(sorted.size(), 0);
    for (i64 cell = 0; cell < size; ++cell) {
        if (cell % BLOCK == 0) job.poll();
        // A binary search without branches, which would be mispredicted half the time.
        i64 at = 0;
        for (i64 left = sorted.size(); left > 1; left -= left / 2)
            at += margin.labels[at + left / 2] <= labels[cell] ? left / 2 : 0;
        margin.sums[labels[cell] = at] += count[cell];
    }
    return margin;
}
