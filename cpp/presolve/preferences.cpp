// Moves a column that no objective wants high as far down as its rows allow, and likewise up.
//
// A row "holds" the column if moving it can break the row. Once the column is high enough to
// satisfy each such row alone, more is useless, so it is capped there; with no such row it is
// fixed. If just one row holds it, and does so wherever the others are, that row might as well be
// tight, and it defines the column. Each solution that goes can be moved to one that stays.
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// `direction` is -1 to move down and 1 to move up.
bool move(Draft& draft, int j, int direction) {
    const Int range = draft.range(j);
    Int useful = 0;  // How far from its preferred bound the column may have to be.
    int holders = 0;
    int holder = 0;
    for (const int i : draft.rows_of(j)) {
        const Int a = draft.coefficient(i, j);
        const auto side = side_of(draft, i, a * direction > 0 ? 1 : -1);
        if (!side) continue;
        useful = std::max(useful, (side->excess - 1) / std::abs(a) + 1);
        holder = i;
        if (++holders > 1 && useful >= range) return false;
    }
    if (useful < range) {
        direction < 0 ? draft.restrict(j, 0, useful) : draft.restrict(j, range - useful, range);
        return draft.range(j) < range;
    }
    const Int a = draft.coefficient(holder, j);
    const int sign = a * direction > 0 ? 1 : -1;
    const Interval sides = draft.row(holder).sides;
    return std::abs(a) == 1 && side_of(draft, holder, sign)->room <= range &&
           solve_for(draft, holder, j, sign > 0 ? sides.upper : sides.lower);
}

}  // namespace

int follow_preferences(Draft& draft) {
    int count = 0;
    for (int j = 0; j < draft.n() && draft.spend(draft.p()); ++j) {
        for (const int direction : {-1, 1}) {
            if (draft.range(j) > 0 && draft.is_content_with(j, direction)) {
                count += static_cast<int>(move(draft, j, direction));
            }
        }
    }
    return count;
}

}  // namespace pymobb
