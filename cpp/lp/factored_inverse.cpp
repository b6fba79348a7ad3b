#include "lp/factored_inverse.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace pymobb {
namespace {

/// An update with a smaller weight in a solve is rounding noise.
constexpr double kLeastWeight = 1e-13;

/// An updated norm is a difference of large numbers, and its start may have been a guess. It counts
/// as at least this share of the square of its change.
constexpr double kLeastNormShare = 1e-2;

std::vector<int> inverted(std::span<const int> permutation) {
    std::vector<int> places(permutation.size());
    for (int k = 0; k < length(permutation); ++k) places[permutation[k]] = k;
    return places;
}

}  // namespace

FactoredInverse::FactoredInverse(std::shared_ptr<const SparseLu> factors, InverseScratch& scratch)
    : scratch_(&scratch),
      factors_(std::move(factors)),
      basic_ids_(inverted(factors_->columns())),
      held_ids_(inverted(factors_->rows())) {}

void FactoredInverse::begin_solve() const {
    scratch_->by_id.assign(width(), 0);
    scratch_->support.clear();
}

void FactoredInverse::enter(int id, double value) const {
    scratch_->by_id[id] = value;
    scratch_->support.push_back(id);
}

void FactoredInverse::finish_solve(bool is_transposed, double* out) const {
    double* vector = scratch_->by_id.data();
    const bool is_dense = length(scratch_->support) * simd::kLanes > width();
    std::array<const double*, kMostUpdates + 1> terms{vector};
    std::array<double, kMostUpdates + 1> weights{1};
    int count = 1;
    for (const auto& update : updates_) {
        const double* facing = (is_transposed ? update->column : update->row).data();
        double weight = 0;
        if (is_dense) {
            simd::kernels().multiply(&weight, facing, 0, 1, vector, width());
        } else {
            for (const int id : scratch_->support) weight += facing[id] * vector[id];
        }
        terms[count] = (is_transposed ? update->row : update->column).data();
        weights[count] = -weight;
        count += static_cast<int>(std::abs(weight) >= kLeastWeight);
    }
    std::fill(vector + factors_->size(), vector + width(), 0);
    is_transposed ? factors_->solve_transposed(vector) : factors_->solve(vector);
    if (count > 1) simd::kernels().combine(vector, terms.data(), weights.data(), count, width());
    for (const int id : is_transposed ? held_ids_ : basic_ids_) *out++ = vector[id];
}

void FactoredInverse::apply(const double* vector, std::span<const int> support, double* out) const {
    begin_solve();
    for (const int s : support) enter(held_ids_[s], vector[s]);
    finish_solve(false, out);
}

void FactoredInverse::combine(std::span<const int> rows, const double* factors, double* out) const {
    begin_solve();
    for (int i = 0; i < length(rows); ++i) enter(basic_ids_[rows[i]], factors[i]);
    finish_solve(true, out);
    std::fill(out + length(held_ids_), out + simd::padded(length(held_ids_)), 0);
}

void FactoredInverse::grow() {
    basic_ids_.push_back(fresh_id());
    held_ids_.push_back(fresh_id());
}

void FactoredInverse::remove(int b, int s) {
    basic_ids_[b] = basic_ids_.back();
    held_ids_[s] = held_ids_.back();
    basic_ids_.pop_back();
    held_ids_.pop_back();
}

void FactoredInverse::take_column(int s, double* out) {
    begin_solve();
    enter(std::exchange(held_ids_[s], fresh_id()), 1);
    finish_solve(false, out);
}

void FactoredInverse::eliminate(const double* column, const double* pivot, double* norms) {
    const int size = length(basic_ids_);
    Update update{std::vector<double>(width()), std::vector<double>(width())};
    double pivot_norm = 0;
    begin_solve();
    for (int s = 0; s < size; ++s) {
        if (std::abs(pivot[s]) < kLeastWeight) continue;
        enter(held_ids_[s], pivot[s]);
        update.row[held_ids_[s]] = pivot[s];
        pivot_norm += pivot[s] * pivot[s];
    }
    std::vector<double>& overlaps = scratch_->by_basic;
    overlaps.resize(size);
    finish_solve(false, overlaps.data());
    for (int b = 0; b < size; ++b) {
        if (column[b] == 0) continue;
        update.column[basic_ids_[b]] = column[b];
        const double change = column[b] * column[b] * pivot_norm;
        norms[b] =
            std::max(norms[b] - 2 * column[b] * overlaps[b] + change, kLeastNormShare * change);
    }
    updates_.push_back(std::make_shared<const Update>(std::move(update)));
}

std::int64_t FactoredInverse::pivot_work() const {
    constexpr int kWorkPerId = 8;
    return kWorkPerId * width() + factors_->nonzeros();
}

std::size_t FactoredInverse::bytes() const {
    const std::size_t shared = factors_->bytes() + updates_.size() * 2 * width() * sizeof(double);
    return heap_bytes(updates_, basic_ids_, held_ids_) +
           shared / static_cast<std::size_t>(factors_.use_count());
}

}  // namespace pymobb
