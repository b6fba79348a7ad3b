// Objective branching (section 5 of the paper): four ways to split a node's list of zones.
//
//   none, cone  One group. With cone, its enclosing box then bounds the objectives.
//   full        The finest split into groups whose boxes do not meet above the lower bound set.
//   cluster     One group of the zones that are about as tight as the lead. The rest are bounded
//               again, around a lead of their own.
#pragma once

#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

struct Split {
    /// The zones of all groups, one group after another, and where each group ends.
    std::vector<ZoneId> zones;
    std::vector<int> ends;

    /// The zones that are left for later.
    std::vector<ZoneId> rest;

    std::vector<double> scratch;
};

void branch_on_objectives(const Context& context, const Node& node, const Evidence& evidence,
                          Split& split);

}  // namespace pymobb
