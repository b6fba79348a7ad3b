// A slice is the LP that is left of a mixed model when its integers are fixed.
//
// It is the only source of a mixed model's points. Its LP is made from the root, without the
// integers, so that nothing can leak through a big M. A good vector of integers is exhausted at
// once, since its LPs are small and follow each other closely. Nothing here drops anything.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

/// The halfspace of a certificate, for two objectives.
using Tangent = std::array<double, 3>;

/// The values of an LP as a solution of its model, with the integers rounded.
std::vector<Int> solution_of(const Model& model, std::span<const double> values);

/// Offers the front of the slice at the values of a node's LP, wherever it beats the zones.
/// Says whether any zone was split. If the node is that slice itself, it may get tangents.
bool exhaust_slice(Context& context, const Node& node, std::span<const double> values,
                   std::vector<Tangent>& tangents);

}  // namespace pymobb
