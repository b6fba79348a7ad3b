// Puts interchangeable bins, machines or people in order (Crawford, Ginsberg, Luks and Roy, 1996).
//
// Symmetries map a solution to others with the same point. Fix one order of the columns. Of those
// solutions, the lexicographically greatest is at least its own image under each symmetry, and so
// is any first part of it. One row for each symmetry says that, and that solution stays. Continuous
// columns come last in the order, and are never compared.
#include <map>
#include <tuple>

#include "presolve/automorphisms.hpp"
#include "presolve/rules.hpp"

namespace pymobb {
namespace {

/// A row compares as many columns as keep its coefficients under this.
constexpr Int kMostWeight = Int{1} << 20;

/// Lower comes first. The columns that weigh most in their rows lead, as a bin's switch and then
/// its largest items. Among equals, the order is that in which the symmetries pass over them.
using Rank = std::tuple<Int, int, int, int, int>;

std::vector<Rank> ranks_of(Draft& draft, std::span<const Automorphism> symmetries) {
    constexpr Int kWhole = 1024;
    std::vector<Int> swings(draft.row_count());
    for (int i = 0; i < draft.row_count(); ++i) {
        for (const auto [j, a] : draft.row(i).terms)
            swings[i] = std::max(swings[i], std::abs(a) * draft.range(j));
    }
    std::vector<Rank> ranks(draft.n(), {1, 0, 0, 0, 0});
    for (int s = 0; s < length(symmetries); ++s) {
        for (const auto [j, image] : symmetries[s]) {
            auto& [weight, family, first, last, column] = ranks[j];
            last = s;
            if (weight <= 0) continue;
            weight = 0;
            for (const int i : draft.rows_of(j)) {
                const Wide swing = std::abs(draft.coefficient(i, j)) * draft.range(j);
                weight -= static_cast<Int>(kWhole * swing / swings[i]);
            }
            family = std::get<0>(ranks[image]) <= 0 ? std::get<1>(ranks[image]) : j;
            first = s;
            column = j;
        }
    }
    return ranks;
}

Constraint leading_row(const Draft& draft, Automorphism moves, std::span<const Rank> ranks) {
    std::erase_if(moves, [&](Move move) { return draft.is_continuous(move.from); });
    std::ranges::sort(moves, {}, [&](Move move) { return ranks[move.from]; });
    std::vector<Move> compared;
    Int weight = 1;
    for (const Move move : moves) {
        // The way back of a swap says nothing: the two are equal by then.
        const auto is_reverse = [=](Move other) {
            return other.from == move.to && other.to == move.from;
        };
        if (std::ranges::any_of(compared, is_reverse)) continue;
        const Int values = compared.empty() ? 1 : draft.range(move.from) + 1;
        if (values > kMostWeight / weight) break;
        weight *= values;
        compared.push_back(move);
    }
    std::map<int, Int> sums;
    for (int t = 0; t < length(compared); ++t) {
        if (t > 0) weight /= draft.range(compared[t].from) + 1;
        sums[compared[t].from] += weight;
        sums[compared[t].to] -= weight;
    }
    Constraint row{{}, {0, kUnbounded}};
    for (const auto& [j, a] : sums) {
        if (a != 0) row.terms.push_back({j, a});
    }
    return row;
}

}  // namespace

int order_symmetries(Draft& draft) {
    const std::vector<Automorphism> symmetries = find_automorphisms(draft);
    if (symmetries.empty()) return 0;
    const std::vector<Rank> ranks = ranks_of(draft, symmetries);
    const auto is_narrow = [&](Term term) {
        return draft.range(term.index) <= kMaxActivity / kMostWeight / 8;
    };
    int count = 0;
    for (const Automorphism& symmetry : symmetries) {
        Constraint row = leading_row(draft, symmetry, ranks);
        if (row.terms.empty() || !std::ranges::all_of(row.terms, is_narrow)) continue;
        draft.add_row(std::move(row));
        ++count;
    }
    return count;
}

}  // namespace pymobb
