#include "context/context.hpp"

#include <cmath>

namespace pymobb {

bool Context::offer(const Model& model, std::span<const Int> x) {
    const Phase phase = clock.enter(Phase::kUpperBound);
    const bool is_new = upper_bounds.offer(model, x);
    clock.enter(phase);
    new_points += static_cast<int>(is_new);
    return is_new;
}

bool Context::offer_if_integer(const Model& model, std::span<const double> values) {
    rounded_.resize(model.n());
    for (int j = 0; j < model.n(); ++j) {
        if (!(std::abs(values[j]) <= static_cast<double>(kMaxActivity))) return false;
        rounded_[j] = nearest(values[j]);
        if (std::abs(values[j] - static_cast<double>(rounded_[j])) > kIntegrality) return false;
    }
    return offer(model, rounded_);
}

}  // namespace pymobb
