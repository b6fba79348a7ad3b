#include "cuts/mixed_rounding.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace pymobb {
namespace {

/// A side nearer than this to a multiple of the divisor gives a cut of very unlike coefficients.
constexpr double kLeastPart = 0.02;

constexpr double kLeastDistance = 1e-4;

/// A term goes into the side if a grain of it moves the cut by less than this share of the most.
constexpr double kLeastTerm = 1e-5;

constexpr double kCutSpan = 0x1p54;

/// Covers the roundings that do not depend on the length of a sum.
constexpr int kSpareRoundings = 16;

constexpr int kItemWork = 6;

double error_of(int roundings, double magnitude) {
    return std::numeric_limits<double>::epsilon() * (roundings + kSpareRoundings) * magnitude;
}

double span_of(const Model::Row& row) {
    return static_cast<double>(row.activity.upper - row.activity.lower + 1);
}

/// An equation whose sides were moved apart has no slack worth the name.
bool is_equation(const Model::Row& row) {
    return row.has_lower() && row.has_upper() &&
           row.sides.upper - row.sides.lower <= row.stride >> 26;
}

class MixedRounder {
public:
    MixedRounder(double divisor, double side)
        : scale_(1 / divisor), side_(std::floor(side * scale_)), fraction_(side * scale_ - side_) {}

    [[nodiscard]] double side() const { return side_; }
    [[nodiscard]] double fraction() const { return fraction_; }

    double operator()(double c, bool is_whole) const {
        const double whole = is_whole ? std::floor(c * scale_) : 0;
        const double rest =
            is_whole ? std::max(c * scale_ - whole - fraction_, 0.0) : std::min(c * scale_, 0.0);
        return whole + rest / (1 - fraction_);
    }

private:
    double scale_;
    double side_;
    double fraction_;
};

/// Makes whole numbers of  sum cut_j x_j <= side,  rounding outwards.
Constraint in_whole_numbers(const Model& model, std::span<const int> columns,
                            std::span<const double> cut, double side) {
    double span = 0;
    double stride = 0;
    for (const int j : columns) {
        span += std::abs(cut[j]) * static_cast<double>(model.range[j]);
        stride = std::max(stride, std::abs(cut[j]) * static_cast<double>(model.grain(j)));
    }
    if (!(span > 0 && std::abs(side) <= span)) return {{}, {-kUnbounded, 0}};
    const double scale = std::exp2(std::floor(std::log2(kCutSpan / span)));
    Constraint row{{}, {-kUnbounded, static_cast<Int>(std::ceil(side * scale))}};
    for (const int j : columns) {
        const auto a = static_cast<Int>(std::floor(cut[j] * scale));
        if (std::abs(cut[j]) * static_cast<double>(model.grain(j)) < kLeastTerm * stride) {
            row.sides.upper -= std::min(a, Int{0}) * model.range[j];
        } else if (a != 0) {
            row.terms.push_back({j, a});
        }
    }
    return row;
}

}  // namespace

bool MixedRowSum::has(int row) const {
    return std::ranges::any_of(rows_, [row](auto entry) { return entry.index == row; });
}

bool MixedRowSum::add(int row, double multiplier) {
    const Model& model = separation_.model;
    if (!std::isfinite(multiplier)) return false;
    magnitude_ += std::abs(multiplier) * span_of(model.rows[row]);
    ++additions_;
    rows_.push_back({row, multiplier});
    for (const auto [j, a] : model.by_row[row]) {
        if (std::exchange(is_listed_[j], 1) == 0) columns_.push_back(j);
        coefficients_[j] += multiplier * static_cast<double>(a);
    }
    separation_.work += 2 * length(model.by_row[row]);
    return true;
}

bool MixedRowSum::cancel(int j, int row, Int a) {
    if (!add(row, -coefficients_[j] / static_cast<double>(a))) return false;
    coefficients_[j] = 0;
    return true;
}

void MixedRowSum::truncate(int count) {
    if (count == 0) {
        for (const int j : columns_) coefficients_[j] = is_listed_[j] = 0;
        columns_.clear();
        rows_.clear();
        magnitude_ = additions_ = 0;
    }
    for (; size() > count; rows_.pop_back(), ++additions_) {
        const auto [row, multiplier] = rows_.back();
        for (const auto [j, a] : separation_.model.by_row[row]) {
            const double term = multiplier * static_cast<double>(a);
            const double left = coefficients_[j] - term;
            coefficients_[j] = std::abs(left) <= error_of(0, std::abs(term)) ? 0 : left;
        }
        magnitude_ += kSpareRoundings * std::abs(multiplier) * span_of(separation_.model.rows[row]);
    }
}

bool MixedRowSum::is_near_upper(int j) const {
    return 2 * separation_.x[j] > static_cast<double>(separation_.model.range[j]);
}

void MixedRowSum::list_items() {
    const Model& model = separation_.model;
    items_.clear();
    side_ = error_of(2 * additions_ + length(columns_), 2 * magnitude_);
    for (const int j : columns_) {
        const double c = coefficients_[j];
        const double x = separation_.x[j];
        const auto range = static_cast<double>(model.range[j]);
        const bool is_turned = is_near_upper(j);
        items_.push_back({is_turned ? -c : c, is_turned ? range - x : x,
                          static_cast<double>(model.grain(j)),
                          !model.is_continuous(j) && model.grain(j) == 1});
        if (is_turned) side_ -= c * range;
    }
    for (const auto [i, multiplier] : rows_) {
        const Model::Row& row = model.rows[i];
        const bool is_upper = is_equation(row) ? multiplier > 0 : separation_.is_near_upper(i);
        const double c = is_upper ? multiplier : -multiplier;
        items_.push_back({c, separation_.slack(i), static_cast<double>(row.stride), false});
        side_ += multiplier * static_cast<double>(is_upper ? row.sides.upper : row.sides.lower);
    }
}

double MixedRowSum::promise(double divisor) const {
    const MixedRounder rounded(divisor, side_);
    if (!(std::abs(rounded.fraction() - 0.5) < 0.5 - kLeastPart)) return 0;
    separation_.work += kItemWork * length(items_);
    double violation = -rounded.side();
    double squares = 0;
    for (const auto [c, value, grain, is_whole] : items_) {
        const double a = rounded(c, is_whole);
        violation += a * value;
        squares += a * a * grain * grain;
    }
    return violation / std::sqrt(squares + kLeastTerm);
}

Constraint MixedRowSum::cut_by(double divisor) {
    const Model& model = separation_.model;
    const MixedRounder rounded(divisor, side_);
    double side = rounded.side();
    double magnitude = std::abs(side);
    auto item = items_.begin();
    for (const int j : columns_) {
        const auto range = static_cast<double>(model.range[j]);
        const double a = rounded(item->coefficient, item->is_whole);
        cut_[j] = is_near_upper(j) ? -a : a;
        if (is_near_upper(j)) side -= a * range;
        magnitude += (std::abs(a) + 1 / kLeastPart) * range;
        ++item;
    }
    for (const auto [i, multiplier] : rows_) {
        const double c = item++->coefficient;
        const bool is_upper = c == multiplier;
        const double factor = rounded(c, false) * (is_upper ? -1 : 1);
        if (factor == 0) continue;
        for (const auto [j, a] : model.by_row[i]) cut_[j] += factor * static_cast<double>(a);
        side += factor * static_cast<double>(is_upper ? model.rows[i].sides.upper
                                                      : model.rows[i].sides.lower);
        magnitude += 2 * std::abs(factor) * span_of(model.rows[i]);
    }
    separation_.work += 4 * kItemWork * length(items_);
    return in_whole_numbers(model, columns_, cut_, side + error_of(length(items_), magnitude));
}

void MixedRowSum::round(std::span<const double> divisors) {
    list_items();
    double best = 0;
    double most = kLeastDistance;
    const auto consider = [&](double divisor) {
        const double own = promise(divisor);
        best = own > most ? divisor : best;
        most = std::max(own, most);
    };
    std::ranges::for_each(divisors, consider);
    if (best == 0) return;
    for (const double divisor : {best / 2, best / 4, best / 8}) consider(divisor);
    if (Constraint cut = cut_by(best); !cut.terms.empty())
        separation_.cuts.push_back(std::move(cut));
}

}  // namespace pymobb
