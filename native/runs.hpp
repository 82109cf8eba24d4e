// Counts label images, in which a pair mostly comes many times in a row, one run at a time.
#pragma once

#include "count.hpp"

class RunCounter {
public:
    Array<PairSlot> slots = Array<PairSlot>(size_t{1} << bits_at_first, PairSlot{0, 0, 0});

    void add(i64 a, i64 b, i64 pixels) {
        PairSlot& slot = slot_for(a, b);
        used += !slot.count;
        slot = {a, b, slot.count + pixels};
        if (4 * used > slots.size()) grow();
    }

private:
    static constexpr int bits_at_first = 12;
    int bits = bits_at_first;
    size_t used = 0;

    PairSlot& slot_for(i64 a, i64 b) {
        u64 at = scramble(scramble(a) + b) >> (64 - bits);
        while (slots[at].count && (slots[at].a != a || slots[at].b != b))
            at = (at + 1) & (slots.size() - 1);
        return slots[at];
    }

    void grow() {
        ++bits;
        Array<PairSlot> old(size_t{1} << bits, PairSlot{0, 0, 0});
        old.swap(slots);
        for (const PairSlot& slot : old)
            if (slot.count) slot_for(slot.a, slot.b) = slot;
    }
};

// Integers that lie side by side, and the run of equal ones that a scan has reached.
class Run {
public:
    i64 label = 0, end = 0;

    explicit Run(const Labels& labels) : labels(labels), shift(bit_width(labels.width) - 1) {}

    // It compares eight bytes at a time with those one label before.
    void start_at(i64 begin, i64 limit) {
        i64 buffer;
        label = *labels.read(begin, 1, &buffer);
        const char* at = labels.data + ((begin + 1) << shift);
        const char* stop = labels.data + (limit << shift);
        while (stop - at >= 8 && !std::memcmp(at, at - labels.width, 8)) at += 8;
        while (at < stop && *at == *(at - labels.width)) ++at;
        end = (at - labels.data) >> shift;
    }

private:
    const Labels labels;
    const int shift;
};

inline Cells count_by_runs(const Points& points, Job& job) {
    std::vector<RunCounter> counters(job.threads);
    job.in_blocks(points.size, 1 << 14, [&](int part, i64 begin, i64 end) {
        Run ours(points.reference), theirs(points.predicted);
        while (begin < end) {
            if (ours.end <= begin) ours.start_at(begin, end);
            if (theirs.end <= begin) theirs.start_at(begin, end);
            const i64 next = std::min(ours.end, theirs.end);
            counters[part].add(ours.label, theirs.label, next - begin);
            begin = next;
        }
        return true;
    });
    std::vector<Array<PairSlot>> tables;
    for (RunCounter& counter : counters) tables.push_back(std::move(counter.slots));
    return cells_in(tables);
}
