#include "lp/sparse_lu.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <queue>
#include <utility>

namespace pymobb {
namespace {

/// A pivot is at least this large, and at least this share of the largest entry that could be one.
constexpr double kLeastPivot = 1e-7;
constexpr double kPivotThreshold = 1e-3;

constexpr double kNegligible = 1e-14;

/// A row with an entry in more than one column in this many, as an objective has, would leave no
/// column a singleton. It does not count against them, and takes their fill.
constexpr int kLongRowRatio = 8;

Sparse<double> submatrix(const Relaxation& relaxation, std::span<const int> rows,
                         std::span<const int> columns) {
    std::vector<int> place(relaxation.model.row_count(), -1);
    for (int i = 0; i < length(rows); ++i) place[rows[i]] = i;
    Sparse<double> by_column;
    for (const int j : columns) {
        for (const auto [i, a] : relaxation.by_column[j]) {
            if (place[i] >= 0) by_column.add(place[i], a);
        }
        by_column.close_line();
    }
    return by_column;
}

/// One step of a triangular solve, which costs nothing where the vector is zero.
void substitute(const Sparse<double>& factor, int k, double scale, double* vector) {
    if (vector[k] == 0) return;
    const double value = std::abs(vector[k]) < kNegligible ? 0 : vector[k] * scale;
    vector[k] = value;
    for (const auto [i, a] : factor[k]) vector[i] -= a * value;
}

}  // namespace

/// The state while the factors are built. Until the end, `lower` speaks of rows and not of pivots.
class SparseLu::Elimination {
public:
    Elimination(SparseLu& lu, Sparse<double> matrix, int rows)
        : lu_(lu),
          by_column_(std::move(matrix)),
          by_row_(by_column_.transposed(rows)),
          row_counts_(rows),
          column_counts_(by_column_.lines()),
          pivot_of_(rows, -1),
          is_done_(by_column_.lines()),
          others_(by_column_.lines()),
          values_(rows),
          is_touched_(rows) {
        for (int i = 0; i < rows; ++i) {
            row_counts_[i] = length(by_row_[i]);
            if (row_counts_[i] == 1) single_rows_.push_back(i);
            for (const auto [j, a] : by_row_[i]) column_counts_[j] += static_cast<int>(!is_long(i));
        }
        std::iota(others_.begin(), others_.end(), 0);
        std::ranges::stable_sort(others_, std::greater{}, [&](int j) {
            return column_counts_[j] == 0 ? rows : column_counts_[j];
        });
        for (const int j : others_) {
            if (column_counts_[j] == 1) single_columns_.push_back(j);
        }
    }

    void run() {
        while (const auto column = next_column()) eliminate(*column);
        for (int k = 0; k < lu_.size(); ++k) {
            for (const auto [i, a] : lower_[k]) {
                if (pivot_of_[i] >= 0) lu_.lower_.add(pivot_of_[i], a);
            }
            lu_.lower_.close_line();
        }
    }

private:
    [[nodiscard]] bool is_long(int row) const {
        return length(by_row_[row]) > by_column_.lines() / kLongRowRatio + 2;
    }

    std::optional<int> take_from(std::vector<int>& columns) {
        while (!columns.empty() && is_done_[columns.back()] != 0) columns.pop_back();
        return columns.empty() ? std::nullopt : std::optional(columns.back());
    }

    std::optional<int> next_column() {
        if (const auto column = take_from(single_columns_)) return column;
        for (; !single_rows_.empty(); single_rows_.pop_back()) {
            if (pivot_of_[single_rows_.back()] >= 0) continue;
            for (const auto [j, a] : by_row_[single_rows_.back()]) {
                if (is_done_[j] == 0) return j;
            }
        }
        return take_from(others_);
    }

    void add(int row, double value) {
        values_[row] += value;
        if (std::exchange(is_touched_[row], 1) != 0) return;
        touched_.push_back(row);
        if (pivot_of_[row] >= 0) pending_.push(pivot_of_[row]);
    }

    /// The shortest open row among those with an entry that is large enough.
    [[nodiscard]] std::optional<int> choose_row() const {
        double least = kLeastPivot;
        for (const int i : touched_) {
            if (pivot_of_[i] < 0) least = std::max(least, kPivotThreshold * std::abs(values_[i]));
        }
        const auto rank = [&](int i) { return std::pair(row_counts_[i], -std::abs(values_[i])); };
        std::optional<int> best;
        for (const int i : touched_) {
            if (pivot_of_[i] >= 0 || !(std::abs(values_[i]) >= least)) continue;
            if (!best || rank(i) < rank(*best)) best = i;
        }
        return best;
    }

    void eliminate(int column) {
        is_done_[column] = 1;
        for (const auto [i, a] : by_column_[column]) {
            add(i, a);
            if (--row_counts_[i] == 1) single_rows_.push_back(i);
        }
        while (!pending_.empty()) {
            const int k = pending_.top();
            pending_.pop();
            const double value = values_[lu_.rows_[k]];
            if (std::abs(value) < kNegligible) continue;
            for (const auto [i, a] : lower_[k]) add(i, -a * value);
        }
        if (const auto row = choose_row()) pivot(*row, column);
        for (const int i : touched_) values_[i] = is_touched_[i] = 0;
        touched_.clear();
    }

    void pivot(int row, int column) {
        const double scale = 1 / values_[row];
        for (const int i : touched_) {
            if (i == row || std::abs(values_[i]) < kNegligible) continue;
            pivot_of_[i] >= 0 ? lu_.upper_.add(pivot_of_[i], values_[i])
                              : lower_.add(i, values_[i] * scale);
        }
        lu_.upper_.close_line();
        lower_.close_line();
        pivot_of_[row] = lu_.size();
        lu_.diagonal_.push_back(scale);
        lu_.rows_.push_back(row);
        lu_.columns_.push_back(column);
        if (is_long(row)) return;
        for (const auto [j, a] : by_row_[row]) {
            if (--column_counts_[j] == 1) single_columns_.push_back(j);
        }
    }

    SparseLu& lu_;
    Sparse<double> by_column_;
    Sparse<double> by_row_;
    Sparse<double> lower_;

    // What is still open. The counts take no notice of fill.
    std::vector<int> row_counts_;
    std::vector<int> column_counts_;
    std::vector<int> pivot_of_;  ///< By row, or -1.
    std::vector<char> is_done_;  ///< By column.
    std::vector<int> single_rows_;
    std::vector<int> single_columns_;
    std::vector<int> others_;  ///< All columns, the shortest last.

    // The column in hand.
    std::vector<double> values_;
    std::vector<char> is_touched_;
    std::vector<int> touched_;
    std::priority_queue<int, std::vector<int>, std::greater<>> pending_;
};

SparseLu::SparseLu(const Relaxation& relaxation, std::span<const int> rows,
                   std::span<const int> columns) {
    Elimination(*this, submatrix(relaxation, rows, columns), length(rows)).run();
    lower_by_row_ = lower_.transposed(size());
    upper_by_row_ = upper_.transposed(size());
}

void SparseLu::solve(double* vector) const {
    const int count = size();
    for (int k = 0; k < count; ++k) substitute(lower_, k, 1, vector);
    for (int k = count - 1; k >= 0; --k) substitute(upper_, k, diagonal_[k], vector);
}

void SparseLu::solve_transposed(double* vector) const {
    const int count = size();
    for (int k = 0; k < count; ++k) substitute(upper_by_row_, k, diagonal_[k], vector);
    for (int k = count - 1; k >= 0; --k) substitute(lower_by_row_, k, 1, vector);
}

std::size_t SparseLu::bytes() const {
    return heap_bytes(rows_, columns_, diagonal_) + 2 * (lower_.bytes() + upper_.bytes());
}

}  // namespace pymobb
