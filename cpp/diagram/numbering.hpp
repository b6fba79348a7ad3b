// Numbers lists of integers in their order of arrival, equal lists alike.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

class Numbering {
public:
    /// For up to so many lists.
    explicit Numbering(std::size_t most) : table_(std::bit_ceil(2 * most + 1), -1) {}

    int number(std::span<const Int> list) {
        std::size_t place = hash(list) & (table_.size() - 1);
        for (; table_[place] >= 0; place = (place + 1) & (table_.size() - 1)) {
            if (std::ranges::equal((*this)[table_[place]], list)) return table_[place];
        }
        table_[place] = size();
        items_.insert(items_.end(), list.begin(), list.end());
        ends_.push_back(items_.size());
        return table_[place];
    }

    [[nodiscard]] int size() const { return length(ends_) - 1; }

    std::span<const Int> operator[](int number) const {
        return std::span(items_).subspan(ends_[number], ends_[number + 1] - ends_[number]);
    }

    [[nodiscard]] std::size_t bytes() const { return heap_bytes(table_, items_, ends_); }

private:
    static std::uint64_t hash(std::span<const Int> list) {
        constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
        std::uint64_t bits = 0;
        for (const Int item : list) bits = (bits + static_cast<std::uint64_t>(item)) * kGoldenRatio;
        return (bits ^ bits >> 32U) * kGoldenRatio >> 24U;
    }

    std::vector<int> table_;
    std::vector<Int> items_;
    std::vector<std::size_t> ends_{0};
};

}  // namespace pymobb
