// Enumeration: list all solutions of a node instead of branching.
//
//   free_variables  The paper's rule: when at most `enumeration_limit` 0-1 variables are free.
//   reduced_cost    When few solutions fit into the slack of the zones, however many are free.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/budget.hpp"
#include "context/context.hpp"
#include "enumeration/blocks.hpp"
#include "enumeration/lanes.hpp"

namespace pymobb {

class Enumerator {
public:
    enum class Result : std::uint8_t {
        kDone,      ///< Nothing is left to find in the node.
        kProgress,  ///< Some zones are closed or split, and the node is best bounded again.
        kDeclined,  ///< It would take too long.
    };

    explicit Enumerator(Context& context) : context_(context), lanes_(context) {}

    /// Enumerates the whole node, if the rule in the settings calls for it. `slack` is the largest
    /// of its zones under the certificate.
    Result run(Node& node, const Certificate& certificate, double slack);

    /// Enumerates for as many of the tightest zones as it can afford, and takes them off the node's
    /// list.
    Result run_on_tightest(Node& node, const Evidence& evidence);

private:
    double& work_per_combination();
    [[nodiscard]] bool is_hopeless(const Node& node, const Certificate& certificate) const;
    bool build_blocks(const Node& node, const Certificate& certificate, double slack);
    double keep_within(double slack, std::span<const ZoneId> zones, std::span<const double> slacks);
    Result by_reduced_cost(const Model& model, std::span<const ZoneId> zones, Halfspace halfspace);
    Result by_free_variables(Node& node);
    Result harvest(const Node& node, const Evidence& evidence);

    Context& context_;
    Blocks blocks_;
    Lanes lanes_;

    /// The work that one counted combination took of late, by the number of couplings. It falls far
    /// where rows prune the walk.
    std::vector<double> work_per_combination_;
    double reach_ =
        std::numeric_limits<double>::max();  ///< The slack that could be afforded of late.
    double harvest_work_ = 0;
    Budget harvests_{0.3, 2e4};

    Domain narrowed_;
    Certificate no_certificate_;
    std::vector<ZoneId> tightest_;
    std::vector<double> tightest_slacks_;
};

}  // namespace pymobb
