// The linear relaxation of a model, in floating point, with each row scaled to a largest
// coefficient of 1.
//
// One more column, t, has coefficient -1 in each objective row. Minimising t under upper sides u on
// those rows is Benson's subproblem  min t : Cx <= u + t w,  with w_k the largest coefficient of
// objective k. All sides and bounds are finite, so any basis can be made dual feasible.
#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"
#include "model/sparse.hpp"

namespace pymobb {

class Relaxation {
public:
    explicit Relaxation(Model reduced);

    [[nodiscard]] int t() const { return model.n(); }

    /// The upper side of objective row k that stands for `objective <= value`, which may be
    /// infinite.
    [[nodiscard]] double objective_side(int k, double value) const;

    /// Turns weights of the objectives into weights of their scaled rows, the largest being 1.
    void scale_weights(std::span<const double> weights, std::span<double> scaled) const;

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
    Sparse<double> by_row;
    Sparse<double> by_column;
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
