// Sparse triangular factors of some rows of a relaxation against some of its columns.
//
// Columns are eliminated one at a time, left-looking (Gilbert and Peierls, 1988). Singletons go
// first, since they make no fill, and they are nearly all of a network or a chain of implications.
#pragma once

#include <span>
#include <vector>

#include "lp/relaxation.hpp"

namespace pymobb {

class SparseLu {
public:
    /// Leaves out whatever rows and columns it must, to be square and regular.
    SparseLu(const Relaxation& relaxation, std::span<const int> rows, std::span<const int> columns);

    [[nodiscard]] int size() const { return length(diagonal_); }
    [[nodiscard]] int nonzeros() const { return size() + lower_.nonzeros() + upper_.nonzeros(); }

    /// For each pivot, its place among the given rows, and among the given columns.
    [[nodiscard]] std::span<const int> rows() const { return rows_; }
    [[nodiscard]] std::span<const int> columns() const { return columns_; }

    /// In place, on vectors in the order of the pivots.
    void solve(double* vector) const;
    void solve_transposed(double* vector) const;

    [[nodiscard]] std::size_t bytes() const;

private:
    class Elimination;

    std::vector<int> rows_;
    std::vector<int> columns_;
    std::vector<double> diagonal_;  ///< Inverted.
    Sparse<double> lower_;          ///< By column, as is the next.
    Sparse<double> upper_;
    Sparse<double> lower_by_row_;
    Sparse<double> upper_by_row_;
};

}  // namespace pymobb
