// What is proven about a front at any moment, and not only at the end of a round.
//
// A point that no found one is within s of lies in a zone that is moved down by s. If each such
// zone is below a cut of the floor, or below the least value of an objective, there is no such
// point.
#pragma once

#include <optional>

#include "front/front.hpp"
#include "run/rounds.hpp"

namespace pymobb {

/// A shift within which every feasible point has a found one: `proven`, or one from the floor if
/// that is a smaller share of the front's ranges. There is none only if the front has no point.
std::optional<Shift> guarantee(const Front& front, const std::optional<Shift>& proven);

}  // namespace pymobb
