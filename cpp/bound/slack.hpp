// Zones against a halfspace. A zone with a lid has the slack of the lid's higher end.
#pragma once

#include <span>
#include <vector>

#include "front/zones.hpp"
#include "lp/certificate.hpp"

namespace pymobb {

inline double slack(Halfspace halfspace, Place place) {
    return halfspace[0] * place.x + halfspace[1] * place.y - halfspace[2];
}

/// Keeps the zones with slack, notes it, and returns the place of the least.
int measure(Halfspace halfspace, const Zones& zones, std::vector<ZoneId>& list,
            std::vector<double>& slacks);

/// The most slack that a listed zone has under a halfspace.
double largest_slack(Halfspace halfspace, const Zones& zones, std::span<const ZoneId> list);

/// Drops the zones that a halfspace proves empty.
void drop_zones_below(Halfspace halfspace, const Zones& zones, std::vector<ZoneId>& list);

}  // namespace pymobb
