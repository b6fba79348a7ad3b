#include "search/objective_branching.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bound/halfspace_test.hpp"

namespace pymobb {
namespace {

/// A cluster takes in between these multiples of the lead's slack, the larger one plus a step of
/// the largest coefficient.
constexpr double kLeastFactor = 2;
constexpr double kMostFactor = 50;

/// A lead with less slack lies on the face of its halfspace, where it needs a box of its own to be
/// refuted.
constexpr double kNoSlack = 1e-6;

/// A cluster may free twice the variables that its lead does, and this many more.
constexpr int kSpareVariables = 20;

/// The most slack that a cluster takes in. Its zones share one subtree, which pays until their
/// slack frees many more variables from reduced-cost fixing than the lead's does.
double cluster_slack(const Node& node, const Evidence& evidence, std::vector<double>& costs) {
    const double lead = evidence.lead_slack;
    const double least = kLeastFactor * lead;
    const double most = lead > kNoSlack ? kMostFactor * lead + 1 : kLeastFactor * kNoSlack;
    int free = 0;
    costs.clear();
    for (int j = 0; j < node.model().n(); ++j) {
        if (!node.domain.is_free(j)) continue;
        const double cost = std::abs(evidence.certificate.reduced_cost(j)) *
                            static_cast<double>(node.model().grain(j));
        free += static_cast<int>(cost <= lead);
        if (cost > lead && cost < most) costs.push_back(cost);
    }
    const int more = free + kSpareVariables;
    if (more >= length(costs)) return most;
    std::ranges::nth_element(costs, costs.begin() + more);
    return std::max(least, costs[more]);
}

void take_cluster(const Node& node, const Evidence& evidence, Split& split) {
    const double limit = cluster_slack(node, evidence, split.scratch);
    const int count = length(node.zones);
    split.zones.resize(count);
    split.rest.resize(count);
    int taken = 0;
    for (int i = 0; i < count; ++i) {
        split.zones[taken] = split.rest[i - taken] = node.zones[i];
        taken += static_cast<int>(evidence.slacks[i] <= limit);
    }
    split.zones.resize(taken);
    split.rest.resize(count - taken);
    split.ends.push_back(taken);
}

struct Group {
    std::vector<Int> box;
    std::vector<ZoneId> zones;
};

void absorb(Group& group, Point box) {
    for (int k = 0; k < length(box); ++k) group.box[k] = std::max(group.box[k], box[k]);
}

/// Two boxes overlap if they share a point that the node's halfspaces allow. After a stop any split
/// will do, so all of them count as overlapping.
void merge_overlapping(const Context& context, const Node& node, Split& split) {
    const Zones& zones = context.zones();
    std::vector<Group> groups;
    std::vector<Int> common(zones.p());
    HalfspaceTest test(node.halfspaces, zones.p());
    const auto meeting = [&](Point box) {
        if (context.limits.should_stop()) return groups.begin();
        return std::ranges::find_if(groups, [&](const Group& group) {
            for (int k = 0; k < zones.p(); ++k) common[k] = std::min(group.box[k], box[k]);
            return !test.is_below(common.data());
        });
    };
    for (const ZoneId zone : node.zones) {
        const Point corner(zones.corner(zone), zones.p());
        auto home = std::ranges::find_if(groups, [&](const Group& group) {
            return at_most(corner.data(), group.box.data(), zones.p());
        });
        if (home != groups.end()) {
            home->zones.push_back(zone);
            continue;
        }
        home = meeting(corner);
        if (home == groups.end()) {
            groups.push_back({{corner.begin(), corner.end()}, {zone}});
            continue;
        }
        home->zones.push_back(zone);

        // The box grows, and may reach others.
        Group grown = std::move(*home);
        groups.erase(home);
        absorb(grown, corner);
        for (auto other = meeting(grown.box); other != groups.end(); other = meeting(grown.box)) {
            absorb(grown, other->box);
            grown.zones.insert(grown.zones.end(), other->zones.begin(), other->zones.end());
            groups.erase(other);
        }
        groups.push_back(std::move(grown));
    }
    for (const Group& group : groups) {
        split.zones.insert(split.zones.end(), group.zones.begin(), group.zones.end());
        split.ends.push_back(length(split.zones));
    }
}

}  // namespace

void branch_on_objectives(const Context& context, const Node& node, const Evidence& evidence,
                          Split& split) {
    split.zones.clear();
    split.ends.clear();
    split.rest.clear();
    switch (context.settings.objective_branching) {
        case ObjectiveBranching::kCluster: take_cluster(node, evidence, split); break;
        case ObjectiveBranching::kFull: merge_overlapping(context, node, split); break;
        case ObjectiveBranching::kNone:
        case ObjectiveBranching::kCone:
            split.zones = node.zones;
            split.ends.push_back(length(split.zones));
    }
}

}  // namespace pymobb
