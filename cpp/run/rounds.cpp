#include "run/rounds.hpp"

#include <algorithm>
#include <cmath>

namespace pymobb {
namespace {

/// The first shift is the largest coefficient, or this share of the objectives' range if that is
/// more.
constexpr double kFirstShare = 1.0 / 64;

/// Once the shift is under the gap to the relaxation, each round costs as much as the last. So the
/// steps are large, and the last one comes at this multiple of the mean coefficient.
constexpr Int kStep = 8;
constexpr double kLastShift = 0.45;

/// A front that is still this small after two rounds holds too few points to be worth one more
/// coarse round.
constexpr int kFewPoints = 40;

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
                 static_cast<double>(std::max(row.largest, Int{1}));
    }
    const double factor = std::max(1.0, kFirstShare * steps / model.p);
    Shift shift(model.p);
    for (int k = 0; k < model.p; ++k) {
        const double part = factor * static_cast<double>(model.rows[k].largest);
        shift[k] = static_cast<Int>(std::min(part, static_cast<double>(kMaxActivity)));
    }
    return shift;
}

bool is_fine_enough(const Model& model, const Shift& proven, int points) {
    const bool is_sparse = points < kFewPoints && proven != first_shift(model);
    const double multiple =
        kLastShift * (is_sparse ? kStep : 1) * (is_large(model, points) ? 0.5 : 1);
    for (int k = 0; k < model.p; ++k) {
        double total = 0;
        for (const auto [j, a] : model.by_row[k]) total += std::abs(static_cast<double>(a));
        if (static_cast<double>(proven[k]) * length(model.by_row[k]) > multiple * total)
            return false;
    }
    return true;
}

}  // namespace

std::optional<Shift> next_shift(const Model& model, const Settings& settings,
                                const std::optional<Shift>& proven, int points) {
    Shift last = settings.epsilon;
    last.resize(model.p);
    for (Int& part : last) part = std::min(part, kMaxActivity);
    if (proven && (points == 0 || at_most(proven->data(), last.data(), model.p))) return {};
    if (!settings.coarse_to_fine || (proven && is_fine_enough(model, *proven, points))) return last;

    const Int step = is_large(model, points) ? kStep / 2 : kStep;
    Shift shift = proven ? *proven : first_shift(model);
    for (int k = 0; k < model.p; ++k) shift[k] = std::max(shift[k] / (proven ? step : 1), last[k]);
    return shift;
}

}  // namespace pymobb
