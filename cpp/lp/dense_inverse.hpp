// The inverse of a kernel as a full matrix, whose rows are padded with zeros to whole vectors.
// basis_inverse.hpp describes the methods.
#pragma once

#include <span>
#include <vector>

#include "model/types.hpp"
#include "simd/kernels.hpp"

namespace pymobb {

/// What all inverses of one thread share.
struct InverseScratch {
    std::vector<const double*> rows;
    std::vector<double> by_id;
    std::vector<double> by_basic;
    std::vector<int> support;
};

class DenseInverse {
public:
    explicit DenseInverse(InverseScratch& scratch) : scratch_(&scratch) {}

    void clear();
    void apply(const double* vector, std::span<const int> support, double* out) const;
    void combine(std::span<const int> rows, const double* factors, double* out) const;
    void grow();
    void remove(int b, int s);
    void clear_row(int b);
    void take_column(int s, double* out);
    void eliminate(const double* column, const double* pivot, double* norms);

    [[nodiscard]] std::int64_t pivot_work() const { return std::int64_t{size_} * size_ / 8; }
    [[nodiscard]] std::size_t bytes() const { return heap_bytes(entries_); }

private:
    [[nodiscard]] int padded() const { return simd::padded(size_); }
    [[nodiscard]] const double* row(int b) const { return record(entries_, b, stride_).data(); }

    InverseScratch* scratch_;
    int size_ = 0;
    int stride_ = 0;
    std::vector<double> entries_;
};

}  // namespace pymobb
