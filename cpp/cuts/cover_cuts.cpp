#include "cuts/cover_cuts.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <utility>

namespace pymobb {
namespace {

constexpr double kLeastCoverViolation = 1e-3;

/// An objective row over literals: x where the coefficient is positive, and 1 - x where it is not.
struct Knapsack {
    std::vector<int> columns;
    std::vector<bool> is_complemented;
    std::vector<Int> weights;
    Int capacity;
};

Knapsack knapsack_of(const Context& context, const Node& node, int k) {
    Knapsack knapsack{{}, {}, {}, node.box[k] - node.domain.objective_span(k).lower};
    for (const auto [j, a] : node.model().by_row[k]) {
        if (!node.domain.is_free(j) || !context.is_binary(node.model(), j)) continue;
        knapsack.columns.push_back(j);
        knapsack.is_complemented.push_back(a < 0);
        knapsack.weights.push_back(std::abs(a));
    }
    return knapsack;
}

/// A minimal cover within the support of the literals, or none.
std::vector<int> find_cover(const Knapsack& knapsack, std::span<const double> literals) {
    std::vector<int> cover;
    Int excess = -knapsack.capacity;
    for (int i = 0; i < length(literals); ++i) {
        if (!(literals[i] > kIntegrality)) continue;
        cover.push_back(i);
        excess += knapsack.weights[i];
    }
    if (excess <= 0) return {};
    std::ranges::sort(cover, {},
                      [&](int i) { return std::pair(literals[i], knapsack.weights[i]); });
    std::erase_if(cover, [&](int i) {
        const bool is_needless = knapsack.weights[i] < excess;
        if (is_needless) excess -= knapsack.weights[i];
        return is_needless;
    });
    return cover;
}

struct LiftedCover {
    std::vector<Int> coefficients;
    Int side;

    [[nodiscard]] bool cuts_off(std::span<const double> literals) const {
        double activity = 0;
        for (int i = 0; i < length(literals); ++i)
            activity += static_cast<double>(coefficients[i]) * literals[i];
        return activity > static_cast<double>(side) + kLeastCoverViolation;
    }
};

std::vector<LiftedCover> separate(const Knapsack& knapsack, std::span<const double> preimages,
                                  int n, Limits& limits) {
    std::vector<LiftedCover> cuts;
    std::vector<double> literals(knapsack.columns.size());
    for (int v = 0; v < length(preimages) / n && !limits.should_stop(); ++v) {
        for (int i = 0; i < length(literals); ++i) {
            const double value = record(preimages, v, n)[knapsack.columns[i]];
            literals[i] = knapsack.is_complemented[i] ? 1 - value : value;
        }
        const auto is_violated = [&](const LiftedCover& cut) { return cut.cuts_off(literals); };
        if (std::ranges::any_of(cuts, is_violated)) continue;
        const std::vector<int> cover = find_cover(knapsack, literals);
        if (cover.empty()) continue;
        LiftedCover cut{lift_cover(knapsack.weights, knapsack.capacity, cover), length(cover) - 1};
        if (cut.cuts_off(literals)) cuts.push_back(std::move(cut));
    }
    return cuts;
}

Constraint row_of(const Knapsack& knapsack, const LiftedCover& cut) {
    Constraint row{{}, {-kUnbounded, cut.side}};
    for (int i = 0; i < length(cut.coefficients); ++i) {
        const Int a = cut.coefficients[i];
        if (a != 0)
            row.terms.push_back({knapsack.columns[i], knapsack.is_complemented[i] ? -a : a});
        if (knapsack.is_complemented[i]) row.sides.upper -= a;
    }
    return row;
}

}  // namespace

std::vector<Int> lift_cover(std::span<const Int> weights, Int capacity,
                            std::span<const int> cover) {
    std::vector<Int> sorted;
    Int rest = 0;
    for (const int i : cover) rest += sorted.emplace_back(weights[i]);
    std::ranges::sort(sorted, std::greater{});

    // Cap the `capped` largest weights at q = share / capped, so that the cover just fills the
    // knapsack.
    int capped = 0;
    do {
        rest -= sorted[capped++];
    } while (capped < length(sorted) && Wide{sorted[capped]} * capped > capacity - rest);
    const Int share = capacity - rest;

    // sums[r] is the sum of the r + 1 largest capped weights, times `capped`.
    std::vector<Wide> sums;
    sums.reserve(sorted.size());
    for (int r = 0; r < length(sorted); ++r) {
        sums.push_back((r > 0 ? sums.back() : 0) + (r < capped ? share : Wide{sorted[r]} * capped));
    }
    std::vector<Int> coefficients;
    coefficients.reserve(weights.size());
    for (const Int weight : weights) {
        coefficients.push_back(std::lower_bound(sums.begin(), sums.end(), Wide{weight} * capped) -
                               sums.begin());
    }
    for (const int i : cover) {
        if (Wide{weights[i]} * capped <= share) coefficients[i] = 1;
    }
    return coefficients;
}

void add_cover_cuts(Context& context, Node& node, const Evidence& evidence) {
    std::vector<Constraint> rows;
    for (int k = 0; k < length(node.box); ++k) {
        const Knapsack knapsack = knapsack_of(context, node, k);
        if (knapsack.capacity < 0) continue;
        for (const LiftedCover& cut :
             separate(knapsack, evidence.preimages, node.model().n(), context.limits)) {
            rows.push_back(row_of(knapsack, cut));
        }
    }
    context.statistics.cover_cuts += length(rows);
    if (!rows.empty()) node.add_rows(rows);
}

}  // namespace pymobb
