// The inverse of a simplex basis, reduced to its kernel: the rows that are held at a side against
// the columns that are basic. Rows with slack cost nothing here, however many there are, and a copy
// for a child node is k * k numbers, however many columns the model has.
//
// Entry (b, s) is the change of basic column b per unit of activity in held row s. Rows are padded
// with zeros to whole vectors.
#pragma once

#include <vector>

#include "model/types.hpp"
#include "simd/kernels.hpp"

namespace pymobb {

class BasisInverse {
public:
    void clear();

    [[nodiscard]] int size() const { return size_; }
    [[nodiscard]] int padded() const { return simd::padded(size_); }
    [[nodiscard]] const double* row(int b) const { return record(entries_, b, stride_).data(); }

    /// The squared length of row b: its weight in steepest-edge pricing.
    [[nodiscard]] double norm(int b) const { return norms_[b]; }

    /// out = inverse * vector, where `vector` is padded and is zero outside `support`.
    void apply(const double* vector, std::span<const int> support, double* out) const;

    /// Adds a row and a column of zeros.
    void grow();

    /// Removes row b and column s, moving the last of each into the gap.
    void remove(int b, int s);

    void clear_row(int b);
    void clear_column(int s);

    /// inverse -= column * pivot'.
    void eliminate(const double* column, const double* pivot);

    [[nodiscard]] std::size_t bytes() const { return heap_bytes(entries_, norms_); }

private:
    int size_ = 0;
    int stride_ = 0;
    std::vector<double> entries_;
    std::vector<double> norms_;
};

}  // namespace pymobb
