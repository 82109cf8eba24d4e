// Numbers the strings of an Arrow or Polars column where they lie, through Arrow's C stream
// interface.
#pragma once

#include <cstring>
#include <deque>
#include <optional>
#include <string_view>

#include "runtime.hpp"

// The layouts are fixed by Arrow's specification.
struct ArrowSchema {
    const char *format, *name, *metadata;
    i64 flags, n_children;
    ArrowSchema **children, *dictionary;
    void (*release)(ArrowSchema*);
    void* private_data;
};
struct ArrowArray {
    i64 length, null_count, offset, n_buffers, n_children;
    const void** buffers;
    ArrowArray **children, *dictionary;
    void (*release)(ArrowArray*);
    void* private_data;
};
struct ArrowArrayStream {
    int (*get_schema)(ArrowArrayStream*, ArrowSchema*);
    int (*get_next)(ArrowArrayStream*, ArrowArray*);
    const char* (*get_last_error)(ArrowArrayStream*);
    void (*release)(ArrowArrayStream*);
    void* private_data;
};

// Numbers strings in order of first appearance. Up to 16 bytes, two words and the size tell them
// apart.
class TextTable {
public:
    std::vector<std::string_view> texts;

    u32 code_of(std::string_view text) {
        const Key key(text);
        Slot& slot = slot_for(key, text);
        if (slot.code != FREE) return slot.code;
        return add(slot, key, text);
    }

private:
    struct Key {
        u64 head = 0, tail = 0;

        Key() = default;
        explicit Key(std::string_view text) {
            const size_t size = text.size();
            if (size >= 8) {
                head = load<u64>(text, 0);
                tail = load<u64>(text, size - 8);
            } else if (size >= 4) {
                head = load<u32>(text, 0);
                tail = load<u32>(text, size - 4);
            } else if (size) {
                head = load<std::uint8_t>(text, 0) << 8 | load<std::uint8_t>(text, size / 2);
                tail = load<std::uint8_t>(text, size - 1);
            }
        }
    };
    static constexpr u32 FREE = ~u32{0};
    struct Slot {
        Key key;
        u32 size = 0, code = FREE;
    };
    int bits = 10;
    std::vector<Slot> slots = std::vector<Slot>(size_t{1} << bits);

    template <class Word>
    static u64 load(std::string_view text, size_t at) {
        Word word;
        std::memcpy(&word, text.data() + at, sizeof word);
        return word;
    }

    // The text's slot, or the free one in which it belongs.
    Slot& slot_for(Key key, std::string_view text) {
        const size_t size = text.size();
        u64 hash = key.head * 0x9E3779B97F4A7C15 + size;
        for (size_t at = 8; at + 8 < size; at += 8) hash = scramble(hash ^ load<u64>(text, at));
        for (u64 at = scramble(hash ^ key.tail) >> (64 - bits);;
             at = (at + 1) & (slots.size() - 1)) {
            Slot& slot = slots[at];
            if (slot.code == FREE) return slot;
            const bool looks_alike =
                slot.key.head == key.head && slot.key.tail == key.tail && slot.size == size;
            if (looks_alike && (size <= 16 || texts[slot.code] == text)) return slot;
        }
    }

    u32 add(Slot& slot, Key key, std::string_view text) {
        const u32 code = u32(texts.size());
        slot = {key, u32(text.size()), code};
        texts.push_back(text);
        // A small table stays sparse, as each collision costs a mispredicted branch.
        if (texts.size() * (bits < 14 ? 16 : 2) > slots.size()) grow();
        return code;
    }

    void grow() {
        bits += 2;
        for (const Slot& old : std::exchange(slots, std::vector<Slot>(size_t{1} << bits)))
            if (old.code != FREE) slot_for(old.key, texts[old.code]) = old;
    }
};

class TextColumn {
public:
    // Each thread has codes of its own, so a text may have several. Code 0 is null.
    struct Factors {
        Array<u32> codes;
        std::vector<std::optional<std::string_view>> texts;
    };

    explicit TextColumn(ArrowArrayStream* stream) {
        ArrowSchema schema;
        if (stream->get_schema(stream, &schema)) return;
        const std::string_view format = schema.format;
        layout = format == "u" ? NARROW : format == "U" ? WIDE : format == "vu" ? VIEWS : OTHER;
        schema.release(&schema);
        while (layout != OTHER) {
            ArrowArray chunk;
            if (stream->get_next(stream, &chunk)) layout = OTHER;
            if (layout == OTHER || !chunk.release) break;
            chunks.push_back(chunk);
            starts.push_back(starts.back() + chunk.length);
        }
    }
    TextColumn(const TextColumn&) = delete;
    ~TextColumn() {
        for (auto& chunk : chunks) chunk.release(&chunk);
    }

    // Gives up if the column is not text, or has too many distinct values.
    std::optional<Factors> factorize(Job& job) const {
        if (layout == OTHER) return std::nullopt;
        Factors found{Array<u32>(starts.back()), {}};
        std::vector<TextTable> tables(job.threads);
        std::atomic<bool> fits{true};
        job.in_blocks(starts.back(), 8192, [&](int part, i64 begin, i64 end) {
            size_t at = std::upper_bound(starts.begin(), starts.end(), begin) - starts.begin() - 1;
            for (; begin < end; ++at) {
                const ArrowArray& chunk = chunks[at];
                const auto* valid =
                    static_cast<const std::uint8_t*>(chunk.null_count ? chunk.buffers[0] : nullptr);
                const i64 stop = std::min(end, starts[at + 1]);
                const i64 shift = chunk.offset - starts[at];
                for (; begin < stop; ++begin) {
                    const i64 i = begin + shift;
                    if (valid && !(valid[i / 8] >> i % 8 & 1)) {
                        found.codes[begin] = 0;
                        continue;
                    }
                    const u32 code = tables[part].code_of(text_at(chunk, i));
                    if (code >= MOST_TEXTS) {
                        fits = false;
                        return false;
                    }
                    found.codes[begin] = 1 + part + code * job.threads;
                }
            }
            return bool(fits);
        });
        if (!fits) return std::nullopt;
        size_t most = 0;
        for (const auto& table : tables) most = std::max(most, table.texts.size());
        found.texts.resize(1 + most * job.threads);
        for (int part = 0; part < job.threads; ++part)
            for (size_t code = 0; code < tables[part].texts.size(); ++code)
                found.texts[1 + part + code * job.threads] = tables[part].texts[code];
        return found;
    }

private:
    // Each becomes a Python string for each thread. Past this, the library's own encoding is
    // quicker.
    static constexpr u32 MOST_TEXTS = 1 << 13;
    enum { OTHER, NARROW, WIDE, VIEWS } layout = OTHER;
    std::deque<ArrowArray> chunks;
    std::vector<i64> starts{0};

    std::string_view text_at(const ArrowArray& chunk, i64 i) const {
        auto bytes = [&](i64 buffer) { return static_cast<const char*>(chunk.buffers[buffer]); };
        auto number = [&](auto value, i64 at) {
            std::memcpy(&value, bytes(1) + at * sizeof value, sizeof value);
            return value;
        };
        auto between = [&](auto type) {
            return std::string_view(bytes(2) + number(type, i),
                                    number(type, i + 1) - number(type, i));
        };
        if (layout != VIEWS) return layout == NARROW ? between(u32{}) : between(u64{});
        const u32 size = number(u32{}, 4 * i);
        return {size <= 12 ? bytes(1) + 16 * i + 4
                           : bytes(2 + number(u32{}, 4 * i + 2)) + number(u32{}, 4 * i + 3),
                size};
    }
};
