// The choice of an LP back end.
#pragma once

#include <functional>
#include <memory>

#include "control/settings.hpp"
#include "lp/lp.hpp"

namespace pymobb {

bool has_glpk();

/// Throws std::invalid_argument if GLPK is asked for and is not built in.
void require_backend(LpSolver solver);

/// A maker of back ends, to be called on the thread that will use each. Throws likewise.
std::function<std::unique_ptr<LpBackend>()> backend_maker(LpSolver solver);

}  // namespace pymobb
