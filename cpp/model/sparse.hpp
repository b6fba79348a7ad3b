// A compressed sparse matrix, by rows or by columns.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

template <class Value>
class Sparse {
public:
    struct Entry {
        int index;
        Value value;

        auto operator<=>(const Entry&) const = default;
    };

    [[nodiscard]] int lines() const { return length(start_) - 1; }
    [[nodiscard]] int nonzeros() const { return length(entries_); }
    [[nodiscard]] std::size_t bytes() const { return heap_bytes(start_, entries_); }

    std::span<const Entry> operator[](int line) const {
        return {entries_.data() + start_[line], entries_.data() + start_[line + 1]};
    }

    void reserve(int lines, int nonzeros) {
        start_.reserve(lines + 1);
        entries_.reserve(nonzeros);
    }

    /// Appends an entry to the open line.
    void add(int index, Value value) {
        Entry& entry = entries_.emplace_back();
        entry.index = index;
        entry.value = value;
    }

    std::span<Entry> open_line() { return std::span(entries_).subspan(start_.back()); }
    void close_line() { start_.push_back(length(entries_)); }

    /// The same matrix stored the other way. `width` is the number of lines that it gets.
    [[nodiscard]] Sparse transposed(int width) const {
        Sparse other;
        other.start_.assign(width + 2, 0);
        for (const Entry& entry : entries_) ++other.start_[entry.index + 2];
        std::partial_sum(other.start_.begin(), other.start_.end(), other.start_.begin());
        other.entries_.resize(entries_.size());
        for (int line = 0; line < lines(); ++line) {
            for (const auto [index, value] : (*this)[line]) {
                other.entries_[other.start_[index + 1]++] = {line, value};
            }
        }
        other.start_.pop_back();
        return other;
    }

private:
    std::vector<int> start_{0};
    std::vector<Entry> entries_;
};

using Term = Sparse<Int>::Entry;

}  // namespace pymobb
