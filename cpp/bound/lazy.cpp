#include "bound/lazy.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "bound/steps.hpp"

namespace pymobb {
namespace {

/// Basic variables have no reduced cost. This many more than that, and the halfspace is degenerate.
constexpr int kFewCostless = 4;

/// Easing by the bare room would leave the other objectives just on the edge of binding.
constexpr double kEasing = 1.5;

/// Where one objective holds t up, a wide variable lets each point gain just a unit in the others.
/// So after this many points the LP minimises the sum of all objectives within the zone instead.
constexpr int kPointsByApproach = 2;

/// After so many points a node waits its turn and counts anew, so that the limits see the work.
constexpr int kPointsPerNode = 64;

/// Objectives near their limit can hold t up too. If their halfspace leaves many variables without
/// a cost, this eases their targets by the room that the others have, so that those get weight as
/// well.
bool ease(const Node& node, const Certificate& certificate, Target& target) {
    const Model& model = node.model();
    const Halfspace halfspace = certificate.halfspace();
    const auto x = node.lp->values();
    double room = kNoTarget;
    for (int k = 0; k < model.p; ++k) {
        if (halfspace[k] > 0 || target[k] == kNoTarget) continue;
        double activity = 0;
        for (const auto [j, a] : model.by_row[k]) activity += static_cast<double>(a) * x[j];
        room = std::min(room, (target[k] - static_cast<double>(model.offset[k]) - activity) *
                                  node.relaxation->scale[k]);
    }
    if (!(room < kNoTarget && room > 0)) return false;
    int costless = 0;
    for (int j = 0; j < model.n(); ++j) {
        costless += static_cast<int>(node.domain.is_free(j) && certificate.is_costless(model, j));
    }
    if (costless < length(certificate.multipliers().rows) + kFewCostless) return false;
    for (int k = 0; k < model.p; ++k) {
        if (halfspace[k] > 0) target[k] += kEasing * room / node.relaxation->scale[k];
    }
    return true;
}

}  // namespace

LpStatus approach_corner(LpBackend& backend, Node& node, Point corner, std::int64_t work) {
    Target target;  // NOLINT(*-member-init): only p entries are used
    aim_at(node, corner.data(), target);
    return backend.pausing_after(
        work, [&] { return node.lp->approach(std::span(target).first(corner.size()), false); });
}

Verdict bound_lazily(Context& context, Node& node, Halfspace hint, Evidence& evidence) {
    const Zones& zones = context.zones();
    Certificate& certificate = evidence.certificate;
    int lead = hint.empty() ? 0 : measure(hint, zones, node.zones, evidence.slacks);
    node.lp->set_bounds(node.domain);

    enum class Attempt : std::uint8_t { kFirst, kEased, kRefactored };
    Attempt attempt = Attempt::kFirst;
    Target target;  // NOLINT(*-member-init): only p entries are used
    ZoneId zone = 0;
    int points = 0;
    while (!node.zones.empty()) {
        if (attempt == Attempt::kFirst) {
            zone = node.zones[lead];
            aim_at(node, zones.corner(zone), target);
        }
        ++context.statistics.bound_lps;
        const auto box = std::span(target).first(zones.p());
        const bool may_creep = points >= kPointsByApproach && node.relaxation->is_wide();
        const LpStatus status =
            may_creep ? node.lp->minimize(std::span(node.relaxation->scale).first(zones.p()), box)
                      : node.lp->approach(box, attempt == Attempt::kFirst);
        if (status == LpStatus::kPaused) return Verdict::kPaused;
        if (!certify(context, node, certificate)) return Verdict::kInfeasible;
        const Halfspace halfspace = certificate.halfspace();

        evidence.lead_slack = slack(halfspace.data(), zones.corner(zone), zones.p());
        const bool is_solved = status == LpStatus::kOptimal;
        const bool has_new_point =
            is_solved && context.offer_if_integer(node.model(), node.lp->values());
        if (has_new_point) zones.refresh(node.zones);
        lead = measure(halfspace, zones, node.zones, evidence.slacks);
        if (node.zones.empty()) break;

        const bool is_lead_gone = evidence.lead_slack < 0 || has_new_point;
        if (is_lead_gone) evidence.lead_slack = evidence.slacks[lead];
        if (context.limits.should_stop()) return Verdict::kOpen;
        if (has_new_point && ++points == kPointsPerNode) {
            node.is_new = true;
            return Verdict::kPaused;
        }
        if (is_lead_gone) {
            attempt = Attempt::kFirst;
        } else if (is_solved && attempt == Attempt::kFirst && !may_creep &&
                   ease(node, certificate, target)) {
            attempt = Attempt::kEased;
        } else if (is_solved || attempt == Attempt::kRefactored) {
            if (is_solved) note_solution(node, evidence);
            return Verdict::kOpen;
        } else {
            attempt = Attempt::kRefactored;
            refactor(node);
        }
    }
    return Verdict::kDominated;
}

}  // namespace pymobb
