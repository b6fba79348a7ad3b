#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cuts/mixed_rounding.hpp"
#include "cuts/rounding.hpp"
#include "cuts/separators.hpp"

namespace pymobb {
namespace {

constexpr int kMostTableauRows = 40;

/// A cut from a longer row is dear to derive. One with more terms than this, beside a share of all
/// columns, slows each pivot by more than it is likely to gain.
constexpr int kLongestRow = 400;
constexpr int kSpareTerms = 60;
constexpr double kMostDensity = 0.05;

/// A tableau row's multipliers are rounded to whole parts of a divisor. All numbers up to 16 divide
/// this one, so the fractions of most bases come out exact.
constexpr Int kLeastDivisor = 720'720;
constexpr Int kMostDivisor = kLeastDivisor << 12;

void cut_tableau_row(const Multipliers& multipliers, const Relaxation& relaxation, RowSum& sum) {
    const Model& model = relaxation.model;
    // The objective rows are left out: a cut must hold in every zone. Whole multiples of a row do
    // not change the cut.
    std::vector<std::pair<int, double>> fractions;
    double spans = 0;
    for (int s = 0; s < length(multipliers.rows); ++s) {
        const int i = multipliers.rows[s];
        if (i < model.p || multipliers.values[s] == 0) continue;
        const double fraction = std::remainder(multipliers.values[s] * relaxation.scale[i], 1);
        if (!(std::abs(fraction) * kMostDivisor >= 1)) continue;
        if (length(model.by_row[i]) > kLongestRow) return;
        fractions.emplace_back(i, fraction);
        spans += RowSum::span_of(model.rows[i]);
    }
    Int divisor = kMostDivisor;
    while (divisor > kLeastDivisor &&
           static_cast<double>(divisor) * spans > RowSum::kMostMagnitude) {
        divisor /= 2;
    }
    sum.truncate(0);
    for (const auto& [i, fraction] : fractions) {
        if (!sum.add(i, std::llround(fraction * static_cast<double>(divisor)))) return;
    }
    sum.round({&divisor, 1});
}

void cut_tableau_row(const Multipliers& multipliers, const Relaxation& relaxation,
                     MixedRowSum& sum) {
    sum.truncate(0);
    for (int s = 0; s < length(multipliers.rows); ++s) {
        const int i = multipliers.rows[s];
        if (i < relaxation.model.p || multipliers.values[s] == 0) continue;
        if (length(relaxation.model.by_row[i]) > kLongestRow) return;
        if (!sum.add(i, multipliers.values[s] * relaxation.scale[i])) return;
    }
    sum.round(std::array{1.0});
}

template <class Sum>
void cut_tableau(Separation& separation, const Lp& lp, const Relaxation& relaxation) {
    std::vector<std::pair<double, int>> columns;
    for (int j = 0; j < separation.model.n(); ++j) {
        if (!separation.is_fractional(j)) continue;
        const double off_centre = std::abs(separation.x[j] - std::floor(separation.x[j]) - 0.5);
        columns.emplace_back(off_centre + static_cast<int>(separation.model.range[j] > 1), j);
    }
    std::ranges::sort(columns);
    columns.resize(std::min(length(columns), kMostTableauRows));
    Sum sum(separation);
    Multipliers multipliers;
    for (const auto& [rank, j] : columns) {
        lp.explain(j, multipliers);
        separation.work += 4 * length(multipliers.rows);
        const std::size_t count = separation.cuts.size();
        cut_tableau_row(multipliers, relaxation, sum);
        if (separation.cuts.size() > count &&
            length(separation.cuts.back().terms) >
                kSpareTerms + kMostDensity * separation.model.n()) {
            separation.cuts.pop_back();
        }
    }
}

}  // namespace

void separate_gomory(Separation& separation, const Lp& lp, const Relaxation& relaxation) {
    (separation.model.is_mixed() ? cut_tableau<MixedRowSum> : cut_tableau<RowSum>)(separation, lp,
                                                                                   relaxation);
}

}  // namespace pymobb
