// Splits plain delimited text into columns, and gives up on anything that takes a real parser.
#pragma once

#include <array>
#include <cstring>
#include <optional>
#include <string_view>

#include "texts.hpp"

struct Dialect {
    char separator;
    int width;
    i64 longest_line;
    i64 longest_field;
};

// Texts side by side, each padded with zeros to the longest: NumPy's array of bytes.
struct PaddedTexts {
    Array<std::uint8_t> bytes;
    size_t width = 1;

    template <class Texts>
    explicit PaddedTexts(const Texts& texts) {
        for (auto text : texts) width = std::max(width, text.size());
        bytes.assign(texts.size() * width, 0);
        for (size_t i = 0; i < texts.size(); ++i)
            std::memcpy(&bytes[i * width], texts[i].data(), texts[i].size());
    }
};

// What is kept of one column: a code for each row's text, the texts themselves, both or nothing.
struct SplitColumn {
    bool keeps_codes = false;
    bool keeps_texts = false;
    std::optional<TextTable> table;
    Array<u32> codes;
    Array<std::string_view> texts;
};

class FieldSplitter {
public:
    std::vector<SplitColumn> columns;
    // The rows in which every field is empty.
    Array<i64> blank;
    i64 rows = 0;

    explicit FieldSplitter(Dialect dialect) : columns(dialect.width), dialect(dialect) {
        for (unsigned char stop : {dialect.separator, '"', '\r', '\n'}) ends_field[stop] = true;
    }

    void keep_codes(int column) {
        columns[column].keeps_codes = true;
        columns[column].table.emplace();
    }

    void keep_texts(int column) { columns[column].keeps_texts = true; }

    // The text ends with a line break, which stops every scan. False if a line is not plain.
    bool split(std::string_view text) {
        // A field takes a byte at least. Room that is never touched costs less than counting lines.
        const size_t most_rows = text.size() / dialect.width + 1;
        for (SplitColumn& column : columns) {
            column.codes.resize(column.keeps_codes ? most_rows : 0);
            column.texts.resize(column.keeps_texts ? most_rows : 0);
        }
        for (const char* at = text.data(); at < text.data() + text.size();) {
            const char* next = after_line(at);
            if (!next || next - at > dialect.longest_line) return false;
            at = next;
        }
        for (SplitColumn& column : columns) {
            column.codes.resize(column.keeps_codes ? rows : 0);
            column.texts.resize(column.keeps_texts ? rows : 0);
        }
        return true;
    }

private:
    const Dialect dialect;
    std::array<bool, 256> ends_field{};

    // Takes in one line. Returns where the next starts, or null.
    const char* after_line(const char* at) {
        // Only in a lone column is an empty line a row.
        const char* line_break = at + (*at == '\r');
        if (*line_break == '\n' && dialect.width > 1) return line_break + 1;

        size_t filled = 0;
        SplitColumn* column = columns.data();
        for (int left = dialect.width; left; --left, ++column) {
            const char* start = at;
            while (!ends_field[static_cast<unsigned char>(*at)]) ++at;
            std::string_view field(start, at - start);
            if (*at == '"') {
                if (at != start || !(at = after_quoted(start + 1, *column))) return nullptr;
                field = {start + 1, size_t(at - start - 2)};
            } else if (field.empty() && dialect.separator == ' ') {
                return nullptr;  // a run of spaces is one separator
            }
            if (left == 1 && *at == '\r') ++at;
            if (*at++ != (left == 1 ? '\n' : dialect.separator)) return nullptr;

            trim(field);
            filled |= field.size();
            if (!keep(field, *column)) return nullptr;
        }
        if (!filled) blank.push_back(rows);
        ++rows;
        return at;
    }

    // Where a quoted field ends. A doubled quote is passed over only where nothing is kept.
    static const char* after_quoted(const char* at, const SplitColumn& column) {
        for (;; at += 2) {
            while (*at != '"' && *at != '\n' && *at != '\r') ++at;
            if (*at != '"') return nullptr;
            if (at[1] != '"') return at + 1;
            if (column.keeps_codes || column.keeps_texts) return nullptr;
        }
    }

    static void trim(std::string_view& field) {
        auto is_space = [](char c) { return c == ' ' || c == '\t'; };
        while (!field.empty() && is_space(field.front())) field.remove_prefix(1);
        while (!field.empty() && is_space(field.back())) field.remove_suffix(1);
    }

    bool keep(std::string_view field, SplitColumn& column) const {
        if (!column.keeps_codes && !column.keeps_texts) return true;
        if (column.keeps_codes) column.codes[rows] = column.table->code_of(field);
        if (column.keeps_texts) column.texts[rows] = field;
        return i64(field.size()) <= dialect.longest_field;
    }
};
