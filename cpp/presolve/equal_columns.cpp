// Merges columns that are equal in every objective and row into one integer, their sum. Only that
// sum matters, so each point stays, and the search no longer tries each way to make it up.
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// A column's terms by row, in order.
std::vector<Term> column_terms(Draft& draft, int j) {
    std::vector<Term> terms;
    for (const int i : draft.rows_of(j)) terms.push_back({i, draft.coefficient(i, j)});
    std::ranges::sort(terms);
    return terms;
}

}  // namespace

int merge_equal_columns(Draft& draft) {
    std::vector<std::uint64_t> keys(draft.n());
    for (int i = 0; i < draft.row_count(); ++i) {
        for (const auto [j, a] : draft.row(i).terms) keys[j] += scatter(i, a);
    }
    std::vector<std::pair<std::uint64_t, int>> keyed;
    for (int j = 0; j < draft.n() && draft.spend(draft.p()); ++j) {
        if (draft.range(j) == 0 || draft.is_continuous(j)) continue;
        for (const Int cost : draft.costs(j)) keys[j] = scatter(keys[j], cost);
        keyed.emplace_back(keys[j], j);
    }
    int count = 0;
    for_each_match(keyed, [&](int first, int other) {
        if (draft.spend() && draft.range(first) + draft.range(other) <= kMaxActivity &&
            std::ranges::equal(draft.costs(first), draft.costs(other)) &&
            column_terms(draft, first) == column_terms(draft, other)) {
            draft.merge(first, other);
            ++count;
        }
    });
    return count;
}

}  // namespace pymobb
