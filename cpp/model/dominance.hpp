// Variables that no efficient solution uses.
//
// In a row that chooses one 0-1 variable, a is dominated by b if swapping a for b keeps any
// solution feasible and makes it better. The swap may have to switch on a hub y of a row b <= y, as
// a customer who moves may have to open a facility; b then bears the hub's cost.
#pragma once

#include "model/domain.hpp"

namespace pymobb {

/// Fixes the dominated variables of a fresh domain at 0.
void fix_dominated(Domain& domain);

}  // namespace pymobb
