// Finds permutations of the columns that leave a draft as it is, objectives included.
//
// It pairs two vertices of one colour, follows what that forces, and leaves all else in place, as
// saucy does (Darga, Sakallah and Markov, 2008). It never backtracks, so it may miss a symmetry.
// Each one that it gives has been checked term by term.
#pragma once

#include <vector>

#include "presolve/draft.hpp"

namespace pymobb {

struct Move {
    int from;
    int to;
};

/// The columns that a symmetry moves.
using Automorphism = std::vector<Move>;

/// Interchangeable bins come out as the swaps of each with the next.
std::vector<Automorphism> find_automorphisms(Draft& draft);

}  // namespace pymobb
