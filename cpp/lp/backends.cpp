#include "lp/backends.hpp"

#include <stdexcept>

#include "lp/dual_simplex.hpp"

namespace pymobb {

bool has_glpk() { return false; }

std::function<std::unique_ptr<LpBackend>()> backend_maker(LpSolver solver, const Model& /*model*/) {
    if (solver == LpSolver::kGlpk) throw std::invalid_argument("this build has no GLPK");
    return [] { return std::make_unique<SimplexBackend>(); };
}

}  // namespace pymobb
