// Mixed-integer rounding of a sum of rows that hold continuous columns, in floating point.
//
// As in rounding.hpp, the rows add up to  sum c_j v_j = b  for v_j >= 0, but slacks and continuous
// columns may take any value. With everything divided by d, and f the fraction of b,
//
//     F(c) = floor(c) + max(0, c - floor(c) - f) / (1 - f)  for a whole v,
//     F(c) = min(0, c) / (1 - f)                            for any other,
//
// gives  sum F(c_j) v_j <= floor(b).  A bound on all rounding errors is added to b, and another to
// the side of the cut, so the cut holds for the computed numbers.
#pragma once

#include <span>
#include <vector>

#include "cuts/separators.hpp"

namespace pymobb {

/// Has the methods of RowSum.
class MixedRowSum {
public:
    using Number = double;

    explicit MixedRowSum(Separation& separation)
        : separation_(separation),
          coefficients_(separation.model.n()),
          is_listed_(separation.model.n()),
          cut_(separation.model.n()) {}

    bool add(int row, double multiplier);
    [[nodiscard]] static bool can_cancel(int /*j*/, Int /*a*/) { return true; }
    bool cancel(int j, int row, Int a);
    void truncate(int count);

    [[nodiscard]] int size() const { return length(rows_); }
    [[nodiscard]] bool has(int row) const;
    [[nodiscard]] std::span<const int> columns() const { return columns_; }
    [[nodiscard]] double coefficient(int j) const { return coefficients_[j]; }

    void round(std::span<const double> divisors);

private:
    struct Item {
        double coefficient;
        double value;
        double grain;
        bool is_whole;
    };

    void list_items();
    [[nodiscard]] double promise(double divisor) const;
    Constraint cut_by(double divisor);
    [[nodiscard]] bool is_near_upper(int j) const;

    Separation& separation_;
    std::vector<Sparse<double>::Entry> rows_;
    std::vector<int> columns_;
    std::vector<double> coefficients_;
    std::vector<char> is_listed_;
    double magnitude_ = 0;  ///< Of all rows since it was last empty,
    int additions_ = 0;     ///< and how often one was added or taken out.

    std::vector<Item> items_;
    double side_ = 0;
    std::vector<double> cut_;
};

}  // namespace pymobb
