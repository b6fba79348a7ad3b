#include "lp/backends.hpp"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "lp/dual_simplex.hpp"
#include "lp/glpk.hpp"

namespace pymobb {
namespace {

#ifdef PYMOBB_HAS_GLPK
constexpr bool kLinksGlpk = true;
#else
constexpr bool kLinksGlpk = false;
#endif

/// Past this size the dense inverse of the built-in simplex loses to GLPK's sparse factors, as
/// measured on random set covering (docs/install.md).
constexpr int kMaxDenseKernel = 800;

/// Estimates how many rows a basis holds at a side (basis_inverse.hpp): those that are broken where
/// each variable is at the bound that the objectives prefer, and the equations. The many rows that
/// merely link an assignment to its facility are not among them.
int expected_kernel(const Model& model) {
    const std::vector<double> cost = model.mean_costs();
    int count = 0;
    for (int i = model.p; i < model.row_count(); ++i) {
        Int activity = 0;
        for (const auto [j, a] : model.by_row[i]) activity += cost[j] < 0 ? a * model.range[j] : 0;
        const auto [lower, upper] = model.rows[i].sides;
        count += static_cast<int>(activity < lower || activity > upper || lower == upper);
    }
    return std::min(count, model.n());
}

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

std::function<std::unique_ptr<LpBackend>()> backend_maker(LpSolver solver, const Model& model) {
    require_backend(solver);
    const bool prefers_glpk =
        solver == LpSolver::kGlpk ||
        (solver == LpSolver::kAuto && expected_kernel(model) > kMaxDenseKernel);
    if constexpr (kLinksGlpk) {
        if (prefers_glpk && has_glpk()) return make_glpk_backend;
    }
    return [] { return std::make_unique<SimplexBackend>(); };
}

}  // namespace pymobb
