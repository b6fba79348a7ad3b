// Counters, and time by phase.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <utility>

namespace pymobb {

enum class Phase : std::uint8_t {
    kLowerBound,
    kUpperBound,
    kObjectiveBranching,
    kProbing,
    kCoverCuts,
    kEnumeration,
    kVariableSelection,
    kNodeSelection,
    kPropagation,
    kLocks,
    kIdle,
    kPresolve,
    kLearning,
    kHeuristics,
    kCuts,
    kDiagram,
    kRefinement,
    kSlices,
};

inline constexpr std::array kPhaseNames{"lower_bound",
                                        "upper_bound",
                                        "objective_branching",
                                        "probing",
                                        "cover_cuts",
                                        "enumeration",
                                        "variable_selection",
                                        "node_selection",
                                        "propagation",
                                        "locks",
                                        "idle",
                                        "presolve",
                                        "learning",
                                        "heuristics",
                                        "cuts",
                                        "diagram",
                                        "refinement",
                                        "slices"};

/// A clock that is cheap enough to read several times a node. Its unit is not known.
inline std::int64_t ticks() {
#ifdef __x86_64__
    return static_cast<std::int64_t>(__builtin_ia32_rdtsc());
#else
    return std::chrono::steady_clock::now().time_since_epoch().count();
#endif
}

/// What a technique has done.
struct Tally {
    std::int64_t work = 0;
    std::int64_t points = 0;
    double zones = 0;

    void operator+=(const Tally& other) {
        *this = {work + other.work, points + other.points, zones + other.zones};
    }
};

struct Statistics {
    static constexpr std::size_t kMostLines = 8;

    std::int64_t nodes = 0;
    std::int64_t bound_lps = 0;
    std::int64_t probing_lps = 0;
    std::int64_t pivots = 0;
    std::int64_t fathomed_by_infeasibility = 0;
    std::int64_t fathomed_by_optimality = 0;
    std::int64_t fathomed_by_dominance = 0;
    std::int64_t fixed_by_propagation = 0;
    std::int64_t fixed_by_reduced_cost = 0;
    std::int64_t fixed_by_probing = 0;
    std::int64_t cover_cuts = 0;
    std::int64_t objective_branches = 0;
    std::int64_t enumerations = 0;
    std::int64_t rescored_nodes = 0;
    std::int64_t rounds = 0;
    std::int64_t presolve_changes = 0;
    std::int64_t conflicts = 0;
    std::int64_t refuted_zones = 0;
    std::int64_t heuristic_points = 0;
    std::int64_t cuts = 0;
    std::int64_t diagrams = 0;
    std::int64_t slices = 0;
    std::int64_t slice_lps = 0;
    std::array<Tally, kMostLines> techniques{};        ///< By line of kTechniques.
    std::array<std::int64_t, kMostLines> separated{};  ///< Cuts, by line of kSeparators.
    std::array<std::int64_t, kPhaseNames.size()> phase_ticks{};

    Statistics& operator+=(const Statistics& other);
};

inline constexpr std::array kCounters{
    std::pair{"nodes", &Statistics::nodes},
    std::pair{"bound_lps", &Statistics::bound_lps},
    std::pair{"probing_lps", &Statistics::probing_lps},
    std::pair{"pivots", &Statistics::pivots},
    std::pair{"fathomed_by_infeasibility", &Statistics::fathomed_by_infeasibility},
    std::pair{"fathomed_by_optimality", &Statistics::fathomed_by_optimality},
    std::pair{"fathomed_by_dominance", &Statistics::fathomed_by_dominance},
    std::pair{"fixed_by_propagation", &Statistics::fixed_by_propagation},
    std::pair{"fixed_by_reduced_cost", &Statistics::fixed_by_reduced_cost},
    std::pair{"fixed_by_probing", &Statistics::fixed_by_probing},
    std::pair{"cover_cuts", &Statistics::cover_cuts},
    std::pair{"objective_branches", &Statistics::objective_branches},
    std::pair{"enumerations", &Statistics::enumerations},
    std::pair{"rescored_nodes", &Statistics::rescored_nodes},
    std::pair{"rounds", &Statistics::rounds},
    std::pair{"presolve_changes", &Statistics::presolve_changes},
    std::pair{"conflicts", &Statistics::conflicts},
    std::pair{"refuted_zones", &Statistics::refuted_zones},
    std::pair{"heuristic_points", &Statistics::heuristic_points},
    std::pair{"cuts", &Statistics::cuts},
    std::pair{"diagrams", &Statistics::diagrams},
    std::pair{"slices", &Statistics::slices},
    std::pair{"slice_lps", &Statistics::slice_lps},
};

inline Statistics& Statistics::operator+=(const Statistics& other) {
    for (const auto& [name, counter] : kCounters) this->*counter += other.*counter;
    for (std::size_t i = 0; i < phase_ticks.size(); ++i) phase_ticks[i] += other.phase_ticks[i];
    for (std::size_t i = 0; i < kMostLines; ++i) {
        techniques[i] += other.techniques[i];
        separated[i] += other.separated[i];
    }
    return *this;
}

/// Books one thread's time to the phase that it is in.
class PhaseClock {
public:
    explicit PhaseClock(Statistics& statistics) : statistics_(statistics) {}

    /// Returns the phase that it leaves.
    Phase enter(Phase phase) {
        const std::int64_t now = ticks();
        statistics_.phase_ticks[static_cast<std::size_t>(phase_)] += now - since_;
        since_ = now;
        return std::exchange(phase_, phase);
    }

    /// When the current phase began.
    [[nodiscard]] std::int64_t since() const { return since_; }

private:
    Statistics& statistics_;
    Phase phase_ = Phase::kIdle;
    std::int64_t since_ = ticks();
};

}  // namespace pymobb
