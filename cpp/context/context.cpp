#include "context/context.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pymobb {
namespace {

/// By the number of objectives.
constexpr std::array kSplitWork{100, 200, 500, 1500, 5000, 20'000, 50'000};

/// With this many enumerations a step, the tree needs no cuts.
constexpr double kManyEnumerations = 0.2;

}  // namespace

double Context::need_to_branch() const {
    const double rate =
        static_cast<double>(statistics.enumerations) / static_cast<double>(steps + 1);
    return std::max(1 - rate / kManyEnumerations, 0.0);
}

int Context::split_work() const { return kSplitWork[std::min(root.p, length(kSplitWork)) - 1]; }

bool Context::offer(const Model& model, std::span<const Int> x) {
    const Phase phase = clock.enter(Phase::kUpperBound);
    const bool is_new = upper_bounds.offer(model, x);
    clock.enter(phase);
    work += is_new ? split_work() : 0;
    new_points += static_cast<int>(is_new);
    return is_new;
}

bool Context::offer_if_integer(const Model& model, std::span<const double> values) {
    rounded_.resize(model.n());
    for (int j = 0; j < model.n(); ++j) {
        if (!(std::abs(values[j]) <= static_cast<double>(kMaxActivity))) return false;
        rounded_[j] = nearest(values[j]);
        const bool is_fractional =
            std::abs(values[j] - static_cast<double>(rounded_[j])) > kIntegrality;
        if (is_fractional && model.grain(j) == 1) return false;
    }
    return offer(model, rounded_);
}

}  // namespace pymobb
