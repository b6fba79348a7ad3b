// Tidies each row that has changed: drops its fixed terms, divides it by their common divisor,
// drops the sides that cannot be broken, and tightens the bounds that it implies. No solution goes.
#include <numeric>

#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// After this many visits to one row, its wide columns are creeping, and are left as they are.
constexpr int kMostVisits = 16;

bool divide(Draft& draft, int i) {
    Int divisor = 0;
    bool has_fixed = false;
    for (const auto [j, a] : draft.row(i).terms) {
        has_fixed |= draft.range(j) == 0;
        if (divisor != 1 && draft.range(j) > 0)
            divisor = draft.is_continuous(j) ? 1 : std::gcd(divisor, a);
    }
    if (divisor == 1 && !has_fixed) return false;
    auto& [terms, sides] = draft.edit(i);
    std::erase_if(terms, [&](Term term) { return draft.range(term.index) == 0; });
    if (divisor <= 1) return true;
    for (Term& term : terms) term.value /= divisor;
    if (sides.lower > -kUnbounded) sides.lower = -floor_quotient(-sides.lower, divisor);
    if (sides.upper < kUnbounded) sides.upper = floor_quotient(sides.upper, divisor);
    return true;
}

bool tidy(Draft& draft, int i, bool is_creeping) {
    bool has_changed = divide(draft, i);
    const auto [lower, upper] = draft.row(i).sides;
    const auto [least, most] = draft.activity(i);
    if (lower > upper || lower > most || upper < least) {
        draft.set_infeasible();
        return true;
    }
    if (lower <= least && upper >= most) {
        draft.remove_row(i);
        return true;
    }
    const Interval needed{lower > least ? lower : -kUnbounded, upper < most ? upper : kUnbounded};
    if (needed != draft.row(i).sides) draft.edit(i).sides = needed;

    // Each bound is in terms of its own column, so it stays true as the others are shifted.
    const Int up = std::min(upper, most) - least;
    const Int down = most - std::max(lower, least);
    for (const auto [j, a] : draft.row(i).terms) {
        const Int weight = std::abs(a);
        const Int range = draft.range(j);
        if (weight * range <= std::min(up, down) || (is_creeping && range > kMostVisits)) continue;
        const Int spare = draft.is_continuous(j) ? weight - 1 : 0;
        const auto reach = [=](Int room) { return (room + spare) / weight; };
        draft.restrict(j, range - reach(a > 0 ? down : up), reach(a > 0 ? up : down));
        has_changed |= draft.range(j) < range;
    }
    return has_changed;
}

}  // namespace

int propagate_rows(Draft& draft) {
    int count = 0;
    std::vector<int> visits(draft.row_count());
    while (draft.spend()) {
        const auto i = draft.next_changed_row();
        if (!i) break;
        draft.spend(draft.row(*i).terms.size());
        if (!draft.is_gone(*i))
            count += static_cast<int>(tidy(draft, *i, ++visits[*i] > kMostVisits));
    }
    return count;
}

}  // namespace pymobb
