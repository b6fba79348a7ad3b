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

    double steps = 0;
    bool is_fine = proven.has_value();
    for (int k = 0; k < model.p; ++k) {
        const Model::Row& row = model.rows[k];
        double total = 0;
        for (const auto [j, a] : model.by_row[k]) total += std::abs(static_cast<double>(a));
        steps += static_cast<double>(row.activity.upper - row.activity.lower) /
                 std::max<double>(1, row.largest);
        is_fine = is_fine && (*proven)[k] * length(model.by_row[k]) <= TUNE(ELAST, .45) * total;
    }
    if (is_fine) return shift;
    const double e = std::max(TUNE(EMIN, 1), steps / model.p / TUNE(EDIV, 64));
    for (int k = 0; k < model.p; ++k)
        shift[k] = std::max<Int>(
            shift[k], proven ? (*proven)[k] / TUNE(ESTEP, 8) : e * model.rows[k].largest);
    return shift;
}

}  // namespace pymobb
