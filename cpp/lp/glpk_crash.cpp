#include "lp/glpk_crash.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace pymobb {
namespace {

constexpr double kLeastPivot = 1e-5;

/// A pivot may be this much smaller than the largest entry of its row, for the sake of sparsity.
constexpr double kPivotThreshold = 0.1;

/// Gaussian elimination, one row at a time, over some columns of a relaxation.
class Elimination {
public:
    Elimination(const Relaxation& relaxation, std::span<const int> columns)
        : relaxation_(relaxation), step_of_(relaxation.t() + 1, kAbsent) {
        for (const int j : columns) step_of_[j] = kUnused;
    }

    /// Returns the column of the row's pivot, or -1 if the earlier rows span the row.
    int add(int row) {
        for (const auto [j, a] : relaxation_.by_row[row]) accumulate(j, a);
        while (!by_step_.empty()) {
            const auto [step, factor] = *by_step_.begin();
            by_step_.erase(by_step_.begin());
            for (const auto [j, a] : reduced_[step]) accumulate(j, -factor * a);
        }
        const int column = choose_pivot();
        if (column >= 0) {
            step_of_[column] = reduced_.lines();
            const double pivot = rest_.extract(column).mapped();
            for (const auto& [j, a] : rest_) {
                if (a != 0) reduced_.add(j, a / pivot);
            }
            reduced_.close_line();
        }
        rest_.clear();
        return column;
    }

private:
    static constexpr int kUnused = -1;
    static constexpr int kAbsent = -2;

    void accumulate(int column, double value) {
        if (step_of_[column] >= 0) by_step_[step_of_[column]] += value;
        if (step_of_[column] == kUnused) rest_[column] += value;
    }

    [[nodiscard]] int choose_pivot() const {
        double least = kLeastPivot;
        for (const auto& [j, a] : rest_) least = std::max(least, kPivotThreshold * std::abs(a));
        const auto count = [this](int j) { return relaxation_.by_column[j].size(); };
        int best = -1;
        for (const auto& [j, a] : rest_) {
            if (std::abs(a) >= least && (best < 0 || count(j) < count(best))) best = j;
        }
        return best;
    }

    const Relaxation& relaxation_;
    std::vector<int> step_of_;  ///< By column: the step at which it was the pivot.
    Sparse<double> reduced_;    ///< By step: the row without its pivot, over the pivot.

    // The row in hand: its entries in pivot columns, and the others.
    std::map<int, double> by_step_;
    std::map<int, double> rest_;
};

}  // namespace

Basis crash_basis(const Relaxation& relaxation, Basis hint,
                  const std::function<bool()>& should_stop) {
    hint.columns.push_back(relaxation.t());
    std::ranges::sort(hint.rows, {},
                      [&](int i) { return std::pair(relaxation.by_row[i].size(), i); });
    Elimination elimination(relaxation, hint.columns);
    Basis basis;
    for (const int row : hint.rows) {
        if (should_stop()) break;
        const int column = elimination.add(row);
        if (column < 0) continue;
        basis.rows.push_back(row);
        basis.columns.push_back(column);
    }
    return basis;
}

}  // namespace pymobb
