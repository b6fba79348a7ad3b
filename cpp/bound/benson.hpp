// The complete lower bound set of a node, by Benson's outer approximation.
//
// It keeps a polyhedron around the image of the relaxation plus the positive orthant, clipped to
// the node's box. At each unconfirmed vertex v it solves  min t : Cx <= v + t w.  Either the
// halfspace from the duals removes v, or the solution is a pre-image of v. A child starts from its
// parent's polyhedron, and a vertex whose pre-image is still feasible needs no LP.
//
// Every halfspace is a certificate (certificate.hpp), so an unfinished polyhedron is a valid bound
// too. Where a polyhedron grows too large, the subtree below goes on with lazy bounds.
#pragma once

#include <memory>
#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

/// Replaces the node's bound set and halfspaces, drops the zones below them, offers integer
/// vertices to the upper bound set, and lists the vertices in the evidence.
Verdict bound_completely(Context& context, Node& node, Evidence& evidence);

/// The non-dominated set of a linear relaxation. All is empty if that is infeasible.
struct RelaxedFront {
    std::vector<double> vertices;   ///< p numbers each.
    std::vector<double> preimages;  ///< n numbers each.
    std::vector<double> facets;     ///< As halfspaces.
};

/// Throws std::runtime_error if the LP fails or is stopped.
RelaxedFront solve_relaxation(const Model& model, LpBackend& backend);

}  // namespace pymobb
