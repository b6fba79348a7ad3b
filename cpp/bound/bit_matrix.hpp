// A matrix of bits that can grow both ways. Each row is a set of column numbers.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

class BitMatrix {
public:
    using Word = std::uint64_t;
    static constexpr unsigned kWordBits = 64;

    /// The bit of a column within its word.
    static Word bit(unsigned column) { return Word{1} << (column % kWordBits); }

    /// Calls visit(column) for each member of a set, in order.
    template <class Visit>
    static void for_each(std::span<const Word> set, Visit visit) {
        for (unsigned w = 0; w < set.size(); ++w) {
            for (Word bits = set[w]; bits != 0; bits &= bits - 1) {
                visit(static_cast<int>(w * kWordBits) + std::countr_zero(bits));
            }
        }
    }

    /// Makes room for at least so many rows and columns. New bits are 0.
    void grow(std::size_t rows, std::size_t columns) {
        if (columns > words_ * kWordBits) widen(columns / kWordBits + 1 + words_ / 4);
        if (rows * words_ > bits_.size()) bits_.resize(rows * words_);
    }

    [[nodiscard]] int words() const { return static_cast<int>(words_); }
    std::span<const Word> operator[](int row) const { return record(bits_, row, words_); }
    std::span<Word> operator[](int row) { return record(bits_, row, words_); }

    [[nodiscard]] bool test(int row, unsigned column) const {
        return ((*this)[row][column / kWordBits] & bit(column)) != 0;
    }
    void set(int row, unsigned column) { (*this)[row][column / kWordBits] |= bit(column); }
    void reset(int row, unsigned column) { (*this)[row][column / kWordBits] &= ~bit(column); }

    [[nodiscard]] std::size_t bytes() const { return heap_bytes(bits_); }

private:
    void widen(std::size_t words) {
        const std::size_t rows = bits_.size() / words_;
        std::vector<Word> wider(rows * words);
        for (std::size_t row = 0; row < rows; ++row) {
            std::ranges::copy(record(bits_, row, words_), record(wider, row, words).begin());
        }
        bits_.swap(wider);
        words_ = words;
    }

    std::size_t words_ = 1;
    std::vector<Word> bits_;
};

}  // namespace pymobb
