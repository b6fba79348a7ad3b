// Coarse to fine. A cold search spends most of its time on points that are later dominated. So it
// runs in rounds, each with all zones moved down by a shift that falls to epsilon. Coarse rounds
// are cheap and leave an evenly spread front, and a finished round proves that every feasible point
// is within its shift of a found one.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "control/settings.hpp"
#include "front/front.hpp"
#include "model/model.hpp"

namespace pymobb {

using Shift = std::vector<Int>;

/// What a search knows beyond its front.
struct Standing {
    int other_points = 0;               ///< Those that only prune.
    std::int64_t heuristic_points = 0;  ///< See Statistics.
};

/// The shift of the next round. There is none if `proven` is within epsilon, or if that round found
/// no point: the model is then infeasible.
std::optional<Shift> next_shift(const Settings& settings, const std::optional<Shift>& proven,
                                const Front& front, Standing standing = {});

}  // namespace pymobb
