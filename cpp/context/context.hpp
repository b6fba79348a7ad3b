// What the parts of one thread's search share.
#pragma once

#include <span>
#include <vector>

#include "control/checks.hpp"
#include "control/limits.hpp"
#include "control/settings.hpp"
#include "control/statistics.hpp"
#include "front/upper_bound_set.hpp"
#include "lp/lp.hpp"

namespace pymobb {

/// A value closer than this to an integer is rounded and tried as one.
inline constexpr double kIntegrality = 1e-6;

class Context {
public:
    Context(const Settings& choices, const Checks& known, Limits& shared_limits,
            LpBackend& lp_backend, Front& front, PointLog& log)
        : root(front.model()),
          settings(choices),
          checks(known),
          limits(shared_limits),
          backend(lp_backend),
          upper_bounds(front, log) {}

    [[nodiscard]] const Zones& zones() const { return upper_bounds.zones(); }

    /// Whether a column stands for a variable that has just two values in the user's model.
    [[nodiscard]] bool is_binary(const Model& model, int column) const {
        return root.range[model.origin[column]] == 1;
    }

    /// Offers a solution to the upper bound set, and says whether it was new.
    bool offer(const Model& model, std::span<const Int> x);

    /// The same for the values of an LP, if they are integers.
    bool offer_if_integer(const Model& model, std::span<const double> values);

    const Model& root;
    const Settings& settings;
    const Checks& checks;
    Limits& limits;
    LpBackend& backend;
    UpperBoundSet upper_bounds;
    Statistics statistics;
    PhaseClock clock{statistics};

private:
    std::vector<Int> rounded_;
};

}  // namespace pymobb
