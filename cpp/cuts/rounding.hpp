// Mixed-integer rounding of a sum of rows, in integers.
//
// Each row is an equation with a whole slack, and each variable is measured from its nearer bound.
// Whole multiples of the rows then add up to  sum c_j v_j = b  for whole v_j >= 0. For a divisor d
// that leaves b the remainder r > 0,
//
//     F(c) = floor(c / d) (d - r) + max(0, c mod d - r)
//
// is superadditive and does not decrease, so  sum F(c_j) v_j <= F(b)  (Nemhauser and Wolsey, 1990).
#pragma once

#include <span>
#include <vector>

#include "cuts/separators.hpp"

namespace pymobb {

class RowSum {
public:
    using Number = Int;

    /// Nothing overflows while the rows' spans, each times its multiplier, add up to less than
    /// this, since |F(c)| <= |c|.
    static constexpr double kMostMagnitude = 0x1p57;

    explicit RowSum(Separation& separation)
        : separation_(separation),
          coefficients_(separation.model.n()),
          is_listed_(separation.model.n()),
          cut_(separation.model.n()) {}

    /// No activity, side or coefficient of the row is larger.
    static double span_of(const Model::Row& row) {
        return static_cast<double>(row.activity.upper - row.activity.lower + row.largest + 1);
    }

    /// Says false, and changes nothing, if the numbers would get too large.
    bool add(int row, Int multiplier);

    /// Whether a multiple of a row in which column j has this coefficient would take it out.
    [[nodiscard]] bool can_cancel(int j, Int a) const { return coefficients_[j] % a == 0; }

    /// Adds that multiple, if it can.
    bool cancel(int j, int row, Int a);

    /// Takes out the rows that came after the first `count`.
    void truncate(int count);

    [[nodiscard]] int size() const { return length(rows_); }
    [[nodiscard]] bool has(int row) const;

    /// The columns of all rows since it was last empty. Some may have cancelled.
    [[nodiscard]] std::span<const int> columns() const { return columns_; }
    [[nodiscard]] Int coefficient(int j) const { return coefficients_[j]; }

    /// Rounds by the divisor that promises most. The separation gets the cut, if there is one.
    void round(std::span<const Int> divisors);

private:
    /// A variable or a slack, counted from a bound.
    struct Item {
        Int coefficient;
        double value;
        double grain;
    };

    void list_items();
    [[nodiscard]] double promise(Int divisor) const;
    Constraint cut_by(Int divisor);
    [[nodiscard]] bool is_near_upper(int j) const;

    Separation& separation_;
    std::vector<Term> rows_;  ///< With their multipliers.
    std::vector<int> columns_;
    std::vector<Int> coefficients_;
    std::vector<char> is_listed_;
    double magnitude_ = 0;

    std::vector<Item> items_;  ///< For each of `columns_`, and then each of `rows_`.
    Int side_ = 0;
    std::vector<Int> cut_;
};

}  // namespace pymobb
