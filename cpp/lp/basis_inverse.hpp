// The inverse of a simplex basis, reduced to its kernel: the rows that are held at a side against
// the columns that are basic. Rows with slack cost nothing here, however many there are.
//
// Entry (b, s) is the change of basic column b per unit of activity in held row s. A small kernel's
// inverse is a full matrix, and a large one's is kept as sparse factors. Vectors over the held rows
// are padded with zeros.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "lp/dense_inverse.hpp"
#include "lp/factored_inverse.hpp"

namespace pymobb {

class BasisInverse {
public:
    explicit BasisInverse(InverseScratch& scratch) : form_(DenseInverse(scratch)) {}

    /// Becomes an empty full matrix.
    void clear(InverseScratch& scratch) {
        if (factored() != nullptr) form_ = DenseInverse(scratch);
        std::get<DenseInverse>(form_).clear();
        norms_.clear();
    }

    /// The norms need only be estimates.
    void reset(FactoredInverse form, std::vector<double> norms) {
        form_ = std::move(form);
        norms_ = std::move(norms);
    }

    [[nodiscard]] int size() const { return length(norms_); }
    [[nodiscard]] int padded() const { return simd::padded(size()); }
    [[nodiscard]] const FactoredInverse* factored() const {
        return std::get_if<FactoredInverse>(&form_);
    }

    /// The squared lengths of the rows: their weights in steepest-edge pricing.
    [[nodiscard]] const std::vector<double>& norms() const { return norms_; }

    /// out = inverse * vector, where `vector` is zero outside `support`.
    void apply(const double* vector, std::span<const int> support, double* out) const {
        std::visit([&](const auto& form) { form.apply(vector, support, out); }, form_);
    }

    /// out = the sum of factors[i] times row rows[i].
    void combine(std::span<const int> rows, const double* factors, double* out) const {
        std::visit([&](const auto& form) { form.combine(rows, factors, out); }, form_);
    }

    void copy_row(int b, double* out) const {
        const double one = 1;
        combine({&b, 1}, &one, out);
    }

    /// Adds a row and a column of zeros.
    void grow() {
        std::visit([](auto& form) { form.grow(); }, form_);
        norms_.push_back(0);
    }

    /// Removes row b and column s, moving the last of each into the gap.
    void remove(int b, int s) {
        std::visit([&](auto& form) { form.remove(b, s); }, form_);
        norms_[b] = norms_.back();
        norms_.pop_back();
    }

    void clear_row(int b) {
        std::visit([&](auto& form) { form.clear_row(b); }, form_);
        norms_[b] = 0;
    }

    /// Copies column s, and clears it.
    void take_column(int s, double* out) {
        std::visit([&](auto& form) { form.take_column(s, out); }, form_);
        for (int b = 0; b < size(); ++b) norms_[b] = std::max(norms_[b] - out[b] * out[b], 0.0);
    }

    /// inverse -= column * pivot'. A pivot is at most one of grow() and clear_row(), at most one of
    /// grow() and take_column(), and then this.
    void eliminate(const double* column, const double* pivot) {
        std::visit([&](auto& form) { form.eliminate(column, pivot, norms_.data()); }, form_);
    }

    /// In the units of LpBackend::work.
    [[nodiscard]] std::int64_t pivot_work() const {
        return std::visit([](const auto& form) { return form.pivot_work(); }, form_);
    }

    [[nodiscard]] std::size_t bytes() const {
        return heap_bytes(norms_) +
               std::visit([](const auto& form) { return form.bytes(); }, form_);
    }

private:
    std::variant<DenseInverse, FactoredInverse> form_;
    std::vector<double> norms_;
};

}  // namespace pymobb
