// The choices of a search. The defaults are the fast search; the comments give the paper's labels.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

enum class LowerBound : std::uint8_t { kLazy, kComplete };

enum class ObjectiveBranching : std::uint8_t {
    kCluster,
    kNone,  ///< NOB
    kCone,  ///< CB
    kFull,  ///< FOB
};

enum class Probing : std::uint8_t {
    kReducedCost,
    kNone,  ///< NVF
    kNaive,
    kFeasibility,  ///< VF
    kDominance,    ///< VFD
};

enum class NodeSelection : std::uint8_t {
    kDepth,
    kBreadth,
    kWeightedSum,            ///< BBWS
    kNormalizedWeightedSum,  ///< BBWSN
    kGap,                    ///< BBGAP
};

enum class VariableSelection : std::uint8_t { kPenalty, kMostOftenFractional };

enum class Enumeration : std::uint8_t { kReducedCost, kNone, kFreeVariables };

enum class LpSolver : std::uint8_t { kAuto, kBuiltin, kGlpk };

enum class Learning : std::uint8_t { kAuto, kOff, kOnly };

struct Settings {
    std::vector<std::string> without;
    bool presolve = true;
    Learning learning = Learning::kAuto;
    LowerBound lower_bound = LowerBound::kLazy;
    ObjectiveBranching objective_branching = ObjectiveBranching::kCluster;
    Probing probing = Probing::kReducedCost;
    NodeSelection node_selection = NodeSelection::kDepth;
    VariableSelection variable_selection = VariableSelection::kPenalty;
    std::vector<double> branching_priority;  ///< Empty, or one for each variable.
    bool cover_cuts = false;
    Enumeration enumeration = Enumeration::kReducedCost;
    int enumeration_limit = 14;
    bool coarse_to_fine = true;
    std::vector<Int> epsilon;  ///< Empty, or one for each objective.
    double relative_epsilon = 0;
    int spread = 0;  ///< The number of points wanted, or 0 for all.
    LpSolver lp_solver = LpSolver::kAuto;
    int threads = 1;
    std::optional<double> time_limit;
    std::optional<std::int64_t> node_limit;
    std::optional<double> memory_limit;  ///< In megabytes.

    [[nodiscard]] bool is_best_bound() const {
        return node_selection != NodeSelection::kDepth && node_selection != NodeSelection::kBreadth;
    }

    /// Whether some rule reads the box around a node's zones. The fast search needs only the zones.
    [[nodiscard]] bool needs_box() const {
        if (objective_branching != ObjectiveBranching::kCluster) {
            return objective_branching != ObjectiveBranching::kNone;
        }
        return lower_bound == LowerBound::kComplete || cover_cuts ||
               (probing != Probing::kReducedCost && probing != Probing::kNone);
    }

    /// Whether a node's tightest zones are enumerated straight after its bound. That is the same as
    /// clustering, fixing and enumerating, in one quicker step.
    [[nodiscard]] bool enumerates_first() const {
        return objective_branching == ObjectiveBranching::kCluster && !cover_cuts &&
               probing == Probing::kReducedCost && enumeration == Enumeration::kReducedCost;
    }

    bool stops_at_trade_off = false;

    /// For a mixed model: these argue from whole values, or end only on a finite front.
    void leave_out_integer_methods() {
        without.insert(without.end(), {"learning", "local_search", "labelling", "diagrams"});
        lower_bound = LowerBound::kLazy;
        if (probing != Probing::kNone) probing = Probing::kReducedCost;
        variable_selection = VariableSelection::kPenalty;
        enumeration = Enumeration::kNone;
        cover_cuts = false;
    }

    /// See techniques/table.hpp for the names.
    [[nodiscard]] bool uses(std::string_view technique) const {
        return std::ranges::find(without, technique) == without.end();
    }

    [[nodiscard]] bool is_lazy() const { return lower_bound == LowerBound::kLazy; }

    /// Epsilon for each of p objectives, no larger than a shift may be.
    [[nodiscard]] std::vector<Int> last_shift(int p) const {
        std::vector<Int> shift = epsilon;
        shift.resize(p);
        for (Int& part : shift) part = std::min(part, kMaxActivity);
        return shift;
    }

    /// Whether the whole front is wanted.
    [[nodiscard]] bool is_exact() const {
        return relative_epsilon == 0 &&
               std::ranges::all_of(epsilon, [](Int part) { return part == 0; });
    }

    /// Whether each node propagates its rows. The paper's search does so only as part of probing.
    [[nodiscard]] bool propagates() const { return is_lazy() || probing == Probing::kReducedCost; }

    /// Whether some rule reads the certificate of a lead zone.
    [[nodiscard]] bool needs_lead() const {
        return propagates() || objective_branching == ObjectiveBranching::kCluster ||
               variable_selection == VariableSelection::kPenalty ||
               enumeration == Enumeration::kReducedCost;
    }
};

}  // namespace pymobb
