// Makes one row of those with the same terms, or the same but for their sign. No solution goes.
// Two opposed inequalities become an equation.
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {

int merge_repeated_rows(Draft& draft) {
    const auto sign_of = [&](int i) { return draft.row(i).terms[0].value > 0 ? 1 : -1; };
    std::vector<std::pair<std::uint64_t, int>> keyed;
    for (int i = 0; i < draft.row_count() && draft.spend(draft.row(i).terms.size()); ++i) {
        if (draft.is_gone(i)) continue;
        std::uint64_t key = 0;
        for (const auto [j, a] : draft.row(i).terms) key += scatter(j, sign_of(i) * a);
        keyed.emplace_back(key, i);
    }
    int count = 0;
    for_each_match(keyed, [&](int first, int other) {
        const int sign = sign_of(first) * sign_of(other);
        const auto is_same = [sign](Term a, Term b) {
            return a.index == b.index && a.value == sign * b.value;
        };
        if (!std::ranges::equal(draft.row(first).terms, draft.row(other).terms, is_same)) return;
        const auto [lower, upper] = draft.row(other).sides;
        Interval& sides = draft.edit(first).sides;
        sides.lower = std::max(sides.lower, sign > 0 ? lower : -upper);
        sides.upper = std::min(sides.upper, sign > 0 ? upper : -lower);
        draft.remove_row(other);
        ++count;
    });
    return count;
}

}  // namespace pymobb
