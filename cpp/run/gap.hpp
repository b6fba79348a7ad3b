// The gap between a front and the root's bounds, which is a guarantee at any moment, and not only
// at the end of a round.
//
// A point that no found one is within s of lies in a zone that is moved down by s. If each such
// zone is outside a halfspace of the root, or below the least value of an objective, there is no
// such point.
#pragma once

#include "front/front.hpp"

namespace pymobb {

/// Improves the front's guarantee as far as that gap allows, but not past a given shift.
/// Afterwards it has one, unless it has no point.
void measure_gap(Point least_shift, Front& front);

}  // namespace pymobb
