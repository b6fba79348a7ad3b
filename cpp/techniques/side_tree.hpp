// A tree with zones of its own and the default rules, for a technique to search beside the task's.
#pragma once

#include "techniques/technique.hpp"

namespace pymobb {

struct SideTree {
    static constexpr std::size_t kNodeRoom = 20'000'000;

    explicit SideTree(Site& site)
        : host(site.context),
          settings(default_rules(host)),
          context(settings, host),
          tree(context, site.root, kNodeRoom) {
        context.upper_bounds.hurry_when(host.backend.should_stop);
    }

    static Settings default_rules(const Context& host) {
        Settings rules;
        rules.without = host.settings.without;
        rules.branching_priority = host.settings.branching_priority;
        rules.spread = host.settings.spread;
        rules.stops_at_trade_off = host.settings.stops_at_trade_off;
        if (host.is_mixed) rules.leave_out_integer_methods();
        return rules;
    }

    /// Gives its points to the front and to the task's zones, and its nodes to the count.
    void hand_over() {
        host.statistics.nodes += std::exchange(context.statistics.nodes, 0);
        if (!context.upper_bounds.has_news()) return;
        context.upper_bounds.publish(true);
        host.upper_bounds.catch_up();
    }

    [[nodiscard]] std::size_t bytes() const {
        return context.zones().bytes() + tree.open_nodes().bytes();
    }

    Context& host;
    Settings settings;
    Context context;
    Tree tree;
};

}  // namespace pymobb
