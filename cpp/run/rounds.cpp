#include "run/rounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pymobb {
namespace {

/// The first shift is the stride, or this share of the objectives' range if that is
/// more.
constexpr double kFirstShare = 1.0 / 64;

/// Once the shift is under the gap to the relaxation, each round costs as much as the last. So the
/// steps are large, and the last one comes at this multiple of the mean coefficient.
constexpr double kStep = 8;
constexpr double kLastShift = 1;

/// Before that, the cost of a round grows with some power of its precision. The step then aims
/// at this growth, or at a round that is still quick, so that a stop finds a recent guarantee.
constexpr double kQuickRound = 5e7;
constexpr double kCostGrowth = 4;
constexpr double kLeastStep = 1.5;

/// Each round of a linear program goes along its whole front, however coarse it is.
constexpr double kLinearStep = 1024;

/// A front that is still this small after two rounds holds too few points to be worth one more
/// coarse round.
constexpr int kFewPoints = 40;

/// A round can shorten the front's ranges, so it aims under a relative epsilon.
constexpr double kRangeMargin = 0.9;
constexpr double kShareRoundoff = 1e-15;

Shift first_shift(const Model& model) {
    double steps = 0;
    for (int k = 0; k < model.p; ++k) {
        const Model::Row& row = model.rows[k];
        steps += static_cast<double>(row.activity.upper - row.activity.lower) /
                 static_cast<double>(row.stride);
    }
    const double factor = std::max(1.0, kFirstShare * steps / model.p);
    Shift shift(model.p);
    for (int k = 0; k < model.p; ++k) {
        const double part = factor * static_cast<double>(model.rows[k].stride);
        shift[k] = static_cast<Int>(std::min(part, static_cast<double>(kMaxActivity)));
    }
    return shift;
}

bool is_fine_enough(const Model& model, const Shift& proven, const Shift& last, int points,
                    int rounds) {
    const bool is_sparse = points < kFewPoints && rounds > 1;
    const double multiple = kLastShift * (is_sparse ? kStep : 1);
    for (int k = 0; k < model.p; ++k) {
        double total = 0;
        for (const auto [j, a] : model.by_row[k])
            total += std::abs(static_cast<double>(a * model.grain(j)));
        if (proven[k] > last[k] &&
            static_cast<double>(proven[k]) * length(model.by_row[k]) > multiple * total)
            return false;
    }
    return true;
}

/// The largest shift that the settings allow, if the front's ranges are this share of the present.
Shift goal(const Settings& settings, const Front& front, double share) {
    Shift shift = settings.last_shift(front.model().p);
    if (settings.relative_epsilon == 0 && !front.model().is_mixed()) return shift;
    for (int k = 0; const Interval extent : front.extent()) {
        const auto range = static_cast<double>(extent.upper - extent.lower);
        const double part = std::max(
            std::min(settings.relative_epsilon * share, 1.0) * range * (1 - kShareRoundoff),
            share * front.tolerance(k, extent));
        shift[k] = std::clamp(static_cast<Int>(part), shift[k], kMaxActivity);
        ++k;
    }
    return shift;
}

}  // namespace

bool meets_goal(const Settings& settings, const Front& front) {
    const std::optional<Shift> proven = front.guarantee().shift();
    return proven && at_most(proven->data(), goal(settings, front, 1).data(), front.model().p);
}

Shift Rounds::last() const { return goal(settings_, front_, kRangeMargin); }

std::pair<Shift, bool> Rounds::after(const Shift& shift) const {
    const Model& model = front_.model();
    const Shift least = last();
    const Shift next = finer(front_, shift, kStep, least);
    const bool is_surface = model.is_mixed() && model.p > 2;
    const bool is_last = at_most(next.data(), least.data(), model.p) ||
                         (!is_surface && is_fine_enough(model, shift, least, kFewPoints, 0));
    return {is_last ? least : next, is_last};
}

std::optional<Shift> Rounds::next(double work) {
    if (meets_goal(settings_, front_)) return {};
    const Model& model = front_.model();
    const std::optional<Shift> proven = front_.guarantee().shift();
    const int points = front_.size();
    const bool is_relative = settings_.relative_epsilon > 0;
    Shift last = goal(settings_, front_, kRangeMargin);
    for (int k = 0; k < model.p && proven; ++k) last[k] = std::min(last[k], (*proven)[k]);
    const double before = std::exchange(cost_, work - std::exchange(work_, work));
    // A surface has more points with each step, and a mixed model's last shift needs its ranges.
    const bool may_end = !is_relative && (!model.is_mixed() || (model.p <= 2 && proven));
    if (may_end && (!settings_.coarse_to_fine ||
                    (proven && is_fine_enough(model, *proven, last, points, rounds_)))) {
        return last;
    }
    ++rounds_;
    double exponent = (model.p - 1) / 2.0;  // As the points grow on a typical front.
    if (before > kQuickRound / 10)
        exponent = std::max(exponent, std::log(cost_ / before) / std::log(step_));
    const double growth = std::max(kCostGrowth, kQuickRound / (cost_ + 1));
    step_ = exponent > 0 ? std::clamp(std::pow(growth, 1 / exponent), kLeastStep, kStep) : kStep;
    if (model.p == 2 && model.kinds.is_all_continuous()) step_ = kLinearStep;
    if (proven) return finer(front_, *proven, step_, last);
    Shift shift = first_shift(model);
    for (int k = 0; k < model.p; ++k) shift[k] = std::max(shift[k], last[k]);
    return shift;
}

}  // namespace pymobb
