// The inverse of a large kernel: sparse factors of an earlier one, less one outer product for each
// pivot since. A copy shares all of those, so a child node costs no more than its lists of ids.
//
// Rows and columns keep an id while they move about, and the factors' ids are their pivots. One
// that is new or cleared takes a fresh id, at which all earlier terms are zero.
// basis_inverse.hpp describes the methods.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lp/dense_inverse.hpp"
#include "lp/sparse_lu.hpp"

namespace pymobb {

class FactoredInverse {
public:
    /// The factors must have left nothing out.
    FactoredInverse(std::shared_ptr<const SparseLu> factors, InverseScratch& scratch);

    /// Whether it needs new factors before the next pivot.
    [[nodiscard]] bool is_full() const { return length(updates_) == kMostUpdates; }

    void apply(const double* vector, std::span<const int> support, double* out) const;
    void combine(std::span<const int> rows, const double* factors, double* out) const;
    void grow();
    void remove(int b, int s);
    void clear_row(int b) { basic_ids_[b] = fresh_id(); }
    void take_column(int s, double* out);
    void eliminate(const double* column, const double* pivot, double* norms);

    [[nodiscard]] std::int64_t pivot_work() const;
    [[nodiscard]] std::size_t bytes() const;

private:
    /// Each solve passes over the updates, and new factors cost a few pivots.
    static constexpr int kMostUpdates = 20;

    /// By the ids of the basic columns, and by those of the held rows.
    struct Update {
        std::vector<double> column;
        std::vector<double> row;
    };

    [[nodiscard]] int fresh_id() const { return factors_->size() + length(updates_); }
    [[nodiscard]] int width() const { return simd::padded(factors_->size() + kMostUpdates); }

    void begin_solve() const;
    void enter(int id, double value) const;
    void finish_solve(bool is_transposed, double* out) const;

    InverseScratch* scratch_;
    std::shared_ptr<const SparseLu> factors_;
    std::vector<std::shared_ptr<const Update>> updates_;
    std::vector<int> basic_ids_;
    std::vector<int> held_ids_;
};

}  // namespace pymobb
