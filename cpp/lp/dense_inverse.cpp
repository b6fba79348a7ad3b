#include "lp/dense_inverse.hpp"

#include <algorithm>
#include <utility>

namespace pymobb {

void DenseInverse::clear() {
    size_ = 0;
    stride_ = 0;
    entries_.clear();
}

void DenseInverse::apply(const double* vector, std::span<const int> support, double* out) const {
    if (length(support) * simd::kLanes > padded()) {
        simd::kernels().multiply(out, entries_.data(), stride_, size_, vector, padded());
        return;
    }
    std::fill_n(out, size_, 0);
    for (const int s : support) {
        const double factor = vector[s];
        for (int b = 0; b < size_; ++b) out[b] += factor * row(b)[s];
    }
}

void DenseInverse::combine(std::span<const int> rows, const double* factors, double* out) const {
    std::vector<const double*>& pointers = scratch_->rows;
    if (pointers.size() < rows.size()) pointers.resize(rows.size());
    std::ranges::transform(rows, pointers.begin(), [this](int b) { return row(b); });
    simd::kernels().combine(out, pointers.data(), factors, length(rows), padded());
}

void DenseInverse::grow() {
    const int stride = std::max(stride_, simd::padded(size_ + 1));
    entries_.resize(static_cast<std::size_t>(size_ + 1) * stride);
    for (int b = size_ - 1; b >= 0 && stride > stride_; --b) {
        const auto wide = record(entries_, b, stride);
        if (b > 0) std::ranges::copy_backward(record(entries_, b, stride_), wide.begin() + stride_);
        std::ranges::fill(wide.subspan(stride_), 0);
    }
    stride_ = stride;
    ++size_;
}

void DenseInverse::remove(int b, int s) {
    --size_;
    if (b != size_) std::copy_n(row(size_), stride_, record(entries_, b, stride_).begin());
    entries_.resize(static_cast<std::size_t>(size_) * stride_);
    for (int i = 0; i < size_; ++i) {
        const auto entries = record(entries_, i, stride_);
        entries[s] = entries[size_];
        entries[size_] = 0;
    }
}

void DenseInverse::clear_row(int b) { std::ranges::fill(record(entries_, b, stride_), 0); }

void DenseInverse::take_column(int s, double* out) {
    for (int b = 0; b < size_; ++b) out[b] = std::exchange(record(entries_, b, stride_)[s], 0);
}

void DenseInverse::eliminate(const double* column, const double* pivot, double* norms) {
    simd::kernels().eliminate(entries_.data(), stride_, size_, column, pivot, padded(), norms);
}

}  // namespace pymobb
