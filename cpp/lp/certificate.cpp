#include "lp/certificate.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace pymobb {
namespace {

/// Multipliers outside these sizes count as zero. No product can then overflow or underflow.
constexpr double kSmallest = 1e-14;
constexpr double kLargest = 1e30;

/// Twice the unit roundoff: the factor of two pays for the rounding of the error bound itself.
constexpr double kRoundoff = std::numeric_limits<double>::epsilon();

/// Roundings that do not depend on the length of a sum: conversions, scalings and products.
constexpr int kFixedRoundings = 16;

}  // namespace

void Certificate::derive(const Lp& lp, const Relaxation& relaxation, const Domain& domain) {
    const Model& model = relaxation.model;
    const int p = model.p;
    lp.multipliers(multipliers_);
    halfspace_.assign(p + 1, 0);
    negated_.resize(multipliers_.rows.size());

    double level = 0;
    double magnitude = 0;
    for (int s = 0; s < length(multipliers_.rows); ++s) {
        const int i = multipliers_.rows[s];
        double& y = multipliers_.values[s];
        const bool usable = std::abs(y) >= kSmallest && std::abs(y) <= kLargest;
        if (!usable || (i < p && y > 0)) y = 0;
        negated_[s] = -y;
        magnitude += std::abs(y) * relaxation.magnitude[i];
        if (i < p) {
            halfspace_[i] -= y * relaxation.scale[i];
        } else {
            level += y * (y > 0 ? relaxation.lower[i] : relaxation.upper[i]);
        }
    }

    reduced_.resize(relaxation.padded);
    relaxation.combine(multipliers_.rows, negated_.data(), reduced_.data());
    for (int j = 0; j < length(relaxation.grains); ++j) reduced_[j] /= relaxation.grains[j];
    for (int j = 0; j < model.n(); ++j) {
        level += std::min(reduced_[j] * static_cast<double>(domain.lower(j)),
                          reduced_[j] * static_cast<double>(domain.upper(j)));
    }

    double constant = 0;
    double constant_magnitude = 0;
    for (int k = 0; k < p; ++k) {
        const double term = halfspace_[k] * static_cast<double>(model.offset[k]);
        constant += term;
        constant_magnitude += std::abs(term);
    }
    const int terms = model.n() + length(multipliers_.rows) + p + kFixedRoundings;
    const double error =
        kRoundoff * (2 * terms * magnitude + 2 * (p + kFixedRoundings) * constant_magnitude);
    halfspace_[p] = level + constant - error;
}

void Certificate::clear(const Model& model) {
    halfspace_.assign(model.p + 1, 0);
    reduced_.assign(model.n(), 0);
    multipliers_ = {};
}

bool Certificate::proves_infeasibility() const {
    return halfspace_.back() > 0 &&
           std::all_of(halfspace_.begin(), halfspace_.end() - 1, [](double w) { return w == 0; });
}

}  // namespace pymobb
