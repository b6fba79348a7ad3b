// Clips each big M to the most by which its row can be broken. No solution goes: see clip_row.
#include "model/reduction.hpp"
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {

int clip_coefficients(Draft& draft) {
    int count = 0;
    for (int i = 0; i < draft.row_count() && draft.spend(draft.row(i).terms.size()); ++i) {
        const auto side = only_side(draft, i);
        const auto is_oversized = [&](Term term) {
            return std::abs(term.value) > side->excess && !draft.is_continuous(term.index);
        };
        if (!side || std::ranges::none_of(draft.row(i).terms, is_oversized)) continue;
        const Interval activity = draft.activity(i);
        auto& [terms, sides] = draft.edit(i);
        (side->sign > 0 ? sides.lower : sides.upper) = -side->sign * kUnbounded;
        clip_row(terms, draft.ranges(), draft.kinds(), activity, sides);
        ++count;
    }
    return count;
}

}  // namespace pymobb
