#include "search/rounds.hpp"

#include <algorithm>

#include "model/tune.hpp"

namespace pymobb {

std::optional<Shift> next_shift(const Model& model, const Settings& settings,
                                const std::optional<Shift>& proven, int before, int after) {
    Shift shift = settings.epsilon;
    shift.resize(model.p);
    for (Int& part : shift) part = std::min(part, kMaxActivity);
    if (proven && at_most(proven->data(), shift.data(), model.p)) return {};
    if (!settings.coarse_to_fine) return shift;

    if (!proven) {
        double steps = 0;
        for (int k = 0; k < model.p; ++k) {
            const Model::Row& row = model.rows[k];
            steps += static_cast<double>(row.activity.upper - row.activity.lower) /
                     std::max<double>(1, row.largest);
        }
        const double e = std::max(TUNE(EMIN, 0.5), steps / model.p / TUNE(EDIV, 64));
        for (int k = 0; k < model.p; ++k)
            shift[k] = std::max(shift[k], static_cast<Int>(e * model.rows[k].largest));
        return shift;
    }
    double e = 0;
    for (int k = 0; k < model.p; ++k)
        e = std::max(e, (*proven)[k] / std::max<double>(1, model.rows[k].largest));
    if (e < TUNE(ELAST, 0.25) && after < TUNE(GROWTH, 1.5) * before) return shift;
    for (int k = 0; k < model.p; ++k)
        shift[k] = std::max(shift[k], static_cast<Int>((*proven)[k] / TUNE(ESTEP, 2)));
    return shift;
}

}  // namespace pymobb
