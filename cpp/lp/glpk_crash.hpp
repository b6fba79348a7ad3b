// Turns a hint into a basis that GLPK accepts: square, and not singular.
#pragma once

#include <functional>

#include "lp/lp.hpp"

namespace pymobb {

/// The rows and columns of the hint on which sparse Gaussian elimination finds pivots. Column t
/// competes too, and is listed if it is chosen. A stop leaves a smaller basis.
Basis crash_basis(const Relaxation& relaxation, Basis hint,
                  const std::function<bool()>& should_stop);

}  // namespace pymobb
