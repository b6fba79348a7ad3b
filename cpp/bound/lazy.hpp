// The lazy lower bound: only as much of the lower bound set as one zone needs.
//
// It solves Benson's subproblem at a "lead" zone instead of at a vertex. The halfspace from its
// duals drops every zone with negative slack. While the lead is dropped, or is split by an integer
// solution, the zone with the least slack leads next.
#pragma once

#include <cstdint>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "bound/slack.hpp"
#include "context/context.hpp"

namespace pymobb {

/// Solves a node's LP at a corner to the end, or pauses it after about so much work.
LpStatus approach_corner(LpBackend& backend, Node& node, Point corner, std::int64_t work);

/// Appends the halfspaces that it finds to the node's, and fills the evidence. `hint` is a
/// halfspace by which to pick the first lead, and may be empty.
Verdict bound_lazily(Context& context, Node& node, Halfspace hint, Evidence& evidence);

}  // namespace pymobb
