#include "enumeration/enumeration.hpp"

#include <algorithm>
#include <cmath>

#include "bound/reduced_cost_fixing.hpp"

namespace pymobb {
namespace {

using Result = Enumerator::Result;

/// An enumeration may take about as long as a few nodes do, and a little more for each zone it
/// closes.
constexpr double kBaseWork = 25'000;
constexpr double kWorkPerZone = 250;

/// Counts are rough, so it starts within this factor of its allowance, and gives up at the next.
constexpr double kLeeway = 1.5;
constexpr double kOverrun = 8;

/// No sift runs longer than this, so that a search stops promptly.
constexpr double kMaxWork = 1e7;

/// The work of a counted combination: its first guess, its bounds, and how fast it follows
/// experience.
constexpr double kFirstRate = 0.5;
constexpr double kLeastRate = 1e-9;
constexpr double kMostRate = 20;
constexpr double kLearningRate = 0.1;

/// More couplings than this make the sieve slower than branching. The paper's rule takes any
/// number.
constexpr int kMaxCouplings = 40;
constexpr int kAnyCouplings = 1000;

/// With no more rows than this, fixing variables first cannot save enough couplings to pay.
constexpr int kFewRows = 4;

/// The tightest zones have between these multiples of the lead's slack, the larger one plus half a
/// step of the largest coefficient. Closing fewer is worse than branching on more.
constexpr double kLeastReach = 1.2;
constexpr double kMostReach = 12;

/// How much further than last time the next enumeration tries to reach.
constexpr double kReachGrowth = 2;

constexpr int kMaxNarrowings = 12;

/// A harvest grows when it fails, and shrinks slowly while it succeeds.
constexpr double kLeastHarvestWork = 1000;
constexpr double kMostHarvestWork = 20'000;
constexpr double kHarvestDecay = 0.9;

double allowance(std::size_t zones) {
    return kBaseWork + kWorkPerZone * static_cast<double>(zones);
}

Result result_of(const Lanes::Report& report) {
    if (report.is_complete) return Result::kDone;
    return report.has_new_point ? Result::kProgress : Result::kDeclined;
}

}  // namespace

double& Enumerator::work_per_combination() {
    const int kind = blocks_.couplings().size() / 4;
    if (length(work_per_combination_) <= kind) work_per_combination_.resize(kind + 1, kFirstRate);
    return work_per_combination_[kind];
}

/// A quick look at the general integers that cost nothing to move.
bool Enumerator::is_hopeless(const Node& node, const Certificate& certificate) const {
    double count = 1;
    for (int j = 0; j < node.model().n(); ++j) {
        const Int range = node.domain.upper(j) - node.domain.lower(j);
        if (range > 1 && certificate.is_costless(node.model(), j))
            count *= static_cast<double>(range + 1);
    }
    const double rate =
        work_per_combination_.empty() ? kFirstRate : std::ranges::min(work_per_combination_);
    return count * rate > allowance(node.zones.size());
}

/// Fixing by reduced cost first leaves fewer live rows to couple the blocks.
bool Enumerator::build_blocks(const Node& node, const Certificate& certificate, double slack) {
    const Domain* domain = &node.domain;
    if (node.model().row_count() > node.model().p + kFewRows) {
        narrowed_ = node.domain;
        fix_by_reduced_cost(narrowed_, certificate, slack);
        if (narrowed_.is_empty()) return false;
        domain = &narrowed_;
    }
    return blocks_.build(*node.relaxation, *domain, certificate, slack, kMaxCouplings);
}

/// Makes the zones with at most this slack the tightest, and returns the most that one of them has.
double Enumerator::keep_within(double slack, std::span<const ZoneId> zones,
                               std::span<const double> slacks) {
    tightest_.resize(zones.size());
    tightest_slacks_.resize(zones.size());
    int kept = 0;
    for (int i = 0; i < length(zones); ++i) {
        const double own = slacks[i];
        tightest_[kept] = zones[i];
        tightest_slacks_[kept] = own;
        kept += static_cast<int>(own <= slack);
    }
    tightest_.resize(kept);
    tightest_slacks_.resize(kept);
    return std::ranges::max(tightest_slacks_);
}

Result Enumerator::by_reduced_cost(const Model& model, std::span<const ZoneId> zones,
                                   Halfspace halfspace) {
    if (blocks_.is_empty()) return Result::kDone;
    double& rate = work_per_combination();
    const double allowed = allowance(zones.size());
    const double expected = blocks_.count() * rate;
    if (expected > kLeeway * allowed) return Result::kDeclined;

    const Lanes::Report report =
        lanes_.sift(model, blocks_, halfspace, zones, std::min(kOverrun * allowed, kMaxWork));
    if (report.is_complete || report.ran_out) {
        const double weight =
            std::min(1.0, std::max(expected, report.work) / allowed) * kLearningRate;
        rate += weight * (report.work * (report.ran_out ? 2 : 1) / blocks_.count() - rate);
        rate = std::clamp(rate, kLeastRate, kMostRate);
    }
    return result_of(report);
}

/// Where the lead has too much slack to be closed, the solutions next to the LP's are still likely
/// to split it, and they are far better than those that a dive would find.
Result Enumerator::harvest(const Node& node, const Evidence& evidence) {
    if (harvests_.credit(context_.total_work()) <= 0) return Result::kDeclined;
    harvest_work_ = std::clamp(harvest_work_, kLeastHarvestWork, kMostHarvestWork);
    harvests_.spend(harvest_work_);
    const double limit = harvest_work_ / work_per_combination();
    for (int tries = 0; blocks_.count() > limit; ++tries) {
        // The count cannot tell apart budgets that are a small part of the present one.
        blocks_.narrow(
            std::max(blocks_.slack_for(limit), blocks_.slack() - 0.9 * blocks_.budget()));
        if (blocks_.is_empty() || tries == kMaxNarrowings) return Result::kDeclined;
    }
    const auto report = lanes_.sift(node.model(), blocks_, evidence.certificate.halfspace(),
                                    node.zones, kOverrun * harvest_work_, 2 * blocks_.slack());
    const auto is_live = [this](ZoneId zone) { return context_.zones().is_live(zone); };
    const bool has_paid = report.has_new_point && !std::ranges::all_of(tightest_, is_live);
    harvests_.judge(has_paid);
    if (!has_paid) {
        harvest_work_ *= 2;
        return Result::kDeclined;
    }
    harvest_work_ *= report.is_complete ? kHarvestDecay : 0.5;
    return Result::kProgress;
}

Result Enumerator::run_on_tightest(Node& node, const Evidence& evidence) {
    if (kChecked && context_.checks.shuns_sieve) return Result::kDeclined;
    if (is_hopeless(node, evidence.certificate)) return Result::kDeclined;
    const double lead = evidence.lead_slack;
    const double least = kLeastReach * lead;
    const double most = std::min(kMostReach * lead + 0.5, std::max(least, kReachGrowth * reach_));
    double slack = keep_within(most, node.zones, evidence.slacks);
    if (!build_blocks(node, evidence.certificate, slack)) {
        if (slack < 2 * least) return Result::kDeclined;
        slack = keep_within(2 * least, tightest_, tightest_slacks_);
        if (!build_blocks(node, evidence.certificate, slack)) return Result::kDeclined;
    }
    double reach = std::max(reach_, most);
    for (int tries = 0; !blocks_.is_empty(); ++tries) {
        const double limit = allowance(tightest_.size()) / work_per_combination();
        if (blocks_.count() <= kLeeway * limit) break;
        if (slack <= least || tries == kMaxNarrowings) return harvest(node, evidence);
        reach = std::max(least, blocks_.slack_for(limit));
        slack = keep_within(reach, tightest_, tightest_slacks_);
        blocks_.narrow(slack);
    }
    reach_ = reach;
    const Result result =
        by_reduced_cost(node.model(), tightest_, evidence.certificate.halfspace());
    if (result != Result::kDone || tightest_.size() == node.zones.size()) return result;

    ++context_.statistics.enumerations;
    ++context_.statistics.objective_branches;
    int kept = 0;
    for (int i = 0; i < length(node.zones); ++i) {
        node.zones[kept] = node.zones[i];
        kept += static_cast<int>(evidence.slacks[i] > slack);
    }
    node.zones.resize(kept);
    return Result::kProgress;
}

Result Enumerator::by_free_variables(Node& node) {
    const Domain& domain = node.domain;
    if (domain.free_count() > context_.settings.enumeration_limit) return Result::kDeclined;
    for (int j = 0; j < node.model().n(); ++j) {
        if (domain.upper(j) - domain.lower(j) > 1) return Result::kDeclined;
    }
    no_certificate_.clear(node.model());
    if (!blocks_.build(*node.relaxation, domain, no_certificate_, 0, kAnyCouplings))
        return Result::kDeclined;
    Result result = blocks_.is_empty() ? Result::kDone : Result::kProgress;
    while (result == Result::kProgress && !context_.limits.should_stop()) {
        result = result_of(
            lanes_.sift(node.model(), blocks_, no_certificate_.halfspace(), node.zones, kMaxWork));
        context_.zones().refresh(node.zones);
        if (node.zones.empty()) return Result::kDone;
    }
    return result;
}

Result Enumerator::run(Node& node, const Certificate& certificate, double slack) {
    const Enumeration rule = context_.settings.enumeration;
    if (rule == Enumeration::kFreeVariables) return by_free_variables(node);
    if (rule == Enumeration::kNone || context_.settings.enumerates_first() ||
        is_hopeless(node, certificate) || !build_blocks(node, certificate, slack)) {
        return Result::kDeclined;
    }
    return by_reduced_cost(node.model(), node.zones, certificate.halfspace());
}

}  // namespace pymobb
