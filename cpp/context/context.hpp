// What the parts of one thread's search share.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "context/history.hpp"
#include "control/checks.hpp"
#include "control/limits.hpp"
#include "control/settings.hpp"
#include "control/statistics.hpp"
#include "front/upper_bound_set.hpp"
#include "lp/lp.hpp"

namespace pymobb {

/// A value closer than this to an integer is rounded and tried as one.
inline constexpr double kIntegrality = 1e-6;

class Context {
public:
    Context(const Settings& choices, const Checks& known, Limits& shared_limits,
            LpBackend& lp_backend, const Presolved& presolved, Front& front, PointLog& log)
        : root(*presolved.model),
          is_mixed(front.model().is_mixed()),
          settings(choices),
          checks(known),
          limits(shared_limits),
          backend(lp_backend),
          upper_bounds(presolved, front, log),
          history(std::make_shared<History>(root.n())) {}

    /// For another search on the same thread, with other rules and zones of its own.
    Context(const Settings& choices, Context& host)
        : root(host.root),
          is_mixed(host.is_mixed),
          settings(choices),
          checks(host.checks),
          limits(host.limits),
          backend(host.backend),
          upper_bounds(host.upper_bounds.sibling()),
          history(host.history) {}

    [[nodiscard]] const Zones& zones() const { return upper_bounds.zones(); }

    /// In the units of LpBackend::work. The back end may have served others too.
    [[nodiscard]] std::int64_t total_work() const { return work + backend.work; }

    /// Whether a column stands for a variable that has just two values at the root.
    [[nodiscard]] bool is_binary(const Model& model, int column) const {
        return root.range[model.origin[column]] == 1;
    }

    /// Counts a node, if the limits allow one more.
    bool count_node() {
        const bool is_allowed = limits.admit_node();
        statistics.nodes += static_cast<int>(is_allowed);
        return is_allowed;
    }

    /// From 0 to 1: how far the tree is from closing its nodes by enumeration, which finds points
    /// and ends subtrees more cheaply than heuristics and cuts can.
    [[nodiscard]] double need_to_branch() const;

    /// The work of splitting zones by a new point.
    [[nodiscard]] int split_work() const;

    /// Offers a solution to the upper bound set, and says whether it was new.
    bool offer(const Model& model, std::span<const Int> x);

    /// The same for the values of an LP, if those of the narrow columns are integers. The
    /// others are rounded.
    bool offer_if_integer(const Model& model, std::span<const double> values);

    const Model& root;                                ///< The presolved model.
    bool is_mixed;                                    ///< Whether the model was so before presolve.
    bool is_linear = root.kinds.is_all_continuous();  ///< Then each node is the whole root.
    bool is_relied_on = true;  ///< Whether the guarantee rests on what this search closes.
    const Settings& settings;
    const Checks& checks;
    Limits& limits;
    LpBackend& backend;
    UpperBoundSet upper_bounds;
    std::shared_ptr<History> history;  ///< Of all trees on the thread.
    Statistics statistics;
    PhaseClock clock{statistics};

    /// What the tree has done outside its LPs, in the units of LpBackend::work.
    std::int64_t work = 0;
    std::int64_t steps = 0;       ///< Of the tree.
    std::int64_t new_points = 0;  ///< Those that offer() took.

private:
    std::vector<Int> rounded_;
};

}  // namespace pymobb
