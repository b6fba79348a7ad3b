// The iterations of the dual simplex: pricing, the ratio test and the change of basis.
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "lp/dual_simplex.hpp"

namespace pymobb {
namespace {

/// A value of t that perturbation and rounding cannot explain.
constexpr double kClearMiss = 1e-4;

/// A pivot past the first miss gives a bound that removes more zones.
constexpr int kGracePivots = 1;

/// A vector scan for the least ratio beats sorting them all, up to this many scans.
constexpr int kFlipsBeforeSorting = 64;

constexpr int kPivotsPerStopCheck = 16;

/// What even the smallest pivot costs.
constexpr int kPivotWork = 300;

}  // namespace

LpStatus DualSimplex::solve(std::span<const double> box, bool may_stop) {
    for (int k = 0; k < length(box); ++k) {
        upper_[padded() + k] = relaxation_->objective_side(k, box[k]);
    }
    has_ray_ = false;
    int grace = kGracePivots;
    const int limit = 1000 + 10 * length(value_);
    for (int pivots = 1; pivots <= limit; ++pivots) {
        renew_inverse();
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
        if (pivots % kPivotsPerStopCheck != 0) continue;
        if (backend_->should_stop()) break;
        if (backend_->work > backend_->work_limit) return LpStatus::kPaused;
    }
    return LpStatus::kFailed;
}

/// Estimates the steepest-edge weight of a row as if the rows of the inverse were orthogonal.
double DualSimplex::row_weight(int row) const {
    double weight = 1;
    if (const double* dense = relaxation_->dense_row(row)) {
        for (int b = 0; b < inverse_.size(); ++b) {
            weight += dense[basic_[b]] * dense[basic_[b]] * inverse_.norms()[b];
        }
        return weight;
    }
    for (const auto [j, a] : relaxation_->by_row[row]) {
        if (position_[j] >= 0) weight += a * a * inverse_.norms()[position_[j]];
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
        if (distance(basic_[b]) > relaxation_->tolerance) consider(basic_[b], inverse_.norms()[b]);
    }
    int* rows = backend_->indices_.data();
    const int count =
        simd::kernels().outside(rows, &value_[padded()], &lower_[padded()], &upper_[padded()],
                                relaxation_->tolerance, length(value_) - padded());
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
        inverse_.copy_row(position_[variable], rho);
    } else {
        int count = 0;
        const auto add = [&](int b, double a) {
            backend_->indices_[count] = b;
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
        inverse_.combine(std::span(backend_->indices_).first(count), backend_->by_basic_.data(),
                         rho);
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
    const auto capacity = [&](int slot) {
        const int variable = variable_in(slot);
        return std::abs(row.alpha[slot]) * (upper_[variable] - lower_[variable]);
    };
    const auto absorbs_rest = [&](int slot) {
        distance -= capacity(slot);
        if (distance <= relaxation_->tolerance) return true;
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
    // Halving finds the place of the last breakpoint without sorting those before it.
    std::span open(rest);
    while (length(open) > kFlipsBeforeSorting) {
        const auto nearer = open.first(open.size() / 2);
        std::ranges::nth_element(open, nearer.end());
        double total = 0;
        for (const auto& [ratio, slot] : nearer) total += capacity(slot);
        if (distance - total <= relaxation_->tolerance) {
            open = nearer;
            continue;
        }
        distance -= total;
        for (const auto& [ratio, slot] : nearer) backend_->flips_.push_back(slot);
        open = open.subspan(nearer.size());
    }
    std::ranges::sort(open);
    for (const auto& [ratio, slot] : std::span(open.data(), std::to_address(rest.end()))) {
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
    const bool is_followed = backend_->moves_in_pivots && backend_->flips_.empty();
    const double change = is_followed ? leaving.sign * leaving.distance : 0;
    const int vacated = exchange(variable, slot, change);
    reduced_[vacated] = step;
    direction_[vacated] = lower_[variable] == upper_[variable] ? 0 : leaving.sign;
    if (vacated < padded()) move(variable, leaving.sign < 0 ? upper_[variable] : lower_[variable]);
}

/// Swaps a basic variable, whose row is in alpha_, with the one in a slot. Returns its new slot.
/// The basic columns follow a `change` of the variable, which spares restore_held_rows() a solve.
int DualSimplex::exchange(int variable, int slot, double change) {
    const int size = inverse_.size();
    backend_->work += kPivotWork + 3 * length(value_) + inverse_.pivot_work() +
                      relaxation_->by_row.nonzeros() / 4;
    const int row = variable - padded();
    const int s = slot - padded();
    double* rho = &backend_->alpha_[padded()];
    const double scale = 1 / backend_->alpha_[slot];

    // How each basic column moves with the leaving variable.
    double* column = backend_->by_basic_.data();
    if (s >= 0) {
        inverse_.take_column(s, column);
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
    for (int b = 0; b < inverse_.size() && change != 0; ++b) {
        if (column[b] != 0) move(basic_[b], value_[basic_[b]] + change * column[b]);
    }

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

}  // namespace pymobb
