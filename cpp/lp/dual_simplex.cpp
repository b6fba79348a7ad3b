// The state of the dual simplex: loading, bounds, costs and answers. dual_simplex_basis.cpp builds
// the inverse, and dual_simplex_pivots.cpp iterates.
#include "lp/dual_simplex.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

namespace pymobb {
namespace {

/// A smaller change of a basic column is not worth a pass over its rows.
constexpr double kNoChange = 1e-13;

/// What even the smallest penalty costs.
constexpr int kPenaltyWork = 100;

}  // namespace

std::unique_ptr<Lp> SimplexBackend::make_lp() { return std::make_unique<DualSimplex>(*this); }

void DualSimplex::assign(const Lp& other) {
    *this = static_cast<const DualSimplex&>(other);  // NOLINT(*-static-cast-downcast): by contract
    backend_->work += static_cast<std::int64_t>(bytes() / 8);
}

void DualSimplex::reserve_scratch() {
    const std::size_t size = value_.size() + simd::kLanes;
    if (backend_->alpha_.size() >= size) return;
    backend_->alpha_.resize(size);
    backend_->ratios_.resize(size);
    backend_->by_held_row_.resize(size);
    backend_->by_basic_.resize(size);
    backend_->indices_.resize(size);
}

void DualSimplex::load(const Relaxation& relaxation, const Basis& hint) {
    open(relaxation);
    may_factor_ = true;
    factorize(hint);
}

/// The kernel is the same, and so is its inverse.
void DualSimplex::reload(const Relaxation& relaxation, const Basis& hint) {
    open(relaxation);
    clear_slots();
    held_ = hint.rows;
    for (int b = 0; b < length(basic_); ++b)
        position_[basic_[b]] = position_[padded() + held_[b]] = b;
    price();
}

void DualSimplex::open(const Relaxation& relaxation) {
    relaxation_ = &relaxation;
    const Model& model = relaxation.model;
    const int variables = padded() + simd::padded(model.row_count());
    lower_.assign(variables, 0);
    upper_.assign(variables, 0);
    value_.resize(variables);
    for (int j = 0; j < model.n(); ++j) upper_[j] = relaxation.in_grains(j, model.range[j]);
    lower_[relaxation.t()] = -relaxation.t_limit;
    upper_[relaxation.t()] = relaxation.t_limit;
    std::ranges::copy(relaxation.lower, lower_.begin() + padded());
    std::ranges::copy(relaxation.upper, upper_.begin() + padded());
    // An equation whose sides were moved apart to cover its rounding is still an equation.
    for (int row = padded(); row < variables && model.is_mixed(); ++row) {
        if (std::abs(upper_[row] - lower_[row]) < relaxation.tolerance)
            lower_[row] = upper_[row] = std::midpoint(lower_[row], upper_[row]);
    }
    weights_.clear();
    has_ray_ = false;
    reserve_scratch();
}

/// Computes the reduced costs afresh, and puts each non-basic variable at the bound that they
/// favour.
void DualSimplex::price() {
    const Relaxation& lp = *relaxation_;
    std::ranges::copy(lp.perturbation, reduced_.begin());
    reduced_[lp.t()] = 1;
    for (int k = 0; k < length(weights_); ++k) {
        for (const auto [j, a] : lp.by_row[k]) reduced_[j] += weights_[k] * a;
    }
    for (int b = 0; b < inverse_.size(); ++b) {
        backend_->indices_[b] = b;
        backend_->by_basic_[b] = reduced_[basic_[b]];
    }
    double* duals = &reduced_[padded()];
    inverse_.combine(std::span(backend_->indices_).first(inverse_.size()),
                     backend_->by_basic_.data(), duals);
    lp.combine(held_, duals, backend_->alpha_.data());
    for (int j = 0; j <= lp.t(); ++j) {
        reduced_[j] -= backend_->alpha_[j];
        if (position_[j] < 0) settle(j);
    }
    for (int s = 0; s < inverse_.size(); ++s) settle(padded() + s);
}

void DualSimplex::settle(int slot) {
    const int variable = variable_in(slot);
    double& direction = direction_[slot];
    if (lower_[variable] == upper_[variable]) {
        direction = 0;
    } else if (direction == 0 || direction * reduced_[slot] < -kNoise) {
        // Without a reduced cost, a row goes to a side that it really has.
        const bool prefers_upper =
            slot >= padded() && !relaxation_->model.rows[variable - padded()].has_lower();
        direction = reduced_[slot] < (prefers_upper ? kNoise : -kNoise) ? -1 : 1;
    }
    if (slot < padded()) move(slot, direction < 0 ? upper_[slot] : lower_[slot]);
}

void DualSimplex::move(int column, double value) {
    const double change = value - value_[column];
    if (change == 0) return;
    value_[column] = value;
    double* activity = &value_[padded()];
    for (const auto [i, a] : relaxation_->by_column[column]) activity[i] += a * change;
}

/// Moves the basic columns so that each held row is at its side again. Working from the residuals
/// also mends the rounding errors of earlier steps.
void DualSimplex::restore_held_rows() {
    double* residual = backend_->by_held_row_.data();
    int* support = backend_->indices_.data();
    int count = 0;
    std::fill(residual + inverse_.size(), residual + inverse_.padded(), 0);
    for (int s = 0; s < inverse_.size(); ++s) {
        const int variable = padded() + held_[s];
        const double side = direction_[padded() + s] < 0 ? upper_[variable] : lower_[variable];
        residual[s] = side - value_[variable];
        support[count] = s;
        count += static_cast<int>(std::abs(residual[s]) >= kNoise);
    }
    if (count == 0) return;
    double* change = backend_->by_basic_.data();
    inverse_.apply(residual, std::span(support, count), change);
    for (int b = 0; b < inverse_.size(); ++b) {
        if (std::abs(change[b]) >= kNoChange) move(basic_[b], value_[basic_[b]] + change[b]);
    }
}

void DualSimplex::basis(Basis& out) const {
    out.rows = held_;
    out.columns = basic_;
    std::erase(out.columns, relaxation_->t());
}

void DualSimplex::set_bounds(const Domain& domain) {
    for (int j = 0; j < relaxation_->t(); ++j) {
        const double lower = relaxation_->in_grains(j, domain.lower(j));
        const double upper = relaxation_->in_grains(j, domain.upper(j));
        if (lower == lower_[j] && upper == upper_[j]) continue;
        lower_[j] = lower;
        upper_[j] = upper;
        if (position_[j] < 0) settle(j);
    }
}

LpStatus DualSimplex::approach(std::span<const double> target, bool may_stop) {
    if (!weights_.empty()) {
        weights_.clear();
        lower_[relaxation_->t()] = -relaxation_->t_limit;
        upper_[relaxation_->t()] = relaxation_->t_limit;
        price();
    }
    return solve(target, may_stop);
}

LpStatus DualSimplex::minimize(std::span<const double> weights, std::span<const double> box) {
    std::array<double, kMaxObjectives> storage{};
    const auto scaled = std::span(storage).first(weights.size());
    relaxation_->scale_weights(weights, scaled);
    if (!std::ranges::equal(scaled, weights_)) {
        weights_.assign(scaled.begin(), scaled.end());
        lower_[relaxation_->t()] = upper_[relaxation_->t()] = 0;
        price();
    }
    return solve(box, false);
}

std::span<const double> DualSimplex::values() const {
    const auto values = std::span(value_).first(relaxation_->t() + 1);
    if (!relaxation_->is_wide()) return values;
    in_units_.resize(values.size());
    std::ranges::transform(values, relaxation_->grains, in_units_.begin(), std::multiplies{});
    return in_units_;
}

void DualSimplex::multipliers(Multipliers& out) const {
    if (has_ray_) {
        out = ray_;
        return;
    }
    // The duals of t alone are its row of the inverse, free of the perturbation.
    if (position_[relaxation_->t()] >= 0 && weights_.empty()) {
        explain(relaxation_->t(), out);
        return;
    }
    out.rows = held_;
    out.values.resize(held_.size());
    std::ranges::transform(std::span(reduced_).subspan(padded(), held_.size()), out.values.begin(),
                           denoise);
    for (int k = 0; k < length(weights_); ++k) {
        if (const int s = position_[padded() + k]; s >= 0) {
            out.values[s] -= weights_[k];
        } else {
            out.rows.push_back(k);
            out.values.push_back(-weights_[k]);
        }
    }
}

void DualSimplex::explain(int column, Multipliers& out) const {
    const int count = position_[column] < 0 ? 0 : inverse_.size();
    double* row = backend_->by_held_row_.data();
    if (count > 0) inverse_.copy_row(position_[column], row);
    out.rows.assign(held_.begin(), held_.begin() + count);
    out.values.resize(count);
    std::transform(row, row + count, out.values.begin(), denoise);
}

Penalties DualSimplex::penalties(int column) {
    if (position_[column] < 0) return {0, 0};
    compute_row(column);
    backend_->work += kPenaltyWork + relaxation_->t() + relaxation_->by_row.nonzeros() / 8;
    const auto cheapest = [this](double sign) -> double {
        float* ratios = backend_->ratios_.data();
        simd::kernels().ratios(ratios, tableau_row(), sign);
        return ratios[simd::kernels().least(ratios, tableau_row().padded)];
    };
    return relaxation_->penalties(column, value_[column], {cheapest(-1), cheapest(1)});
}

std::size_t DualSimplex::bytes() const {
    return sizeof(*this) + inverse_.bytes() +
           heap_bytes(lower_, upper_, value_, position_, reduced_, direction_, basic_, held_,
                      in_units_);
}

}  // namespace pymobb
