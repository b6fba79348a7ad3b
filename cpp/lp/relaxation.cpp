#include "lp/relaxation.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "simd/kernels.hpp"

namespace pymobb {
namespace {

/// A row that fills one column in this many is quicker to add as a dense vector.
constexpr int kDenseRatio = 6;

/// Far above the dual tolerance, and far below one unit of a typical objective.
constexpr double kPerturbation = 1e-6;

/// In a mixed model both must stay well under the tolerance of the front.
constexpr double kMixedPerturbation = 1e-8;
constexpr double kMixedTolerance = 1e-9;

/// Where a wide column can take up any error, the tolerance is a share of one unit of each row, as
/// far as rounding allows.
constexpr double kMostTolerance = 1e-8;
constexpr double kLeastTolerance = 1e-11;
constexpr double kUnitShare = 0.1;

/// A fixed number in [0, 1) for each variable, the same in every relaxation.
double jitter(int variable) {
    constexpr std::uint32_t kGoldenRatio = 0x9E3779B9;
    std::uint32_t bits = static_cast<std::uint32_t>(variable + 1) * kGoldenRatio;
    bits = (bits ^ bits >> 15U) * kGoldenRatio;
    return bits * 0x1p-32;
}

std::vector<double> grains_of(const Model& model) {
    const auto is_narrow = [](Int range) { return range < kNarrowValues; };
    if (!model.is_mixed() && std::ranges::all_of(model.range, is_narrow)) return {};
    std::vector<double> grains(model.n() + 1, 1);
    for (int j = 0; j < model.n(); ++j) grains[j] = static_cast<double>(model.grain(j));
    return grains;
}

}  // namespace

Relaxation::Relaxation(Model reduced)
    : model(std::move(reduced)),
      padded(simd::padded(model.n() + 1)),
      tolerance(model.is_mixed() ? kMixedTolerance : kMostTolerance),
      grains(grains_of(model)),
      scale(model.row_count()),
      lower(model.row_count()),
      upper(model.row_count()),
      magnitude(model.row_count()),
      perturbation(padded),
      dense_start_(model.row_count(), -1) {
    by_row.reserve(model.row_count(), model.by_row.nonzeros() + model.p);
    int dense_size = 0;
    for (int i = 0; i < model.row_count(); ++i) {
        const Model::Row& row = model.rows[i];
        scale[i] = 1 / static_cast<double>(row.stride);
        const auto scaled = [&](Int value) { return static_cast<double>(value) * scale[i]; };
        // A side that the bounds imply moves out of reach, so that it never takes a multiplier.
        const double leeway = row.sides.lower == row.sides.upper ? 0 : 1;
        lower[i] = scaled(row.sides.lower) - (row.has_lower() ? 0 : leeway);
        upper[i] = scaled(row.sides.upper) + (row.has_upper() ? 0 : leeway);
        magnitude[i] = scaled(row.activity.upper - row.activity.lower) + 2;
        for (const auto [j, a] : model.by_row[i]) by_row.add(j, scaled(a * model.grain(j)));
        if (is_wide() && !model.is_mixed())
            tolerance = std::clamp(kUnitShare * scale[i], kLeastTolerance, tolerance);
        if (i < model.p) by_row.add(t(), -1);
        by_row.close_line();
        if (length(by_row[i]) * kDenseRatio >= padded && length(by_row[i]) > 2) {
            dense_start_[i] = std::exchange(dense_size, dense_size + padded);
        }
    }
    by_column = by_row.transposed(t() + 1);
    dense_.resize(dense_size);
    for (int i = 0; i < model.row_count(); ++i) {
        if (dense_start_[i] < 0) continue;
        for (const auto [j, a] : by_row[i]) dense_[dense_start_[i] + j] = a;
    }

    t_limit = *std::max_element(magnitude.begin(), magnitude.begin() + model.p);
    for (int k = 0; k < model.p; ++k) {
        lower[k] -= t_limit + 1;
        upper[k] += t_limit + 1;
        for (const auto [j, a] : by_row[k]) perturbation[j] += a;
    }
    const double size = model.is_mixed() ? kMixedPerturbation : kPerturbation;
    for (int j = 0; j < model.n(); ++j) {
        const double tilt = perturbation[j] + 0.1 * (1 + jitter(model.origin[j]));
        perturbation[j] = size * tilt / std::max(in_grains(j, model.range[j]), 1.0);
    }
    perturbation[t()] = 0;
}

double Relaxation::objective_side(int k, double value) const {
    const double side = (value - static_cast<double>(model.offset[k])) * scale[k];
    return std::clamp(side, lower[k] + t_limit + 0.5, upper[k]);
}

void Relaxation::scale_weights(std::span<const double> weights, std::span<double> scaled) const {
    for (int k = 0; k < model.p; ++k) scaled[k] = weights[k] / scale[k];
    const double largest = std::ranges::max(scaled);
    for (double& weight : scaled) weight /= largest;
}

Penalties Relaxation::penalties(int j, double value, Penalties rates) const {
    const auto grain = static_cast<double>(model.grain(j));
    const double fraction = value * grain - std::floor(value * grain);
    return {fraction / grain * rates.down, (1 - fraction) / grain * rates.up};
}

void Relaxation::combine(std::span<const int> rows, const double* factors, double* out) const {
    // Rows are sorted out with no branch, as their kinds follow no pattern.
    constexpr int kAtOnce = 16;
    std::array<const double*, kAtOnce> dense;   // NOLINT(*-member-init): filled up to `count`
    std::array<double, kAtOnce> dense_factors;  // NOLINT(*-member-init)
    int count = 0;
    for (int s = 0; s < length(rows); ++s) {
        const int start = dense_start_[rows[s]];
        dense[count] = dense_.data() + std::max(start, 0);
        dense_factors[count] = factors[s];
        count += static_cast<int>(start >= 0) & static_cast<int>(factors[s] != 0);
        if (count < kAtOnce) continue;
        simd::kernels().combine(out, dense.data(), dense_factors.data(), count, padded);
        dense[0] = out;
        dense_factors[0] = 1;
        count = 1;
    }
    simd::kernels().combine(out, dense.data(), dense_factors.data(), count, padded);

    constexpr int kBits = 64;
    for (int first = 0; first < length(rows); first += kBits) {
        std::uint64_t sparse = 0;
        for (int s = std::min(first + kBits, length(rows)) - 1; s >= first; --s) {
            sparse += sparse + (static_cast<unsigned>(dense_start_[rows[s]] < 0) &
                                static_cast<unsigned>(factors[s] != 0));
        }
        for (; sparse != 0; sparse &= sparse - 1) {
            const int s = first + std::countr_zero(sparse);
            const double factor = factors[s];
            for (const auto [j, a] : by_row[rows[s]]) out[j] += factor * a;
        }
    }
}

std::size_t Relaxation::bytes() const {
    return sizeof(*this) + model.bytes() + by_row.bytes() + by_column.bytes() +
           heap_bytes(grains, scale, lower, upper, magnitude, perturbation, dense_start_, dense_);
}

}  // namespace pymobb
