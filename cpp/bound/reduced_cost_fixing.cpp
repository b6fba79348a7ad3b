#include "bound/reduced_cost_fixing.hpp"

#include <cmath>

namespace pymobb {
namespace {

/// Covers the rounding of one product or quotient.
constexpr double kSafety = 1 + 1e-14;

}  // namespace

int fix_by_reduced_cost(Domain& domain, const Certificate& certificate, double budget) {
    const int free_before = domain.free_count();
    budget *= kSafety;
    for (int j = 0; j < domain.model().n(); ++j) {
        const double reduced = certificate.reduced_cost(j);
        const Int lower = domain.lower(j);
        const Int upper = domain.upper(j);
        if (std::abs(reduced) * static_cast<double>(upper - lower) <= budget) continue;
        const auto reach = static_cast<Int>(budget / std::abs(reduced));
        if (domain.model().is_continuous(j)) {
            domain.confine(j, reduced > 0 ? lower : upper - reach - 1,
                           reduced > 0 ? lower + reach + 1 : upper);
            continue;
        }
        domain.restrict(j, reduced > 0 ? lower : upper - reach,
                        reduced > 0 ? lower + reach : upper);
    }
    return free_before - domain.free_count();
}

}  // namespace pymobb
