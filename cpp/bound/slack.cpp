#include "bound/slack.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

namespace pymobb {
namespace {

/// Calls body(slack_of), where that gives the slack of a zone.
template <class Body>
auto with_slack(Halfspace halfspace, const Zones& zones, Body body) {
    if (zones.has_lids()) {
        const std::array own{halfspace[0], halfspace[1], halfspace[2]};
        return body([&](ZoneId zone) {
            const auto [from, to] = zones.lid(zone);
            return std::max(slack(own, from), slack(own, to));
        });
    }
    return with_dimension(zones.p(), [&](auto p) {
        std::array<double, kMaxObjectives + 1> own;  // NOLINT(*-member-init): p + 1 are used
        std::copy_n(halfspace.begin(), p + 1, own.begin());  // Which no store can change.
        return body([&](ZoneId zone) { return slack(own.data(), zones.corner(zone), p); });
    });
}

}  // namespace

int measure(Halfspace halfspace, const Zones& zones, std::vector<ZoneId>& list,
            std::vector<double>& slacks) {
    return with_slack(halfspace, zones, [&](auto slack_of) {
        slacks.resize(list.size());
        int kept = 0;
        int lead = 0;
        double least = std::numeric_limits<double>::infinity();
        for (const ZoneId zone : list) {
            const double room = slack_of(zone);
            list[kept] = zone;
            slacks[kept] = room;
            // As integers, doubles that are not negative keep their order, and the others come
            // last.
            if (std::bit_cast<std::uint64_t>(room) < std::bit_cast<std::uint64_t>(least)) {
                least = room;
                lead = kept;
            }
            kept += static_cast<int>(room >= 0);
        }
        list.resize(kept);
        slacks.resize(kept);
        return lead;
    });
}

double largest_slack(Halfspace halfspace, const Zones& zones, std::span<const ZoneId> list) {
    return with_slack(halfspace, zones, [&](auto slack_of) {
        double largest = -std::numeric_limits<double>::infinity();
        for (const ZoneId zone : list) largest = std::max(largest, slack_of(zone));
        return largest;
    });
}

void drop_zones_below(Halfspace halfspace, const Zones& zones, std::vector<ZoneId>& list) {
    with_slack(halfspace, zones, [&](auto slack_of) {
        std::erase_if(list, [&](ZoneId zone) { return slack_of(zone) < 0; });
    });
}

}  // namespace pymobb
