#include "cuts/separators.hpp"

#include <algorithm>
#include <cmath>

namespace pymobb {

Separation::Separation(const Model& rows, std::span<const double> values)
    : model(rows), x(rows.n()), activity(rows.row_count()), work(rows.by_row.nonzeros()) {
    for (int j = 0; j < model.n(); ++j) {
        if (!(values[j] > 0)) continue;
        x[j] = std::min(values[j], static_cast<double>(model.range[j]));
        for (const auto [i, a] : model.by_column[j]) activity[i] += static_cast<double>(a) * x[j];
    }
}

bool Separation::is_fractional(int j) const {
    return model.grain(j) == 1 && !model.is_continuous(j) &&
           std::abs(x[j] - static_cast<double>(nearest(x[j]))) > kMargin;
}

bool Separation::is_near_upper(int i) const {
    const Model::Row& row = model.rows[i];
    if (row.has_lower() != row.has_upper()) return row.has_upper();
    return 2 * activity[i] > static_cast<double>(row.sides.lower + row.sides.upper);
}

bool Separation::is_tight(int i) const {
    const Model::Row& row = model.rows[i];
    return slack(i) < kMargin * (row.is_mixed ? static_cast<double>(row.stride) : 1);
}

double Separation::slack(int i) const {
    const auto [lower, upper] = model.rows[i].sides;
    return std::abs(activity[i] - static_cast<double>(is_near_upper(i) ? upper : lower));
}

}  // namespace pymobb
