#include "bound/lazy.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <ranges>

namespace pymobb {
namespace {

using Target = std::array<double, kMaxObjectives>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Basic variables have no reduced cost. This many more than that, and the halfspace is degenerate.
constexpr int kFewCostless = 4;

/// Easing by the bare room would leave the other objectives just on the edge of binding.
constexpr double kEasing = 1.5;

/// Where one objective holds t up, a wide variable lets each point gain just a unit in the others.
/// So after this many points the LP minimises the sum of all objectives within the zone instead.
constexpr int kPointsByApproach = 2;

/// After so many points a node waits its turn and counts anew, so that the limits see the work.
constexpr int kPointsPerNode = 64;

/// What even the smallest LP costs, with its certificate.
constexpr int kLpWork = 1000;

/// Keeps the zones with slack, notes it, and returns the place of the least.
int measure(Halfspace halfspace, const Zones& zones, std::vector<ZoneId>& list,
            std::vector<double>& slacks) {
    return with_dimension(zones.p(), [&](auto p) {
        slacks.resize(list.size());
        std::array<double, kMaxObjectives + 1> own;  // NOLINT(*-member-init): p + 1 are used
        std::copy_n(halfspace.begin(), p + 1,
                    own.begin());  // Which no store to `slacks` can change.
        int kept = 0;
        int lead = 0;
        double least = kInfinity;
        for (const ZoneId zone : list) {
            const double room = slack(own.data(), zones.corner(zone), p);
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

/// Objectives near their limit can hold t up too. If their halfspace leaves many variables without
/// a cost, this eases their targets by the room that the others have, so that those get weight as
/// well.
bool ease(const Node& node, const Certificate& certificate, Target& target) {
    const Model& model = node.model();
    const Halfspace halfspace = certificate.halfspace();
    const auto x = node.lp->values();
    double room = kInfinity;
    for (int k = 0; k < model.p; ++k) {
        if (halfspace[k] > 0 || target[k] == kInfinity) continue;
        double activity = 0;
        for (const auto [j, a] : model.by_row[k]) activity += static_cast<double>(a) * x[j];
        room = std::min(room, (target[k] - static_cast<double>(model.offset[k]) - activity) *
                                  node.relaxation->scale[k]);
    }
    if (!(room < kInfinity && room > 0)) return false;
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

void note_solution(const Node& node, Evidence& evidence) {
    const Model& model = node.model();
    const auto x = node.lp->values().first(model.n());
    evidence.preimages.insert(evidence.preimages.end(), x.begin(), x.end());
}

/// The target of an LP for a corner. An objective that cannot exceed the corner is left out, unless
/// all are such. It would hold t up and take all the weight of the halfspace, which then says
/// nothing of the others.
void aim_at(const Node& node, const Int* corner, Target& target) {
    const int p = node.model().p;
    const auto binds = [&](int k) { return corner[k] < node.domain.objective_span(k).upper; };
    const bool keeps_all = std::ranges::none_of(std::views::iota(0, p), binds);
    for (int k = 0; k < p; ++k)
        target[k] = keeps_all || binds(k) ? static_cast<double>(corner[k]) : kInfinity;
}

}  // namespace

LpStatus approach_corner(LpBackend& backend, Node& node, Point corner, std::int64_t work) {
    Target target;  // NOLINT(*-member-init): only p entries are used
    aim_at(node, corner.data(), target);
    backend.work_limit = backend.work + work;
    const LpStatus status = node.lp->approach(std::span(target).first(corner.size()), false);
    backend.work_limit = INT64_MAX;
    return status;
}

double largest_slack(Halfspace halfspace, const Zones& zones, std::span<const ZoneId> list) {
    return with_dimension(zones.p(), [&](auto p) {
        double largest = -kInfinity;
        for (const ZoneId zone : list)
            largest = std::max(largest, slack(halfspace.data(), zones.corner(zone), p));
        return largest;
    });
}

void drop_zones_below(Halfspace halfspace, const Zones& zones, std::vector<ZoneId>& list) {
    with_dimension(zones.p(), [&](auto p) {
        std::erase_if(
            list, [&](ZoneId zone) { return slack(halfspace.data(), zones.corner(zone), p) < 0; });
    });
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
        context.work += kLpWork + 4 * length(node.zones) + 8 * node.model().n() +
                        node.model().by_row.nonzeros() / 2;
        certificate.derive(*node.lp, *node.relaxation, node.domain);
        if (certificate.proves_infeasibility()) return Verdict::kInfeasible;
        if constexpr (kChecked) certificate.raise(context.checks.bound_error);
        const Halfspace halfspace = certificate.halfspace();
        node.halfspaces.insert(node.halfspaces.end(), halfspace.begin(), halfspace.end());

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
        } else {  // The LP claimed more than it could prove.
            attempt = Attempt::kRefactored;
            Basis basis;
            node.lp->basis(basis);
            node.lp->load(*node.relaxation, basis);
            node.lp->set_bounds(node.domain);
        }
    }
    return Verdict::kDominated;
}

}  // namespace pymobb
