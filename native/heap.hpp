// Copies texts out of an HDF5 file's global heap (the file format specification, version 3, section
// III.E), for a file with addresses and sizes of eight bytes. It gives up on anything unexpected.
#pragma once

#include <cstring>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "runtime.hpp"

class Heap {
public:
    // A reference is a text's size, its collection's address, and its index there.
    static constexpr size_t REFERENCE = 16;

    explicit Heap(std::string_view file) : file(file) {}

    static u32 size_of(const char* reference) { return load<u32>(reference); }

    std::optional<std::string_view> text_of(const char* reference) {
        const u32 size = size_of(reference), index = load<u32>(reference + 12);
        if (!size) return std::string_view(reference, 0);
        const u64 address = load<u64>(reference + 4);
        if (!objects || address != current) enter(address);
        if (index >= objects->size() || (*objects)[index].size() < size) return std::nullopt;
        return (*objects)[index].substr(0, size);
    }

private:
    // That of a collection, and that of an object in it. Each ends in a size.
    static constexpr u64 HEADER = 16;
    // A data set's texts go to a few collections at a time.
    static constexpr size_t MOST_KEPT = 64;
    using Objects = std::vector<std::string_view>;

    const std::string_view file;
    std::unordered_map<u64, Objects> collections;
    u64 current = 0;
    const Objects* objects = nullptr;

    template <class Word>
    static Word load(const char* at) {
        Word word;
        std::memcpy(&word, at, sizeof word);
        return word;
    }

    void enter(u64 address) {
        if (collections.size() >= MOST_KEPT) collections.clear();
        auto [entry, is_new] = collections.try_emplace(address);
        if (is_new) entry->second = objects_at(address);
        current = address;
        objects = &entry->second;
    }

    // By index.
    Objects objects_at(u64 address) const {
        Objects found;
        if (address > file.size() || file.size() - address < HEADER) return found;
        if (file.substr(address, 4) != "GCOL") return found;
        const std::string_view whole = file.substr(address, load<u64>(file.data() + address + 8));
        for (u64 at = HEADER; at + HEADER <= whole.size();) {
            const size_t index = load<std::uint16_t>(whole.data() + at);
            const u64 size = load<u64>(whole.data() + at + 8);
            at += HEADER;
            // Index 0 is the free space, which comes last.
            if (!index || size > whole.size() - at) break;
            if (index >= found.size()) found.resize(2 * index);
            found[index] = whole.substr(at, size);
            at += (size + 7) / 8 * 8;
        }
        return found;
    }
};

// Each text padded with zeros to `width`, which none exceeds.
inline std::optional<Array<std::uint8_t>> texts_in_heap(std::string_view file,
                                                        std::string_view references, size_t width,
                                                        Job& job) {
    const i64 size = references.size() / Heap::REFERENCE;
    Array<std::uint8_t> padded(size * width);
    std::vector<Heap> heaps(job.threads, Heap(file));
    std::atomic<bool> sound{true};
    job.in_blocks(size, 4096, [&](int part, i64 begin, i64 end) {
        std::memset(&padded[begin * width], 0, (end - begin) * width);
        for (i64 i = begin; i < end; ++i) {
            const auto text = heaps[part].text_of(references.data() + i * Heap::REFERENCE);
            if (!text || text->size() > width) {
                sound = false;
                break;
            }
            std::memcpy(&padded[i * width], text->data(), text->size());
        }
        return bool(sound);
    });
    if (!sound) return std::nullopt;
    return padded;
}
