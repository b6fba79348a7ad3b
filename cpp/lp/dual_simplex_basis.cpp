// How the dual simplex comes by the inverse of a basis, in the form that suits it.
#include <algorithm>
#include <cmath>
#include <memory>

#include "lp/dual_simplex.hpp"

namespace pymobb {
namespace {

/// The least pivot with which a hinted column enters a new basis.
constexpr double kCrashPivot = 1e-5;

constexpr int kRowsPerStopCheck = 128;

/// Rounding errors build up, so everything is computed afresh after this many pivots.
constexpr int kMaxAge = 1000;

/// Factors beat a full inverse from this size on, while they fill one entry in this many at most.
constexpr int kLeastFactored = 500;
constexpr int kLeastSparsity = 12;

/// The work of finding a nonzero of the factors.
constexpr int kFactorWork = 15;

bool is_sparse(const SparseLu& factors) {
    return std::int64_t{factors.nonzeros()} * kLeastSparsity <=
           std::int64_t{factors.size()} * factors.size();
}

std::vector<int> picked(std::span<const int> items, std::span<const int> places) {
    std::vector<int> chosen(places.size());
    std::ranges::transform(places, chosen.begin(), [&](int place) { return items[place]; });
    return chosen;
}

}  // namespace

void DualSimplex::clear_slots() {
    std::ranges::fill(value_, 0);
    position_.assign(value_.size(), -1);
    reduced_.assign(value_.size(), 0);
    direction_.assign(value_.size(), 0);
}

void DualSimplex::factorize(const Basis& hint) {
    clear_slots();
    age_ = 0;
    if (!may_factor_ || length(hint.rows) < kLeastFactored || !adopt_factors(hint)) pivot_in(hint);
    price();
}

/// Pivots the hinted rows in one by one, each on the best hinted column that is left. The dense
/// objective rows come last, which keeps the work sparse until then.
void DualSimplex::pivot_in(const Basis& hint) {
    basic_.clear();
    held_.clear();
    inverse_.clear(backend_->inverse_scratch_);
    std::vector<int>& columns = backend_->flips_;
    columns = hint.columns;
    const std::vector<double>& alpha = backend_->alpha_;
    for (const bool objectives : {false, true}) {
        for (const int row : hint.rows) {
            if ((row < relaxation_->model.p) != objectives) continue;
            compute_row(padded() + row);
            if (objectives && position_[relaxation_->t()] < 0) {
                exchange(padded() + row, relaxation_->t());
                continue;
            }
            const auto best =
                std::ranges::max_element(columns, {}, [&](int j) { return std::abs(alpha[j]); });
            if (best == columns.end() || std::abs(alpha[*best]) < kCrashPivot) continue;
            exchange(padded() + row, *best);
            *best = columns.back();
            columns.pop_back();
            if (inverse_.size() % kRowsPerStopCheck == 0 && backend_->should_stop()) break;
        }
    }
}

/// Takes as much of the hint as is regular, unless its factors are too dense.
bool DualSimplex::adopt_factors(const Basis& hint) {
    basic_ = hint.columns;
    held_ = hint.rows;
    if (std::ranges::min(held_) < relaxation_->model.p) basic_.push_back(relaxation_->t());
    while (true) {
        auto factors = std::make_shared<const SparseLu>(*relaxation_, held_, basic_);
        backend_->work += std::int64_t{kFactorWork} * factors->nonzeros();
        may_factor_ = is_sparse(*factors);
        if (!may_factor_) return false;
        if (factors->size() < std::max(length(held_), length(basic_))) {
            held_ = picked(held_, factors->rows());
            basic_ = picked(basic_, factors->columns());
            continue;
        }
        for (int b = 0; b < length(basic_); ++b)
            position_[basic_[b]] = position_[padded() + held_[b]] = b;
        inverse_.reset(FactoredInverse(std::move(factors), backend_->inverse_scratch_),
                       std::vector<double>(basic_.size(), 1));
        return true;
    }
}

/// Makes the inverse ready for one more pivot.
void DualSimplex::renew_inverse() {
    const FactoredInverse* factored = inverse_.factored();
    const bool is_large = may_factor_ && inverse_.size() >= kLeastFactored;
    bool is_worn = age_ > kMaxAge + 4 * inverse_.size();
    if (!is_worn && (factored != nullptr ? factored->is_full() : is_large)) {
        auto factors = std::make_shared<const SparseLu>(*relaxation_, held_, basic_);
        backend_->work += std::int64_t{kFactorWork} * factors->nonzeros();
        may_factor_ = is_sparse(*factors) && factors->size() == inverse_.size();
        if (may_factor_) {
            inverse_.reset(FactoredInverse(std::move(factors), backend_->inverse_scratch_),
                           inverse_.norms());
        }
        is_worn = !may_factor_ && factored != nullptr;
        may_factor_ |= is_worn;
    }
    if (!is_worn) return;
    basis(backend_->basis_);
    factorize(backend_->basis_);
}

}  // namespace pymobb
