// One side of a row, read as a budget, and the logic that such a side may express.
//
// A side is  sign * terms <= constant.  Each term has a bound at which it uses none of the `room`,
// and uses its weight for each step away from there. For a 0-1 column that step is a "flag": the
// statement x = 1, or x = 0.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <utility>

#include "presolve/draft.hpp"

namespace pymobb {

/// Flags are numbered as views are (inference/literal.hpp): 2j for x = 1, and 2j + 1 for x = 0.
constexpr int flag_of(int column, Int direction) {
    return 2 * column + static_cast<int>(direction < 0);
}
constexpr int column_of(int flag) { return flag >> 1; }
constexpr int complement(int flag) { return flag ^ 1; }

struct Side {
    int sign;
    Int room;    ///< What the terms may use.
    Int excess;  ///< By how much they can overrun it.

    [[nodiscard]] int flag(Term term) const { return flag_of(term.index, sign * term.value); }
};

/// The upper side of a row for sign 1, or the lower for -1, if it can be broken.
inline std::optional<Side> side_of(Draft& draft, int i, int sign) {
    const auto [lower, upper] = draft.row(i).sides;
    const auto [least, most] = draft.activity(i);
    if (sign > 0)
        return upper < most ? std::optional(Side{1, upper - least, most - upper}) : std::nullopt;
    return lower > least ? std::optional(Side{-1, most - lower, lower - least}) : std::nullopt;
}

/// The side of a row that has just one.
inline std::optional<Side> only_side(Draft& draft, int i) {
    const auto upper = side_of(draft, i, 1);
    const auto lower = side_of(draft, i, -1);
    return upper && lower ? std::nullopt : upper ? upper : lower;
}

/// Whether a row counts flags. Then a side with a room of 1 is a clique, which allows at most one,
/// and a side with an excess of 1 is a clause, which forbids all together.
inline bool counts_flags(const Draft& draft, int i) {
    return std::ranges::all_of(draft.row(i).terms, [&](Term term) {
        return std::abs(term.value) == 1 && draft.range(term.index) == 1;
    });
}

/// The row that allows at most so many of the flags, which must be of different columns.
inline Constraint at_most_of(std::span<const int> flags, Int most) {
    Constraint row{{}, {-kUnbounded, most}};
    row.terms.reserve(flags.size());
    for (const int flag : flags) {
        row.terms.push_back({column_of(flag), (flag & 1) != 0 ? -1 : 1});
        row.sides.upper -= flag & 1;
    }
    return row;
}

/// Scatters the bits of a number (SplitMix64), for sums that stand for sets. A match is only a
/// hint.
constexpr std::uint64_t scatter(std::uint64_t bits) {
    bits += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27U) * 0x94D049BB133111EB;
    return bits ^ bits >> 31U;
}
constexpr std::uint64_t scatter(std::uint64_t first, std::uint64_t second) {
    return scatter(scatter(first) + second);
}

/// Sorts items by their keys, and calls visit(first, other) for each that shares its key with an
/// earlier one.
template <class Visit>
void for_each_match(std::vector<std::pair<std::uint64_t, int>>& keyed, Visit visit) {
    std::ranges::sort(keyed);
    for (std::size_t first = 0, other = 1; other < keyed.size(); ++other) {
        if (keyed[other].first != keyed[first].first) {
            first = other;
        } else {
            visit(keyed[first].second, keyed[other].second);
        }
    }
}

}  // namespace pymobb
