// Replaces a column that an equation defines, such as a copy, a total or a slack, by its
// definition. With a coefficient of 1 or -1 that is a whole number, and the column's bounds stay as
// a row. No solution goes.
#include <tuple>

#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// Whether the other terms of a row that equals `value` keep the column within its bounds.
bool is_implied(Draft& draft, int i, int j, Int value) {
    const auto [least, most] = draft.activity(i);
    return value - least <= draft.range(j) && most - value <= draft.range(j);
}

bool is_worth_it(Draft& draft, int i, int j, Int value) {
    const int others = length(draft.row(i).terms) - 1;
    if (others <= 1) return true;
    const auto rows = static_cast<std::int64_t>(draft.rows_of(j).size());
    if (is_implied(draft, i, j, value)) return (rows - 1) * (others - 1) <= others + 1;
    // A 0-1 column with a cost is a choice like the others in its row, and no mere slack.
    return rows == 1 && (draft.range(j) > 1 || draft.is_free_of_cost(j));
}

}  // namespace

bool solve_for(Draft& draft, int i, int j, Int value) {
    if (draft.kinds().is_mixed(draft.row(i).terms) || !is_worth_it(draft, i, j, value))
        return false;
    const Int a = draft.coefficient(i, j);
    std::vector<Term> terms;
    for (const auto [y, b] : draft.row(i).terms) {
        if (y != j) terms.push_back({y, -a * b});
    }
    return draft.substitute(j, a * value, std::move(terms));
}

int substitute_definitions(Draft& draft) {
    int count = 0;
    std::vector<std::tuple<Int, int, int>> candidates;
    for (int i = 0; i < draft.row_count() && draft.spend(1); ++i) {
        const auto [lower, upper] = draft.row(i).sides;
        if (lower != upper) continue;
        // The widest first, as it is the likeliest to be a total; then the one in the fewest rows.
        candidates.clear();
        for (const auto [j, a] : draft.row(i).terms) {
            if (std::abs(a) == 1 && draft.range(j) > 0 && is_worth_it(draft, i, j, lower)) {
                candidates.emplace_back(-draft.range(j), length(draft.rows_of(j)), -j);
            }
        }
        if (candidates.empty()) continue;
        count += static_cast<int>(
            solve_for(draft, i, -std::get<2>(std::ranges::min(candidates)), lower));
    }
    return count;
}

}  // namespace pymobb
