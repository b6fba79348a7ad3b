// Continuous columns, in a model of integers.
//
// Such a column is scaled to a range of at most kMostAmount and takes any value in it. Its rows are
// scaled until whole coefficients are about as fine as floats. So activities, propagation and
// certificates are the same as for integers, and as exact. Three things differ:
//
// - It is never branched on, and no argument may round its value.
// - Its bounds are rounded outwards, to even numbers. A range of 1 thus always means 0 or 1.
// - In a solution it counts in parts of 1 / kFine, and its rows hold only to a tolerance.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "model/sparse.hpp"
#include "model/types.hpp"

namespace pymobb {

inline constexpr Int kMostAmount = 1024;
inline constexpr Int kFine = Int{1} << 49;

/// The nearest bounds that a continuous column may have, outside the given ones.
inline Interval outwards(Int lower, Int upper) {
    return {lower - (lower & 1), upper + (upper & 1)};
}

/// Which columns are continuous.
class Kinds {
public:
    Kinds() = default;

    /// By column: 0 for an integer, and else its grain, which is about the size of a typical value.
    explicit Kinds(std::vector<Int> grains) : grains_(std::move(grains)) {
        if (std::ranges::all_of(grains_, [](Int grain) { return grain == 0; })) grains_.clear();
    }

    [[nodiscard]] bool is_mixed() const { return !grains_.empty(); }
    [[nodiscard]] bool is_continuous(int j) const { return is_mixed() && grains_[j] > 0; }
    [[nodiscard]] bool is_all_continuous() const {
        return is_mixed() && std::ranges::min(grains_) > 0;
    }
    [[nodiscard]] const std::vector<Int>& grains() const { return grains_; }

    [[nodiscard]] bool is_mixed(std::span<const Term> terms) const {
        return is_mixed() &&
               std::ranges::any_of(terms, [this](Term term) { return grains_[term.index] > 0; });
    }

    /// What stands for a value of 1 in a solution.
    [[nodiscard]] Int unit(int j) const { return is_continuous(j) ? kFine : 1; }

    /// The value of some terms at a solution, times kFine.
    [[nodiscard]] Wide fine_value(std::span<const Term> terms, std::span<const Int> x) const {
        Wide whole = 0;
        Wide parts = 0;
        for (const auto [j, a] : terms) (is_continuous(j) ? parts : whole) += Wide{a} * x[j];
        return whole * kFine + parts;
    }

    /// Those of some columns.
    [[nodiscard]] Kinds of(std::span<const int> columns) const {
        std::vector<Int> grains;
        for (const int j : is_mixed() ? columns : columns.first(0)) grains.push_back(grains_[j]);
        return Kinds(std::move(grains));
    }

private:
    std::vector<Int> grains_;
};

/// A fine value, rounded up to a whole one.
inline Int whole_above(Wide fine) {
    return static_cast<Int>((fine + kFine - 1) >> std::countr_zero<std::uint64_t>(kFine));
}

}  // namespace pymobb
