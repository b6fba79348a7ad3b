// Drops a row that another implies, as a clause does any longer one that contains it.
//
// If a.x <= b holds, and (c - a).x is at most d - b within the bounds, then c.x <= d holds. No
// solution goes, not even of the relaxation.
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// `spread` holds the side's coefficients by column. Without common columns, the most of (c - a).x
/// exceeds d - b by the side's room and the other's excess. Each common column takes some of that.
bool implies(const Draft& draft, std::span<const Int> spread, Side side, int row, Side other) {
    Int gap = side.room + other.excess;
    for (const auto [j, value] : draft.row(row).terms) {
        const Int c = other.sign * value;
        if ((c > 0) == (spread[j] > 0))
            gap -= std::min(std::abs(c), std::abs(spread[j])) * draft.range(j);
    }
    return gap <= 0;
}

/// A longer row that it implies is all but sure to hold each of its columns.
int rarest_column(Draft& draft, int i) {
    return std::ranges::min(draft.row(i).terms, {},
                            [&](Term term) { return draft.row_estimate(term.index); })
        .index;
}

}  // namespace

int drop_dominated_rows(Draft& draft) {
    int count = 0;
    std::vector<Int> spread(draft.n());
    for (int i = 0; i < draft.row_count() && draft.spend(draft.row(i).terms.size()); ++i) {
        const std::vector<Term>& terms = draft.row(i).terms;
        if (terms.empty()) continue;
        const auto rivals = draft.rows_of(rarest_column(draft, i));
        for (const int sign : {1, -1}) {
            const auto side = side_of(draft, i, sign);
            if (!side) continue;
            for (const auto [j, a] : terms) spread[j] = sign * a;
            for (const int rival : rivals) {
                const std::size_t size = draft.row(rival).terms.size();
                if (rival == i || size < terms.size() || !draft.spend(size)) continue;
                const auto other = only_side(draft, rival);
                if (!other || !implies(draft, spread, *side, rival, *other)) continue;
                draft.remove_row(rival);
                ++count;
            }
        }
        for (const auto [j, a] : terms) spread[j] = 0;
    }
    return count;
}

}  // namespace pymobb
