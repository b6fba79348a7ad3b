// Coarse to fine. A cold search spends most of its time on points that are later dominated. So it
// runs in rounds, each with all zones moved down by a shift that falls to epsilon. Coarse rounds
// are cheap and leave an evenly spread front, and a finished round proves that every feasible point
// is within its shift of a found one.
#pragma once

#include <optional>
#include <vector>

#include "control/settings.hpp"
#include "model/model.hpp"

namespace pymobb {

using Shift = std::vector<Int>;

/// The shift of the next round, or nothing if `proven` is within epsilon. `before` and `after` are
/// the sizes of the front around the round that proved it.
std::optional<Shift> next_shift(const Model& model, const Settings& settings,
                                const std::optional<Shift>& proven, int before, int after);

}  // namespace pymobb
