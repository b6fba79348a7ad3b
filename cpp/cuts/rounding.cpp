#include "cuts/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace pymobb {
namespace {

/// A cut is scaled down to coefficients of this size, times the grain of its widest column, and
/// loses the terms that can move it by less than one part in so many of what its widest term can.
constexpr Int kLargestCoefficient = Int{1} << 20;
constexpr Int kLeastSwingRatio = 10'000;

/// A side nearer than this to a multiple of the divisor gives a shallow cut.
constexpr double kLeastFraction = 0.005;

constexpr double kLeastPromise = 1e-4;

/// The largest multiple of a row that cancels a column.
constexpr Int kMostMultiplier = 1 << 20;

/// The work of rounding one number.
constexpr int kRoundingWork = 8;

/// The function F.
class Rounder {
public:
    Rounder(Int divisor, Int side)
        : divisor_(divisor), remainder_(side - floor_quotient(side, divisor) * divisor) {}

    [[nodiscard]] double fraction() const {
        return static_cast<double>(remainder_) / static_cast<double>(divisor_);
    }

    Int operator()(Int c) const {
        if (c == 0) return 0;
        const Int quotient = floor_quotient(c, divisor_);
        return quotient * (divisor_ - remainder_) +
               std::max(c - quotient * divisor_ - remainder_, Int{0});
    }

private:
    Int divisor_;
    Int remainder_;
};

/// Makes the numbers small. Whatever a changed coefficient can add goes to the side.
void simplify(Constraint& cut, std::span<const Int> range) {
    Int swing = 0;
    for (const auto [j, a] : cut.terms) swing = std::max(swing, std::abs(a) * range[j]);
    const auto is_small = [&](Term term) {
        return std::abs(term.value) * range[term.index] < swing / kLeastSwingRatio;
    };
    Int divisor = 0;
    Int stride = 0;
    Int coarsest = 1;
    for (const Term term : cut.terms) {
        if (is_small(term)) continue;
        divisor = std::gcd(divisor, term.value);
        stride = std::max(stride, std::abs(term.value) * grain_of(range[term.index]));
        coarsest = std::max(coarsest, grain_of(range[term.index]));
    }
    if (stride == 0) return;
    const Int largest = stride / coarsest;
    if (largest / divisor > kLargestCoefficient) divisor = largest / kLargestCoefficient;
    Wide side = cut.sides.upper;
    for (Term& term : cut.terms) {
        const Int scaled = is_small(term) ? 0 : floor_quotient(term.value + divisor / 2, divisor);
        side += Wide{std::max(scaled * divisor - term.value, Int{0})} * range[term.index];
        term.value = scaled;
    }
    std::erase_if(cut.terms, [](Term term) { return term.value == 0; });
    cut.sides.upper = floor_quotient(static_cast<Int>(side), divisor);
}

}  // namespace

bool RowSum::has(int row) const {
    return std::ranges::find(rows_, row, &Term::index) != rows_.end();
}

bool RowSum::add(int row, Int multiplier) {
    const Model& model = separation_.model;
    const double span = span_of(model.rows[row]);
    const double magnitude = magnitude_ + std::abs(static_cast<double>(multiplier)) * span;
    if (magnitude > kMostMagnitude || model.rows[row].is_mixed) return false;
    magnitude_ = magnitude;
    rows_.push_back({row, multiplier});
    for (const auto [j, a] : model.by_row[row]) {
        if (std::exchange(is_listed_[j], 1) == 0) columns_.push_back(j);
        coefficients_[j] += multiplier * a;
    }
    separation_.work += 2 * length(model.by_row[row]);
    return true;
}

bool RowSum::cancel(int j, int row, Int a) {
    const Int multiplier = -coefficients_[j] / a;
    return can_cancel(j, a) && std::abs(multiplier) <= kMostMultiplier && add(row, multiplier);
}

void RowSum::truncate(int count) {
    if (count == 0) {
        for (const int j : columns_) {
            coefficients_[j] = 0;
            is_listed_[j] = 0;
        }
        columns_.clear();
        rows_.clear();
        magnitude_ = 0;
    }
    for (; size() > count; rows_.pop_back()) {
        const auto [row, multiplier] = rows_.back();
        for (const auto [j, a] : separation_.model.by_row[row]) coefficients_[j] -= multiplier * a;
    }
}

bool RowSum::is_near_upper(int j) const {
    return 2 * separation_.x[j] > static_cast<double>(separation_.model.range[j]);
}

void RowSum::list_items() {
    const Model& model = separation_.model;
    items_.clear();
    side_ = 0;
    double coarsest = 1;
    for (const int j : columns_) {
        const Int c = coefficients_[j];
        const double x = separation_.x[j];
        const auto grain = static_cast<double>(model.grain(j));
        coarsest = std::max(coarsest, grain);
        items_.push_back(is_near_upper(j) ? Item{-c, static_cast<double>(model.range[j]) - x, grain}
                                          : Item{c, x, grain});
        if (is_near_upper(j)) side_ -= c * model.range[j];
    }
    for (const auto [i, multiplier] : rows_) {
        const auto [lower, upper] = model.rows[i].sides;
        const bool is_upper = separation_.is_near_upper(i);
        const Int c = is_upper ? multiplier : -multiplier;
        items_.push_back({lower == upper ? 0 : c, separation_.slack(i), coarsest});
        side_ += multiplier * (is_upper ? upper : lower);
    }
}

/// How far the cut would lie from the solution, in the space of the items.
double RowSum::promise(Int divisor) const {
    const Rounder rounded(divisor, side_);
    if (std::abs(rounded.fraction() - 0.5) > 0.5 - kLeastFraction) return 0;
    separation_.work += kRoundingWork * length(items_);
    double violation = -static_cast<double>(rounded(side_));
    double squares = 1;
    for (const auto [c, value, grain] : items_) {
        const auto a = static_cast<double>(rounded(c));
        violation += a * value;
        squares += a * a * grain * grain;
    }
    return violation / std::sqrt(squares);
}

Constraint RowSum::cut_by(Int divisor) {
    const Model& model = separation_.model;
    const Rounder rounded(divisor, side_);
    Constraint cut{{}, {-kUnbounded, rounded(side_)}};
    auto item = items_.begin();
    for (const int j : columns_) {
        const Int a = rounded(item++->coefficient);
        cut_[j] = is_near_upper(j) ? -a : a;
        if (is_near_upper(j)) cut.sides.upper -= a * model.range[j];
    }
    for (const auto [i, multiplier] : rows_) {
        const bool is_upper = separation_.is_near_upper(i);
        const Int factor = rounded(item++->coefficient) * (is_upper ? -1 : 1);
        if (factor == 0) continue;
        for (const auto [j, a] : model.by_row[i]) cut_[j] += factor * a;
        cut.sides.upper +=
            factor * (is_upper ? model.rows[i].sides.upper : model.rows[i].sides.lower);
    }
    for (const int j : columns_) {
        if (cut_[j] != 0) cut.terms.push_back({j, cut_[j]});
    }
    separation_.work += 4 * kRoundingWork * length(items_);
    simplify(cut, model.range);
    return cut;
}

void RowSum::round(std::span<const Int> divisors) {
    list_items();
    Int best = 0;
    double most = kLeastPromise;
    for (const Int divisor : divisors) {
        const double own = promise(divisor);
        best = own > most ? divisor : best;
        most = std::max(own, most);
    }
    if (best > 0) separation_.cuts.push_back(cut_by(best));
}

}  // namespace pymobb
