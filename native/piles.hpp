// Joins two plain tables by id: rows are dealt into piles by their id's hash, and then joined pile by pile.
#pragma once

#include <string>

#include "fields.hpp"

// A row in a pile: the two sizes, a byte each, then the id and the label.
struct Record {
    const char* at;
    size_t size(int field) const { return static_cast<unsigned char>(at[field]); }
    std::string_view id() const { return {at + 2, size(0)}; }
    std::string_view label() const { return {at + 2 + size(0), size(1)}; }
    const char* end() const { return at + 2 + size(0) + size(1); }
};

// The dialect's fields are the id and the label. False for an id that could need trimming, or a long field.
inline bool deal(std::string_view lines, Dialect dialect, std::vector<std::string>& piles) {
    for (auto& pile : piles) pile.reserve(lines.size() / piles.size() * 5 / 4);
    auto is_ink = [](unsigned char c) { return c > ' ' && c < 0x80; };
    return each_line(lines.data(), lines.data() + lines.size(), dialect, [&](std::string_view id, std::string_view label) {
        if (id.empty() || !is_ink(id.front()) || !is_ink(id.back()) || (id.size() | label.size()) > 255) return false;
        std::string& pile = piles[(fold(0, id) >> 32) * piles.size() >> 32];
        pile.push_back(char(id.size())), pile.push_back(char(label.size()));
        pile.append(id).append(label);
        return true;
    });
}

// Counts the pairs of labels. False unless each id is in both piles exactly once, or if the pairs are too many.
inline bool join(std::string_view ours, std::string_view theirs, FieldCounter& counter) {
    struct Row { Record record; u64 hash; };
    auto rows_of = [](std::string_view pile) {
        std::vector<Row> rows;
        for (Record record{pile.data()}; record.at < pile.data() + pile.size(); record.at = record.end())
            rows.push_back({record, scramble(fold(0, record.id()))});
        return rows;
    };
    const std::vector<Row> built = rows_of(ours), probing = rows_of(theirs);
    if (built.size() != probing.size()) return false;

    const int bits = bit_width(built.size()) + 1;
    struct Slot { const char* at; u32 check, is_paired; };
    std::vector<Slot> slots(size_t(1) << bits);
    auto slot_of = [&](const Row& row) -> Slot& {
        for (u64 at = row.hash >> (64 - bits);; at = (at + 1) & (slots.size() - 1))
            if (!slots[at].at || (slots[at].check == u32(row.hash) && Record{slots[at].at}.id() == row.record.id()))
                return slots[at];
    };
    // A repeated id takes one slot, which leaves too few for the other pile.
    for (const Row& row : built) slot_of(row) = {row.record.at, u32(row.hash), false};
    for (const Row& row : probing) {
        Slot& slot = slot_of(row);
        if (!slot.at || slot.is_paired++ || !counter.add(Record{slot.at}.label(), row.record.label())) return false;
    }
    return true;
}
