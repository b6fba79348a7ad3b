// Coarse to fine. A cold search spends most of its time on points that are later dominated. So it
// runs in rounds, each with all zones moved down by a shift that falls to epsilon. Coarse rounds
// are cheap and leave an evenly spread front, and a finished round proves that every feasible point
// is within its shift of a found one.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "control/settings.hpp"
#include "front/front.hpp"
#include "model/model.hpp"

namespace pymobb {

/// Whether the front's guarantee is within the settings' epsilon.
bool meets_goal(const Settings& settings, const Front& front);

class Rounds {
public:
    Rounds(const Settings& settings, const Front& front) : settings_(settings), front_(front) {}

    /// The shift of the next round, after so much work in all. There is none if the goal is met.
    std::optional<Shift> next(double work);

    /// The shift of the last round.
    [[nodiscard]] Shift last() const;

    /// For rounds in a small part of the front: the shift after another, and whether it is the
    /// last.
    [[nodiscard]] std::pair<Shift, bool> after(const Shift& shift) const;

private:
    const Settings& settings_;
    const Front& front_;

    int rounds_ = 0;
    double work_ = 0;  ///< When the last one began,
    double cost_ = 0;  ///< of the one before,
    double step_ = 1;  ///< and the step between the two.
};

}  // namespace pymobb
