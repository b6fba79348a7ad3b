#include "bound/lazy.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "model/tune.hpp"

namespace pymobb {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Keeps the zones with slack, notes it, and returns the place of the least.
int measure(Cut cut, const Zones& zones, std::vector<ZoneId>& list, std::vector<double>& slacks) {
    return with_dimension(zones.p(), [&](auto p) {
        slacks.resize(list.size());
        int kept = 0;
        for (const ZoneId zone : list) {
            const double room = slack(cut.data(), zones.corner(zone), p);
            list[kept] = zone;
            slacks[kept] = room;
            kept += static_cast<int>(room >= 0);
        }
        list.resize(kept);
        slacks.resize(kept);
        return static_cast<int>(std::ranges::min_element(slacks) - slacks.begin());
    });
}

/// Solves the LP at a corner. An objective that cannot exceed the corner is left out: it would hold
/// t up and take all the weight of the cut, which then says nothing of the others.
LpStatus approach(Context& context, Node& node, const Int* corner, bool may_stop) {
    const int p = node.model().p;
    std::array<double, kMaxObjectives> target;  // NOLINT(*-member-init): only p entries are used
    for (int k = 0; k < p; ++k) {
        const bool binds = corner[k] < node.domain.objective_span(k).upper;
        target[k] = binds ? static_cast<double>(corner[k]) : kInfinity;
    }
    ++context.statistics.bound_lps;
    return node.lp->approach(std::span(target).first(p), may_stop);
}

void note_solution(const Node& node, Evidence& evidence) {
    const Model& model = node.model();
    const auto x = node.lp->values().first(model.n());
    evidence.preimages.insert(evidence.preimages.end(), x.begin(), x.end());
}

}  // namespace

double largest_slack(Cut cut, const Zones& zones, std::span<const ZoneId> list) {
    return with_dimension(zones.p(), [&](auto p) {
        double largest = -kInfinity;
        for (const ZoneId zone : list)
            largest = std::max(largest, slack(cut.data(), zones.corner(zone), p));
        return largest;
    });
}

void drop_zones_below(Cut cut, const Zones& zones, std::vector<ZoneId>& list) {
    with_dimension(zones.p(), [&](auto p) {
        std::erase_if(list,
                      [&](ZoneId zone) { return slack(cut.data(), zones.corner(zone), p) < 0; });
    });
}

Verdict bound_lazily(Context& context, Node& node, Cut hint, Evidence& evidence) {
    const Zones& zones = context.zones();
    Certificate& certificate = evidence.certificate;
    int lead = hint.empty() ? 0 : measure(hint, zones, node.zones, evidence.slacks);
    node.lp->set_bounds(node.domain);

    bool is_retry = false;
    while (!node.zones.empty()) {
        const Int* corner = zones.corner(node.zones[lead]);
        const LpStatus status = approach(context, node, corner, !is_retry);
        certificate.derive(*node.lp, *node.relaxation, node.domain);
        if (certificate.proves_infeasibility()) return Verdict::kInfeasible;
        if constexpr (kChecked) certificate.raise(context.checks.cut_error);
        const Cut cut = certificate.cut();
        node.cuts.insert(node.cuts.end(), cut.begin(), cut.end());

        evidence.lead_slack = slack(cut.data(), corner, zones.p());
        const bool is_solved = status == LpStatus::kOptimal;
        const bool has_new_point =
            is_solved && context.offer_if_integer(node.model(), node.lp->values());
        if (has_new_point) zones.refresh(node.zones);
        lead = measure(cut, zones, node.zones, evidence.slacks);
        if (node.zones.empty()) break;

        if (context.limits.is_stopped()) return Verdict::kOpen;
        if (evidence.lead_slack < 0 || has_new_point) {
            is_retry = false;
        } else if (is_solved || is_retry) {
            if (is_solved) note_solution(node, evidence);
            return Verdict::kOpen;
        } else {  // The LP claimed more than it could prove. Try once more from a fresh inverse.
            g_dbg[10]++;
            is_retry = true;
            Basis basis;
            node.lp->basis(basis);
            node.lp->load(*node.relaxation, basis);
            node.lp->set_bounds(node.domain);
        }
    }
    return Verdict::kDominated;
}

}  // namespace pymobb
