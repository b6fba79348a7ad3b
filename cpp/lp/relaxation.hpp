// The linear relaxation of a model, in floating point, with each column counted in grains and each
// row scaled to a largest coefficient of 1.
//
// One more column, t, has coefficient -1 in each objective row. Minimising t under upper sides u on
// those rows is Benson's subproblem  min t : Cx <= u + t w,  with w_k the stride of
// objective k. All sides and bounds are finite, so any basis can be made dual feasible.
#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"
#include "model/sparse.hpp"

namespace pymobb {

/// How much the LP value rises at least when a variable is rounded down or up.
struct Penalties {
    double down;
    double up;
};

class Relaxation {
public:
    explicit Relaxation(Model reduced);

    [[nodiscard]] int t() const { return model.n(); }

    /// The upper side of objective row k that stands for `objective <= value`, which may be
    /// infinite.
    [[nodiscard]] double objective_side(int k, double value) const;

    /// Turns weights of the objectives into weights of their scaled rows, the largest being 1.
    void scale_weights(std::span<const double> weights, std::span<double> scaled) const;

    /// A value of column j, in grains.
    [[nodiscard]] double in_grains(int j, Int value) const {
        return is_wide() ? static_cast<double>(value) / grains[j] : static_cast<double>(value);
    }

    /// Whether some column has a grain above 1.
    [[nodiscard]] bool is_wide() const { return !grains.empty(); }

    /// For a column at a value in grains, given what a whole grain costs either way.
    [[nodiscard]] Penalties penalties(int j, double value, Penalties rates) const;

    /// Row i over all columns, or null if it is sparse.
    [[nodiscard]] const double* dense_row(int i) const {
        return dense_start_[i] < 0 ? nullptr : &dense_[dense_start_[i]];
    }

    /// out = the sum of factors[s] times row rows[s], over `padded` columns.
    void combine(std::span<const int> rows, const double* factors, double* out) const;

    [[nodiscard]] std::size_t bytes() const;

    Model model;
    int padded;        ///< The number of columns, t included, rounded up to whole vectors.
    double t_limit{};  ///< t lies in [-t_limit, t_limit], which never binds at an optimum.
    double tolerance;  ///< By which a solution may break a scaled row or a bound.
    Sparse<double> by_row;
    Sparse<double> by_column;
    std::vector<double> grains;  ///< By column, t included. Empty if all are 1.
    std::vector<double> scale;
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<double> magnitude;  ///< For each row, at least the sum of |a_j| * range_j.

    /// Tiny costs that break ties, mostly towards solutions that are good in all objectives.
    std::vector<double> perturbation;

private:
    std::vector<int> dense_start_;  ///< For each row, its place in dense_, or -1.
    std::vector<double> dense_;
};

}  // namespace pymobb
