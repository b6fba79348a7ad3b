// A literal is a bound on an integer variable, so general integers need no encoding.
//
// Each variable x has two views, x and -x, and every literal reads `view >= bound`. So there is one
// kind of bound, one kind of watch and one kind of row, whichever way the variable is pushed.
#pragma once

#include <cstdint>

namespace pymobb {

using Bound = std::int32_t;

/// The widest range of a variable here.
inline constexpr Bound kMaxBound = 1 << 30;

/// The view x of a variable, or with `negated` the view -x.
constexpr int view_of(int variable, bool negated = false) {
    return 2 * variable + static_cast<int>(negated);
}
constexpr int variable_of(int view) { return view >> 1; }
constexpr bool is_negated(int view) { return (view & 1) != 0; }
constexpr int opposite(int view) { return view ^ 1; }

struct Literal {
    int view;
    Bound bound;

    constexpr Literal operator~() const { return {opposite(view), 1 - bound}; }
    bool operator==(const Literal&) const = default;

    /// The t for which this literal is x >= t or its negation.
    [[nodiscard]] constexpr Bound threshold() const { return is_negated(view) ? 1 - bound : bound; }
};

constexpr Literal no_less(int variable, Bound value) { return {view_of(variable), value}; }
constexpr Literal no_more(int variable, Bound value) { return {view_of(variable, true), -value}; }

}  // namespace pymobb
