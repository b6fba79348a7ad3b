// Restates each row that chooses exactly one of several flags as a plain sum of columns, by turning
// columns into their complements. No solution goes. Enumeration knows a choice only in that form.
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {

int straighten_choices(Draft& draft) {
    int count = 0;
    std::vector<bool> is_settled(draft.n());
    for (int i = 0; i < draft.row_count() && draft.spend(1); ++i) {
        const auto& [terms, sides] = draft.row(i);
        if (sides.lower != sides.upper || terms.size() < 3 || !counts_flags(draft, i)) continue;
        const auto [least, most] = draft.activity(i);
        const int sign = sides.upper - least == 1 ? 1 : most - sides.lower == 1 ? -1 : 0;
        const auto must_stay = [&](Term term) {
            return term.value != sign && is_settled[term.index];
        };
        if (sign == 0 || std::ranges::any_of(terms, must_stay)) continue;
        for (const auto [j, a] : terms) {
            is_settled[j] = true;
            if (a == sign) continue;
            draft.reverse(j);
            ++count;
        }
        if (sign > 0) continue;
        Constraint& row = draft.edit(i);
        for (Term& term : row.terms) term.value = 1;
        row.sides = {1, 1};
        ++count;
    }
    return count;
}

}  // namespace pymobb
