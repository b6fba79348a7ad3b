#include "heuristics/neighbourhood.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "context/context.hpp"

namespace pymobb {

void narrow_to_neighbourhood(Domain& domain, std::span<const double> x,
                             const Certificate& certificate,
                             std::span<const std::vector<Int>> guides, int spare,
                             std::minstd_rand& random) {
    const Model& model = domain.model();
    std::vector<Interval> hulls(model.n());
    std::vector<std::tuple<double, unsigned, int>> narrowed;
    for (int j = 0; j < model.n(); ++j) {
        Interval& hull = hulls[j] = {0, model.range[j]};
        if (model.is_continuous(j)) continue;
        const double value = x[j] > 0 ? std::min(x[j], static_cast<double>(model.range[j])) : 0;
        hull = {static_cast<Int>(value + kIntegrality),
                static_cast<Int>(std::ceil(value - kIntegrality))};
        for (const std::vector<Int>& guide : guides) {
            const Int own = std::clamp(guide[model.origin[j]] - model.base[model.origin[j]], Int{0},
                                       model.range[j]);
            hull = {std::min(hull.lower, own), std::max(hull.upper, own)};
        }
        if (hull != Interval{0, model.range[j]}) {
            narrowed.emplace_back(std::max(std::abs(certificate.reduced_cost(j)) *
                                               static_cast<double>(model.grain(j)),
                                           kCostless),
                                  random(), j);
        }
    }
    spare = std::min(spare, length(narrowed));
    std::ranges::nth_element(narrowed, narrowed.begin() + spare);
    for (const auto& [cost, lot, j] : std::span(narrowed).first(spare)) {
        hulls[j] = {hulls[j].lower - model.grain(j), hulls[j].upper + model.grain(j)};
    }
    for (int j = 0; j < model.n(); ++j) domain.restrict(j, hulls[j].lower, hulls[j].upper);
}

}  // namespace pymobb
