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

/// Calls visit(row, sign, coefficient) for each side that moving the column can break.
template <class Visit>
void for_each_hold(Draft& draft, int j, int direction, Visit visit) {
    for (const int i : draft.rows_of(j)) {
        const Int a = draft.coefficient(i, j);
        const int sign = a * direction > 0 ? 1 : -1;
        if (side_of(draft, i, sign)) visit(i, sign, a);
    }
}

Int constant_of(const Constraint& row, int sign) {
    return sign > 0 ? row.sides.upper : -row.sides.lower;
}

std::vector<Hold> holds_of(Draft& draft, int j, int direction) {
    std::vector<Hold> holds;
    for_each_hold(draft, j, direction, [&](int i, int sign, Int a) {
        Hold& hold = holds.emplace_back(Hold{constant_of(draft.row(i), sign), sign * a, {}});
        for (const auto [y, b] : draft.row(i).terms) {
            if (y != j) hold.others.push_back({y, sign * b});
        }
        draft.spend(draft.row(i).terms.size());
    });
    std::sort(holds.begin(), holds.end());
    holds.erase(std::unique(holds.begin(), holds.end()), holds.end());
    return holds;
}

int merge_in_direction(Draft& draft, int direction) {
    // Odd in the coefficients, so that one key serves both sides of a row.
    const auto key_of = [](int j, Int a) { return scatter(j) * static_cast<std::uint64_t>(a); };
    std::vector<std::uint64_t> row_keys(draft.row_count());
    for (int i = 0; i < draft.row_count(); ++i) {
        for (const auto [j, a] : draft.row(i).terms) row_keys[i] += key_of(j, a);
    }
    std::vector<std::pair<std::uint64_t, int>> keyed;
    for (int j = 0; j < draft.n() && draft.spend(draft.p()); ++j) {
        if (draft.range(j) == 0 || !draft.is_content_with(j, direction)) continue;
        std::uint64_t key = scatter(draft.range(j));
        for_each_hold(draft, j, direction, [&](int i, int sign, Int a) {
            key += scatter(scatter(constant_of(draft.row(i), sign), sign * a),
                           (row_keys[i] - key_of(j, a)) * sign);
        });
        keyed.emplace_back(key, j);
    }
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
