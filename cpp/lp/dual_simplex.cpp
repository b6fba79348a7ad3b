#include "lp/dual_simplex.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace pymobb {
namespace {

/// A scaled row or a bound may be broken by this much.
constexpr double kPrimalTolerance = 1e-8;

/// Smaller entries of the inverse and smaller residuals are rounding noise; skipping them keeps
/// sparse models sparse.
constexpr double kNoise = 1e-11;

/// The least pivot with which a hinted column enters a new basis.
constexpr double kCrashPivot = 1e-5;

/// Rounding errors build up in the inverse, so it is rebuilt after this many pivots.
constexpr int kMaxAge = 1000;

/// A value of t that perturbation and rounding cannot explain.
constexpr double kClearMiss = 1e-4;

/// A few pivots past the first miss give a cut that removes more zones.
constexpr int kGracePivots = 3;

/// A vector scan for the least ratio beats sorting them all, up to this many scans.
constexpr int kFlipsBeforeSorting = 64;

constexpr int kPivotsPerStopCheck = 16;

double denoise(double value) { return std::abs(value) < kNoise ? 0 : value; }

}  // namespace

std::unique_ptr<Lp> SimplexBackend::make_lp() { return std::make_unique<DualSimplex>(*this); }

void DualSimplex::assign(const Lp& other) {
    *this = static_cast<const DualSimplex&>(other);  // NOLINT(*-static-cast-downcast): by contract
}

void DualSimplex::reserve_scratch() {
    const std::size_t size = value_.size() + simd::kLanes;
    if (backend_->alpha_.size() >= size) return;
    backend_->alpha_.resize(size);
    backend_->ratios_.resize(size);
    backend_->by_held_row_.resize(size);
    backend_->by_basic_.resize(size);
    backend_->inverse_rows_.resize(size);
    backend_->indices_.resize(size);
}

void DualSimplex::load(const Relaxation& relaxation, const Basis& hint) {
    relaxation_ = &relaxation;
    const Model& model = relaxation.model;
    const int variables = padded() + simd::padded(model.row_count());
    lower_.assign(variables, 0);
    upper_.assign(variables, 0);
    value_.resize(variables);
    for (int j = 0; j < model.n(); ++j) upper_[j] = static_cast<double>(model.range[j]);
    lower_[relaxation.t()] = -relaxation.t_limit;
    upper_[relaxation.t()] = relaxation.t_limit;
    std::ranges::copy(relaxation.lower, lower_.begin() + padded());
    std::ranges::copy(relaxation.upper, upper_.begin() + padded());
    weights_.clear();
    has_ray_ = false;
    reserve_scratch();
    factorize(hint);
}

/// Pivots the hinted rows in one by one, each on the best hinted column that is left. The dense
/// objective rows come last, which keeps the work sparse until then.
void DualSimplex::factorize(const Basis& hint) {
    std::ranges::fill(value_, 0);
    position_.assign(value_.size(), -1);
    reduced_.assign(value_.size(), 0);
    direction_.assign(value_.size(), 0);
    basic_.clear();
    held_.clear();
    inverse_.clear();
    age_ = 0;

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
            if (inverse_.size() % (kPivotsPerStopCheck * simd::kLanes) == 0 &&
                backend_->should_stop())
                break;
        }
    }
    price();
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
        backend_->inverse_rows_[b] = inverse_.row(b);
        backend_->by_basic_[b] = reduced_[basic_[b]];
    }
    double* duals = &reduced_[padded()];
    simd::kernels().combine(duals, backend_->inverse_rows_.data(), backend_->by_basic_.data(),
                            inverse_.size(), inverse_.padded());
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
        const bool is_row = slot >= padded();
        const double nudge =
            is_row && relaxation_->model.rows[variable - padded()].sides.lower <=
                          relaxation_->model.rows[variable - padded()].activity.lower
                ? kNoise
                : -kNoise;
        direction = reduced_[slot] < nudge ? -1 : 1;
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
        if (std::abs(change[b]) >= kNoise * 1e-2) move(basic_[b], value_[basic_[b]] + change[b]);
    }
}

void DualSimplex::basis(Basis& out) const {
    out.rows = held_;
    out.columns = basic_;
    std::erase(out.columns, relaxation_->t());
}

void DualSimplex::set_bounds(const Domain& domain) {
    for (int j = 0; j < relaxation_->t(); ++j) {
        const auto lower = static_cast<double>(domain.lower(j));
        const auto upper = static_cast<double>(domain.upper(j));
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

LpStatus DualSimplex::solve(std::span<const double> box, bool may_stop) {
    for (int k = 0; k < length(box); ++k) {
        upper_[padded() + k] = relaxation_->objective_side(k, box[k]);
    }
    has_ray_ = false;
    int grace = kGracePivots;
    const int limit = 1000 + 10 * length(value_);
    for (int pivots = 1; pivots <= limit; ++pivots) {
        if (age_ > kMaxAge + 4 * inverse_.size()) {
            basis(backend_->basis_);
            factorize(backend_->basis_);
        }
        restore_held_rows();
        const auto leaving = choose_leaving();
        if (!leaving) return LpStatus::kOptimal;
        if (may_stop && value_[relaxation_->t()] > kClearMiss && grace-- == 0) {
            return LpStatus::kMissed;
        }
        compute_row(leaving->variable);
        const auto slot = choose_entering(*leaving);
        if (!slot) {
            record_ray(*leaving);
            return LpStatus::kInfeasible;
        }
        pivot(*leaving, *slot);
        if (pivots % kPivotsPerStopCheck == 0 && backend_->should_stop()) break;
    }
    return LpStatus::kFailed;
}

/// Estimates the steepest-edge weight of a row as if the rows of the inverse were orthogonal.
double DualSimplex::row_weight(int row) const {
    double weight = 1;
    if (const double* dense = relaxation_->dense_row(row)) {
        for (int b = 0; b < inverse_.size(); ++b) {
            weight += dense[basic_[b]] * dense[basic_[b]] * inverse_.norm(b);
        }
        return weight;
    }
    for (const auto [j, a] : relaxation_->by_row[row]) {
        if (position_[j] >= 0) weight += a * a * inverse_.norm(position_[j]);
    }
    return weight;
}

std::optional<DualSimplex::Violation> DualSimplex::choose_leaving() const {
    const auto distance = [this](int variable) {
        return std::max(lower_[variable] - value_[variable], value_[variable] - upper_[variable]);
    };
    int best = -1;
    double best_score = 0;
    const auto consider = [&](int variable, double weight) {
        const double score = distance(variable) * distance(variable) / weight;
        best = score > best_score ? variable : best;
        best_score = std::max(score, best_score);
    };
    for (int b = 0; b < inverse_.size(); ++b) {
        if (distance(basic_[b]) > kPrimalTolerance) consider(basic_[b], inverse_.norm(b));
    }
    int* rows = backend_->indices_.data();
    const int count =
        simd::kernels().outside(rows, &value_[padded()], &lower_[padded()], &upper_[padded()],
                                kPrimalTolerance, length(value_) - padded());
    for (const int row : std::span(rows, count)) {
        const int variable = padded() + row;
        if (position_[variable] < 0 && distance(variable) * distance(variable) > best_score) {
            consider(variable, row_weight(row));
        }
    }
    if (best < 0) return {};
    return Violation{best, value_[best] < lower_[best] ? 1.0 : -1.0, distance(best)};
}

simd::TableauRow DualSimplex::tableau_row() const {
    return {backend_->alpha_.data(), reduced_.data(), direction_.data(),
            padded() + inverse_.padded()};
}

/// Writes a basic variable as a linear function of the slots, into alpha_.
void DualSimplex::compute_row(int variable) {
    double* alpha = backend_->alpha_.data();
    double* rho = alpha + padded();
    const int row = variable - padded();
    if (row < 0) {
        std::copy_n(inverse_.row(position_[variable]), inverse_.padded(), rho);
    } else {
        int count = 0;
        const auto add = [&](int b, double a) {
            backend_->inverse_rows_[count] = inverse_.row(b);
            backend_->by_basic_[count] = a;
            count += static_cast<int>(a != 0);
        };
        if (const double* dense = relaxation_->dense_row(row)) {
            for (int b = 0; b < inverse_.size(); ++b) add(b, dense[basic_[b]]);
        } else {
            for (const auto [j, a] : relaxation_->by_row[row]) {
                if (position_[j] >= 0) add(position_[j], a);
            }
        }
        simd::kernels().combine(rho, backend_->inverse_rows_.data(), backend_->by_basic_.data(),
                                count, inverse_.padded());
    }

    int* rows = backend_->indices_.data();
    double* factors = backend_->by_held_row_.data();
    int count = 0;
    for (int s = 0; s < inverse_.size(); ++s) {
        rows[count] = held_[s];
        factors[count] = -rho[s];
        count += static_cast<int>(std::abs(rho[s]) >= kNoise);
    }
    rows[count] = row;
    factors[count] = 1;
    relaxation_->combine(std::span(rows, count + static_cast<int>(row >= 0)), factors, alpha);
}

/// The bound-flipping ratio test: passes breakpoints while the leaving variable stays violated.
std::optional<int> DualSimplex::choose_entering(const Violation& leaving) {
    const simd::TableauRow row = tableau_row();
    float* ratios = backend_->ratios_.data();
    simd::kernels().ratios(ratios, row, leaving.sign);
    backend_->flips_.clear();
    double distance = leaving.distance;
    const auto absorbs_rest = [&](int slot) {
        const int variable = variable_in(slot);
        distance -= std::abs(row.alpha[slot]) * (upper_[variable] - lower_[variable]);
        if (distance <= kPrimalTolerance) return true;
        backend_->flips_.push_back(slot);
        ratios[slot] = simd::kNoRatio;
        return false;
    };
    for (int flips = 0; flips < kFlipsBeforeSorting; ++flips) {
        const int slot = simd::kernels().least(ratios, row.padded);
        if (!(ratios[slot] < simd::kNoRatio)) return {};
        if (absorbs_rest(slot)) return slot;
    }
    std::vector<std::pair<float, int>> rest;
    for (int slot = 0; slot < row.padded; ++slot) {
        if (ratios[slot] < simd::kNoRatio) rest.emplace_back(ratios[slot], slot);
    }
    std::ranges::sort(rest);
    for (const auto& [ratio, slot] : rest) {
        if (absorbs_rest(slot)) return slot;
    }
    return {};
}

void DualSimplex::pivot(const Violation& leaving, int slot) {
    ++backend_->pivots;
    ++age_;
    for (const int flip : backend_->flips_) {
        direction_[flip] = -direction_[flip];
        if (flip < padded()) move(flip, direction_[flip] < 0 ? upper_[flip] : lower_[flip]);
    }
    const simd::TableauRow row = tableau_row();
    const double step = reduced_[slot] / row.alpha[slot];
    const std::array rows{row.reduced, row.alpha};
    const std::array factors{1.0, -step};
    simd::kernels().combine(reduced_.data(), rows.data(), factors.data(), 2, row.padded);

    const int variable = leaving.variable;
    const int vacated = exchange(variable, slot);
    reduced_[vacated] = step;
    direction_[vacated] = lower_[variable] == upper_[variable] ? 0 : leaving.sign;
    if (vacated < padded()) move(variable, leaving.sign < 0 ? upper_[variable] : lower_[variable]);
}

/// Swaps a basic variable, whose row is in alpha_, with the one in a slot. Returns its new slot.
int DualSimplex::exchange(int variable, int slot) {
    const int size = inverse_.size();
    const int row = variable - padded();
    const int s = slot - padded();
    double* rho = &backend_->alpha_[padded()];
    const double scale = 1 / backend_->alpha_[slot];

    // How each basic column moves with the leaving variable.
    double* column = backend_->by_basic_.data();
    if (s >= 0) {
        for (int b = 0; b < size; ++b) column[b] = inverse_.row(b)[s];
        inverse_.clear_column(s);
    } else {
        double* entries = backend_->by_held_row_.data();
        int* support = backend_->indices_.data();
        int count = 0;
        std::fill_n(entries, inverse_.padded(), 0);
        for (const auto [i, a] : relaxation_->by_column[slot]) {
            const int held = position_[padded() + i];
            if (held < 0) continue;
            entries[held] = -a;
            support[count++] = held;
        }
        inverse_.apply(entries, std::span(support, count), column);
    }
    for (int b = 0; b < size; ++b) column[b] = denoise(column[b]) * scale;

    direction_[slot] = 0;
    int vacated = variable;
    if (row >= 0 && s >= 0) {  // One held row replaces another.
        position_[padded() + held_[s]] = -1;
        held_[s] = row;
        position_[variable] = s;
        rho[s] = -1;
        vacated = slot;
    } else if (row >= 0) {  // The kernel gains a row and a column.
        inverse_.grow();
        position_[variable] = position_[slot] = size;
        held_.push_back(row);
        basic_.push_back(slot);
        std::fill(rho + size, rho + inverse_.padded(), 0);
        rho[size] = -1;
        column[size] = scale;
        vacated = padded() + size;
    } else if (s < 0) {  // One basic column replaces another.
        const int b = std::exchange(position_[variable], -1);
        basic_[b] = slot;
        position_[slot] = b;
        inverse_.clear_row(b);
        column[b] = scale;
    } else {
        rho[s] = 0;
    }
    inverse_.eliminate(column, rho);

    if (row < 0 && s >= 0) {  // The kernel loses a row and a column.
        const int b = position_[variable];
        const int last = padded() + size - 1;
        inverse_.remove(b, s);
        position_[basic_.back()] = b;
        position_[padded() + held_.back()] = s;
        position_[variable] = position_[padded() + held_[s]] = -1;
        basic_[b] = basic_.back();
        held_[s] = held_.back();
        basic_.pop_back();
        held_.pop_back();
        reduced_[slot] = reduced_[last];
        direction_[slot] = direction_[last];
        direction_[last] = 0;
    }
    return vacated;
}

void DualSimplex::record_ray(const Violation& leaving) {
    has_ray_ = true;
    ray_.rows = held_;
    ray_.values.resize(held_.size());
    for (int s = 0; s < length(held_); ++s) {
        ray_.values[s] = -leaving.sign * denoise(backend_->alpha_[padded() + s]);
    }
    if (leaving.variable >= padded()) {
        ray_.rows.push_back(leaving.variable - padded());
        ray_.values.push_back(leaving.sign);
    }
}

std::span<const double> DualSimplex::values() const {
    return std::span(value_).first(relaxation_->t() + 1);
}

void DualSimplex::multipliers(Multipliers& out) const {
    if (has_ray_) {
        out = ray_;
        return;
    }
    out.rows = held_;
    // The duals of t alone are its row of the inverse, free of the perturbation.
    const int t = position_[relaxation_->t()];
    const double* duals = t >= 0 && weights_.empty() ? inverse_.row(t) : &reduced_[padded()];
    out.values.resize(held_.size());
    std::transform(duals, duals + held_.size(), out.values.begin(), denoise);
    for (int k = 0; k < length(weights_); ++k) {
        if (const int s = position_[padded() + k]; s >= 0) {
            out.values[s] -= weights_[k];
        } else {
            out.rows.push_back(k);
            out.values.push_back(-weights_[k]);
        }
    }
}

Penalties DualSimplex::penalties(int column) {
    if (position_[column] < 0) return {0, 0};
    compute_row(column);
    const auto cheapest = [this](double sign) -> double {
        float* ratios = backend_->ratios_.data();
        simd::kernels().ratios(ratios, tableau_row(), sign);
        return ratios[simd::kernels().least(ratios, tableau_row().padded)];
    };
    const double fraction = value_[column] - std::floor(value_[column]);
    return {fraction * cheapest(-1), (1 - fraction) * cheapest(1)};
}

std::size_t DualSimplex::bytes() const {
    return sizeof(*this) + inverse_.bytes() +
           heap_bytes(lower_, upper_, value_, position_, reduced_, direction_, basic_, held_);
}

}  // namespace pymobb
