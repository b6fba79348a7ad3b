#include "bound/mixed.hpp"

#include <algorithm>
#include <cmath>

#include "bound/slack.hpp"
#include "bound/slice.hpp"
#include "bound/steps.hpp"

namespace pymobb {
namespace {

/// After so many LPs a node waits its turn and counts anew, so that the limits see the work.
constexpr int kLpsPerNode = 512;

/// Each LP that leaves the lead open at least halves what is left of its lid.
constexpr int kMostHalvings = 64;

constexpr int kNearTangents = 4;

bool has_whole_integers(const Model& model, std::span<const double> values) {
    for (int j = 0; j < model.n(); ++j) {
        if (!model.is_continuous(j) &&
            !(std::abs(values[j] - std::round(values[j])) <= kIntegrality))
            return false;
    }
    return true;
}

/// The zone that the LPs aim at, and the part of its lid that they have yet to refute.
class Lead {
public:
    Lead(const Zones& zones, ZoneId id) : zones_(&zones), zone_(id) {}

    [[nodiscard]] ZoneId zone() const { return zone_; }
    [[nodiscard]] bool is_refuted() const { return first_ > last_; }
    [[nodiscard]] bool is_stuck() const { return halvings_ >= kMostHalvings; }

    void aim(const Node& node, Target& target) const {
        if (!is_slanted()) return aim_at(node, zones_->corner(zone_), target);
        const Place place = middle();
        target[0] = place.x;
        target[1] = place.y;
    }

    /// The slack of what it aims at.
    [[nodiscard]] double slack_under(Halfspace halfspace) const {
        return is_slanted() ? slack(halfspace, middle())
                            : slack(halfspace.data(), zones_->corner(zone_), zones_->p());
    }

    /// Takes off what a halfspace refutes, and says whether that includes what it aimed at.
    bool clip(Halfspace halfspace) {
        const bool is_cut = slack_under(halfspace) < 0;
        halvings_ += static_cast<int>(is_cut);
        if (!is_slanted()) {
            if (is_cut) first_ = 2;
            return is_cut;
        }
        const double from = slack(halfspace, zones_->lid(zone_).from);
        const double to = slack(halfspace, zones_->lid(zone_).to);
        if (from < 0) first_ = std::max(first_, to < 0 ? 2 : from / (from - to));
        if (to < 0 && from >= 0) last_ = std::min(last_, from / (from - to));
        return is_cut || is_refuted();
    }

private:
    /// A flat lid is refuted with its corner.
    [[nodiscard]] bool is_slanted() const { return zones_->is_slanted(zone_); }

    [[nodiscard]] Place middle() const { return zones_->lid(zone_).along((first_ + last_) / 2); }

    const Zones* zones_;
    ZoneId zone_;
    double first_ = 0;
    double last_ = 1;
    int halvings_ = 0;
};

std::vector<Tangent> root_tangents(Context& context) {
    const std::vector<double> bounds = context.upper_bounds.front().guarantee().root_bounds();
    std::vector<Tangent> tangents(bounds.size() / 3);
    for (std::size_t i = 0; i < bounds.size(); ++i) tangents[i / 3][i % 3] = bounds[i];
    return tangents;
}

/// Drops each zone that the tangents nearest to the slope of its lid refute between them.
void drop_zones_under(std::vector<Tangent> tangents, const Zones& zones,
                      std::vector<ZoneId>& list) {
    if (tangents.empty()) return;
    const auto angle = [](const Tangent& tangent) { return std::atan2(tangent[1], tangent[0]); };
    std::ranges::sort(tangents, {}, angle);
    std::erase_if(list, [&](ZoneId zone) {
        const Place run = zones.lid(zone).to - zones.lid(zone).from;
        const auto middle = static_cast<int>(
            std::ranges::lower_bound(tangents, angle({-run.y, run.x, 0}), {}, angle) -
            tangents.begin());
        Lead lead(zones, zone);
        for (int i = std::max(middle - kNearTangents, 0);
             i < std::min(middle + kNearTangents, length(tangents)); ++i)
            lead.clip(tangents[i]);
        return lead.is_refuted();
    });
}

/// Widens the guarantee until the lead's aim is refuted: by the last halfspace, moved along the
/// shift, or else by the bounds. Says whether the halfspace did.
bool concede(Context& context, const Node& node, const Lead& lead, Certificate& certificate) {
    const Zones& zones = context.zones();
    const Point shift = context.upper_bounds.shift();
    const Halfspace halfspace = certificate.halfspace();
    double rate = 0;
    for (int k = 0; k < zones.p(); ++k) rate += halfspace[k] * static_cast<double>(shift[k]);
    const double multiple = 2 * lead.slack_under(halfspace) / rate + 0.01;

    std::vector<Int> by_halfspace(zones.p());
    std::vector<Int> by_bounds(zones.p());
    bool is_within_bounds = multiple > 0 && !lead.is_stuck();
    for (int k = 0; k < zones.p(); ++k) {
        const Int height = zones.corner(lead.zone())[k] - node.domain.objective_span(k).lower;
        by_bounds[k] = std::max(height + 1, Int{0});
        const double part = std::ceil(multiple * static_cast<double>(shift[k]));
        is_within_bounds = is_within_bounds && part < static_cast<double>(kMaxActivity);
        if (is_within_bounds) by_halfspace[k] = static_cast<Int>(part);
    }
    if (context.is_relied_on)
        context.upper_bounds.front().guarantee().concede(is_within_bounds ? by_halfspace
                                                                          : by_bounds);
    if (is_within_bounds) certificate.raise(multiple * rate);
    return is_within_bounds;
}

}  // namespace

Verdict bound_mixed(Context& context, Node& node, Halfspace hint, Evidence& evidence) {
    const Zones& zones = context.zones();
    const Model& model = node.model();
    Certificate& certificate = evidence.certificate;
    if (context.is_linear && zones.has_lids())
        drop_zones_under(root_tangents(context), zones, node.zones);
    const int first = hint.empty() ? 0 : measure(hint, zones, node.zones, evidence.slacks);
    if (node.zones.empty()) return Verdict::kDominated;
    node.lp->set_bounds(node.domain);

    Lead lead(zones, node.zones[first]);
    bool is_refactored = false;
    for (int lps = 1;; ++lps) {
        Target target;  // NOLINT(*-member-init): only p entries are used
        lead.aim(node, target);
        ++context.statistics.bound_lps;
        const LpStatus status = node.lp->approach(std::span(target).first(model.p), !is_refactored);
        if (status == LpStatus::kPaused || context.limits.should_stop()) return Verdict::kPaused;
        if (!certify(context, node, certificate)) return Verdict::kInfeasible;

        const bool is_solved = status == LpStatus::kOptimal;
        const auto x = node.lp->values().first(model.n());
        bool has_gained = lead.clip(certificate.halfspace()) && !lead.is_stuck();
        if (!has_gained && is_solved && has_whole_integers(model, x)) {
            std::vector<Tangent> tangents;
            has_gained = exhaust_slice(context, node, x, tangents) ||
                         (!node.domain.has_choice() && context.offer(model, solution_of(model, x)));
            has_gained = has_gained || context.upper_bounds.refine(lead.zone());
            zones.refresh(node.zones);
            drop_zones_beyond_bounds(node, zones);
            for (const Tangent& tangent : tangents) {
                if (context.is_linear) context.upper_bounds.add_root_bound(tangent);
            }
            drop_zones_under(std::move(tangents), zones, node.zones);
        }
        const bool can_branch = !has_gained && node.domain.has_choice();
        if (!has_gained && !(is_solved && can_branch) && !std::exchange(is_refactored, true)) {
            refactor(node);
            continue;
        }
        if (context.limits.should_stop()) return Verdict::kPaused;
        bool is_closed = lead.is_refuted();
        if (!has_gained && !can_branch) {
            is_closed = !concede(context, node, lead, certificate);
            lead.clip(certificate.halfspace());
            is_closed |= lead.is_refuted();
        }

        if (is_closed) std::erase(node.zones, lead.zone());
        const int next = measure(certificate.halfspace(), zones, node.zones, evidence.slacks);
        if (node.zones.empty()) return Verdict::kDominated;
        if (can_branch) {
            evidence.lead_slack =
                largest_slack(certificate.halfspace(), zones, std::array{lead.zone()});
            evidence.lead_slack = std::max(evidence.lead_slack, evidence.slacks[next]);
            if (is_solved) note_solution(node, evidence);
            return Verdict::kOpen;
        }
        is_refactored = false;
        if (!is_closed && zones.is_live(lead.zone())) continue;
        lead = Lead(zones, node.zones[next]);
        if (lps >= kLpsPerNode) {
            node.is_new = true;
            return Verdict::kPaused;
        }
    }
}

}  // namespace pymobb
