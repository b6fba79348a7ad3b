// Merges two columns that the objectives want low and that the same conditions hold up, as two
// features that the same customers need; and likewise for those wanted high.
//
// The rows that hold one are those that hold the other, but for its name. So the lower of the two
// values satisfies both sets of rows, and setting both columns to it makes nothing worse.
#include <tuple>

#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// A side that holds a column, as  weight * column + others <= constant.
struct Hold {
    Int constant;
    Int weight;
    std::vector<Term> others;

    // Spelt out, since a vector has no <=> in libc++ 16.
    bool operator==(const Hold&) const = default;
    bool operator<(const Hold& other) const {
        return std::tie(constant, weight, others) <
               std::tie(other.constant, other.weight, other.others);
    }
};

Int constant_of(const Constraint& row, int sign) {
    return sign > 0 ? row.sides.upper : -row.sides.lower;
}

std::vector<Hold> holds_of(Draft& draft, int j, int direction) {
    std::vector<Hold> holds;
    for (const int i : draft.rows_of(j)) {
        const Int a = draft.coefficient(i, j);
        const int sign = a * direction > 0 ? 1 : -1;
        if (!side_of(draft, i, sign)) continue;
        Hold& hold = holds.emplace_back(Hold{constant_of(draft.row(i), sign), sign * a, {}});
        for (const auto [y, b] : draft.row(i).terms) {
            if (y != j) hold.others.push_back({y, sign * b});
        }
        draft.spend(draft.row(i).terms.size());
    }
    std::sort(holds.begin(), holds.end());
    holds.erase(std::unique(holds.begin(), holds.end()), holds.end());
    return holds;
}

/// By column: a hash of the sides that hold it, without its own name.
std::vector<std::uint64_t> hash_holds(Draft& draft, int direction) {
    // Odd in the coefficients, so that one key serves both sides of a row.
    const auto key_of = [](int j, Int a) { return scatter(j) * static_cast<std::uint64_t>(a); };
    std::vector<std::uint64_t> keys(draft.n());
    for (int i = 0; i < draft.row_count() && draft.spend(draft.row(i).terms.size()); ++i) {
        const Constraint& row = draft.row(i);
        std::uint64_t row_key = 0;
        for (const auto [j, a] : row.terms) row_key += key_of(j, a);
        for (const int sign : {1, -1}) {
            if (!side_of(draft, i, sign)) continue;
            const Int constant = constant_of(row, sign);
            for (const auto [j, a] : row.terms) {
                if (sign * direction * a < 0) continue;
                keys[j] += scatter(scatter(constant, sign * a), (row_key - key_of(j, a)) * sign);
            }
        }
    }
    return keys;
}

int merge_in_direction(Draft& draft, int direction) {
    std::vector<std::pair<std::uint64_t, int>> keyed;
    for (int j = 0; j < draft.n() && draft.spend(draft.p()); ++j) {
        if (draft.range(j) > 0 && !draft.is_continuous(j) && draft.is_content_with(j, direction))
            keyed.emplace_back(scatter(draft.range(j)), j);
    }
    if (keyed.size() < 2) return 0;
    const std::vector<std::uint64_t> keys = hash_holds(draft, direction);
    for (auto& [key, j] : keyed) key += keys[j];
    int count = 0;
    for_each_match(keyed, [&](int first, int other) {
        if (draft.spend() && draft.range(first) == draft.range(other) &&
            holds_of(draft, first, direction) == holds_of(draft, other, direction)) {
            count += static_cast<int>(draft.substitute(other, 0, {{first, 1}}));
        }
    });
    return count;
}

}  // namespace

int merge_twins(Draft& draft) {
    const int count = merge_in_direction(draft, -1);
    return count + merge_in_direction(draft, 1);
}

}  // namespace pymobb
