#include "lp/backends.hpp"

#include <algorithm>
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

/// Past this size the dense inverse of the built-in simplex loses to GLPK's sparse factors.
constexpr int kMaxDenseKernel = 4000;

/// The most rows that the kernel of a basis can have (basis_inverse.hpp).
int kernel_size(const Model& model) { return std::min(model.row_count(), model.n() + 1); }

}  // namespace

bool has_glpk() {
    if constexpr (kLinksGlpk) return glpk_is_reentrant();
    return false;
}

std::function<std::unique_ptr<LpBackend>()> backend_maker(LpSolver solver, const Model& model) {
    const bool prefers_glpk = solver == LpSolver::kGlpk ||
                              (solver == LpSolver::kAuto && kernel_size(model) > kMaxDenseKernel);
    if constexpr (kLinksGlpk) {
        if (prefers_glpk && has_glpk()) return make_glpk_backend;
    }
    if (solver == LpSolver::kGlpk) {
        throw std::invalid_argument(
            "this pymobb was built without a thread-safe GLPK; install one (on Debian: apt install "
            "libglpk-dev) and reinstall pymobb from source");
    }
    return [] { return std::make_unique<SimplexBackend>(); };
}

}  // namespace pymobb
