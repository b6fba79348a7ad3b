// Cover cuts from objective branching (section 5.2 of the paper).
//
// Within a node's box each objective is a knapsack row over the free 0-1 variables. The support of
// a fractional vertex gives a cover of it, which is lifted (Letchford and Souli, 2019) and added if
// it cuts that vertex off. Such a cut holds only inside the box, so only in the node's subtree.
#pragma once

#include <span>
#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

/// The coefficients of a lifted cover inequality for  weights.x <= capacity.  The weights are
/// positive, those of the cover exceed the capacity, and the right-hand side is the cover's size
/// less 1.
std::vector<Int> lift_cover(std::span<const Int> weights, Int capacity, std::span<const int> cover);

void add_cover_cuts(Context& context, Node& node, const Evidence& evidence);

}  // namespace pymobb
