// Fixing by reduced cost: the paper's probing by dominance, for all variables at once and with no
// further LP. By certificate.hpp, a variable can leave its cheaper bound by at most slack / |d_j|.
#pragma once

#include "lp/certificate.hpp"
#include "model/domain.hpp"

namespace pymobb {

/// `budget` is the largest slack of the node's zones. The domain must be the one that the
/// certificate was derived on. Counts the variables fixed.
int fix_by_reduced_cost(Domain& domain, const Certificate& certificate, double budget);

}  // namespace pymobb
