// A bound that is proven from the rows, whatever the LP did.
//
// Take any weights lambda >= 0 for the objectives and any multipliers y for the constraints, and
// let d = lambda C - y A. For each feasible x in the domain, by rearranging alone,
//
//     lambda.z(x) = level + sum_j |d_j| (distance of x_j from its cheaper bound)
//                         + sum_i |y_i| (distance of row i from the side that y_i points to).
//
// All terms after `level` are non-negative. So a zone with corner u and slack lambda.u - level < 0
// holds no solution, and in any other zone those terms add up to at most the slack.
//
// `level` is lowered by a bound on all rounding errors, those of slack() included, so these
// statements hold for the computed numbers. docs/exactness.md derives the bound.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "lp/lp.hpp"
#include "model/domain.hpp"

namespace pymobb {

/// The inequality weights.z >= level, stored as the p weights and then the level.
using Halfspace = std::span<const double>;

/// How far a corner lies inside a halfspace.
template <class Dimension>
double slack(const double* halfspace, const Int* corner, Dimension p) {
    double sum = -halfspace[p];
    for (int k = 0; k < p; ++k) sum += halfspace[k] * static_cast<double>(corner[k]);
    return sum;
}

/// A smaller reduced cost is zero but for rounding. Only heuristics use this.
inline constexpr double kCostless = 1e-9;

class Certificate {
public:
    /// Derives the bound from the multipliers that the LP holds. Unusable ones give 0 >= level,
    /// with a level of at most 0.
    void derive(const Lp& lp, const Relaxation& relaxation, const Domain& domain);

    /// Becomes the certificate that says nothing: 0 >= 0.
    void clear(const Model& model);

    /// Makes the halfspace wrong: to plant a fault, or by as much as the guarantee makes up for.
    void raise(double error) { halfspace_.back() += error; }

    [[nodiscard]] Halfspace halfspace() const { return halfspace_; }

    /// Whether the halfspace reads 0 >= level for a positive level.
    [[nodiscard]] bool proves_infeasibility() const;

    /// d_j: positive if the lower bound is the cheaper one.
    [[nodiscard]] double reduced_cost(int j) const { return reduced_[j]; }

    /// Whether a grain of a variable costs nothing, but for rounding.
    [[nodiscard]] bool is_costless(const Model& model, int j) const {
        return std::abs(reduced_[j]) * static_cast<double>(model.grain(j)) < kCostless;
    }

    /// The multipliers that were used, of scaled rows.
    [[nodiscard]] const Multipliers& multipliers() const { return multipliers_; }

private:
    std::vector<double> halfspace_;
    std::vector<double> reduced_;
    std::vector<double> negated_;
    Multipliers multipliers_;
};

}  // namespace pymobb
