#include "lp/backends.hpp"

#include <stdexcept>

#include "lp/dual_simplex.hpp"
#include "lp/glpk.hpp"

namespace pymobb {
namespace {

#ifdef PYMOBB_HAS_GLPK
constexpr bool kLinksGlpk = true;
#else
constexpr bool kLinksGlpk = false;
#endif

}  // namespace

bool has_glpk() {
    if constexpr (kLinksGlpk) return glpk_is_reentrant();
    return false;
}

void require_backend(LpSolver solver) {
    if (solver != LpSolver::kGlpk || has_glpk()) return;
    throw std::invalid_argument(
        "this pymobb was built without a thread-safe GLPK; install one (on Debian: apt install "
        "libglpk-dev) and reinstall pymobb from source");
}

std::function<std::unique_ptr<LpBackend>()> backend_maker(LpSolver solver) {
    require_backend(solver);
    if constexpr (kLinksGlpk) {
        if (solver == LpSolver::kGlpk) return make_glpk_backend;
    }
    return [] { return std::make_unique<SimplexBackend>(); };
}

}  // namespace pymobb
