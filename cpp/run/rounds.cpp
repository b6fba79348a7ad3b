#include "run/rounds.hpp"

#include <algorithm>
#include <cmath>

namespace pymobb {
namespace {

/// The first shift is the stride, or this share of the objectives' range if that is
/// more.
constexpr double kFirstShare = 1.0 / 64;

/// Once the shift is under the gap to the relaxation, each round costs as much as the last. So the
/// steps are large, and the last one comes at this multiple of the mean coefficient.
constexpr Int kStep = 8;
constexpr double kLastShift = 0.45;

/// A front that is still this small after two rounds holds too few points to be worth one more
/// coarse round. Nor is one needed where heuristics have found this many for each that is left.
constexpr int kFewPoints = 40;
constexpr double kHeuristicShare = 0.5;

/// A round can shorten the front's ranges, so it aims under a relative epsilon.
constexpr double kRangeMargin = 0.9;
constexpr double kShareRoundoff = 1e-15;

/// A large front takes long enough to be stopped early, so it gets closer steps and a finer last
/// one.
bool is_large(const Model& model, int points) {
    return points >= std::pow(10.0, std::max(model.p, 3));
}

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

bool is_fine_enough(const Model& model, const Shift& proven, int points, bool is_helped) {
    const bool is_sparse = points < kFewPoints && proven != first_shift(model);
    const double multiple =
        kLastShift * (is_sparse || is_helped ? kStep : 1) * (is_large(model, points) ? 0.5 : 1);
    for (int k = 0; k < model.p; ++k) {
        double total = 0;
        for (const auto [j, a] : model.by_row[k])
            total += std::abs(static_cast<double>(a * model.grain(j)));
        if (static_cast<double>(proven[k]) * length(model.by_row[k]) > multiple * total)
            return false;
    }
    return true;
}

/// The largest shift that the settings allow, if the front's ranges are this share of the present.
Shift goal(const Settings& settings, const Front& front, double share) {
    Shift shift = settings.last_shift(front.model().p);
    const std::vector<Int> ranges =
        settings.relative_epsilon > 0 ? front.ranges() : Shift(shift.size());
    for (int k = 0; k < length(shift); ++k) {
        const double part =
            std::min(settings.relative_epsilon * share, 1.0) * static_cast<double>(ranges[k]);
        shift[k] =
            std::clamp(static_cast<Int>(part * (1 - kShareRoundoff)), shift[k], kMaxActivity);
    }
    return shift;
}

}  // namespace

std::optional<Shift> next_shift(const Settings& settings, const std::optional<Shift>& proven,
                                const Front& front, Standing standing) {
    const Model& model = front.model();
    const int points = front.size() + standing.other_points;
    const bool is_relative = settings.relative_epsilon > 0;
    if (proven &&
        (points == 0 || at_most(proven->data(), goal(settings, front, 1).data(), model.p)))
        return {};
    Shift last = goal(settings, front, kRangeMargin);
    const bool is_helped =
        static_cast<double>(standing.heuristic_points) >= kHeuristicShare * points;
    if (!is_relative &&
        (!settings.coarse_to_fine || (proven && is_fine_enough(model, *proven, points, is_helped))))
        return last;

    const Int step = is_large(model, points) ? kStep / 2 : kStep;
    Shift shift = proven ? *proven : first_shift(model);
    for (int k = 0; k < model.p; ++k) shift[k] = std::max(shift[k] / (proven ? step : 1), last[k]);
    return shift;
}

}  // namespace pymobb
