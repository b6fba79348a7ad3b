// Tours, routes and trees are often written with a rank, a time or a load u at each stop, and rows
// by which a 0-1 arc x from i to j forces u_j > u_i. Chosen arcs then form no cycle.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace pymobb {

struct OrderingArc {
    int column;
    int tail;
    int head;
};

/// All such arcs, between the columns of their ranks.
std::vector<OrderingArc> ordering_arcs(const Model& model);

/// Numbers the ends of the arcs from 0 instead, and counts them.
int number_stops(std::vector<OrderingArc>& arcs);

}  // namespace pymobb
