// An integer program: minimise p objectives over lower <= Ax <= upper and 0 <= x <= range. A mixed
// one has continuous columns too (continuous.hpp).
//
// Objectives and constraints share one matrix, the objectives first: a zone makes each objective a
// constraint, so propagation, the LP and enumeration treat them alike. All row sides are finite. A
// side that the user left open is the activity that the bounds allow.
//
// The same type holds the user's model and the smaller ones that subtrees work on (reduction.hpp).
// `origin` and `base` lead back from those to the user's variables.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <span>
#include <vector>

#include "model/continuous.hpp"
#include "model/sparse.hpp"
#include "model/types.hpp"

namespace pymobb {

inline Int value_of(std::span<const Term> terms, std::span<const Int> x) {
    Int sum = 0;
    for (const auto [j, a] : terms) sum += a * x[j];
    return sum;
}

/// A variable with more values than this is wide. Whatever asks how much one step of it does takes
/// a step of one grain, so that the search does not depend on the variable's unit.
inline constexpr Int kNarrowValues = 1024;

/// The least power of two in which a range counts as narrow.
inline Int grain_of(Int range) {
    return Int{1} << std::bit_width(static_cast<std::uint64_t>(range / kNarrowValues));
}

/// A row that is not part of a model yet.
struct Constraint {
    std::vector<Term> terms;
    Interval sides;

    [[nodiscard]] bool is_met_by(std::span<const Int> x) const {
        const Int value = value_of(terms, x);
        return sides.lower <= value && value <= sides.upper;
    }
};

struct Model {
    /// What is known of a row before any variable is fixed.
    struct Row {
        Interval sides;
        Interval activity;
        Int swing;      ///< The most that one variable can change the activity.
        Int largest;    ///< The largest absolute coefficient.
        Int stride;     ///< The most that one grain of a variable adds or takes, and at least 1.
        bool is_cut;    ///< Whether the other rows imply it for integers, so that only the LP needs
                        ///< it.
        bool is_mixed;  ///< Whether it holds a continuous column.

        /// Whether a side says more than the bounds do.
        [[nodiscard]] bool has_lower() const { return sides.lower > activity.lower; }
        [[nodiscard]] bool has_upper() const { return sides.upper < activity.upper; }

        /// How far the activity can move from its best for the upper side, or for the lower if
        /// `sign` is negative.
        [[nodiscard]] Int room(Int sign) const {
            return sign > 0 ? sides.upper - activity.lower : activity.upper - sides.lower;
        }
    };

    int p = 0;
    Sparse<Int> by_row;
    Sparse<Int> by_column;
    std::vector<Row> rows;
    std::vector<Int> range;
    Kinds kinds;
    std::vector<int> links;   ///< By column: the constraints in which it has just one partner.
    std::vector<Int> offset;  ///< The objective values at x = 0.
    std::vector<int> origin;  ///< The user's variable behind each column.
    std::vector<Int> base;    ///< The user's solution at x = 0.

    [[nodiscard]] int n() const { return length(range); }
    [[nodiscard]] int row_count() const { return length(rows); }

    [[nodiscard]] bool is_mixed() const { return kinds.is_mixed(); }
    [[nodiscard]] bool is_continuous(int j) const { return kinds.is_continuous(j); }

    [[nodiscard]] Int grain(int j) const {
        return is_continuous(j) ? kinds.grains()[j] : grain_of(range[j]);
    }

    /// The values that objective k can take within the bounds.
    [[nodiscard]] Interval objective_span(int k) const {
        return {offset[k] + rows[k].activity.lower, offset[k] + rows[k].activity.upper};
    }

    /// The greatest value that each objective can take within the bounds.
    [[nodiscard]] std::vector<Int> worst_point() const;

    /// The common divisor of objective k's coefficients: its values lie this far apart.
    [[nodiscard]] Int objective_step(int k) const;

    /// By column, the sum of the costs of a grain, each as a share of its objective's stride.
    [[nodiscard]] std::vector<double> mean_costs() const;

    [[nodiscard]] std::vector<Int> point_of(std::span<const Int> x) const;

    /// The column that stands for one of the user's variables, unless that is fixed.
    [[nodiscard]] std::optional<int> column_of(int variable) const;

    /// The same columns, to be given rows anew, the objectives first.
    [[nodiscard]] Model without_rows() const;

    /// Completes the open line of `by_row` as a row with the given sides.
    void close_row(Interval sides, bool is_cut = false);

    void add_row(std::span<const Term> terms, Interval sides, bool is_cut = false);

    /// Builds the view by columns, once all rows are closed.
    void close();

    /// Fills `activity` with the p objective values of x, then its other row activities. Says
    /// whether x is feasible. In a mixed model the values are rounded up.
    bool evaluate(std::span<const Int> x, std::vector<Int>& activity) const;

    /// Writes x in the variables of the root, whose kinds a solution needs.
    template <class Value>
    void lift(std::span<const Value> x, std::vector<Value>& lifted, const Kinds& root = {}) const {
        lifted.assign(base.begin(), base.end());
        for (int j = 0; j < length(root.grains()); ++j) lifted[j] *= root.unit(j);
        for (int j = 0; j < n(); ++j) lifted[origin[j]] += x[j];
    }

    [[nodiscard]] std::size_t bytes() const;
};

/// Builds the user's model. The first p lines of `matrix` are the objectives, and `sides` belongs
/// to the rest. Throws std::invalid_argument where the data is malformed or could overflow.
Model make_model(int p, const Sparse<Int>& matrix, std::span<const Interval> sides,
                 std::vector<Int> range, Kinds kinds = {});

}  // namespace pymobb
