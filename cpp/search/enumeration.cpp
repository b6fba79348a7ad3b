#include "search/enumeration.hpp"

#include <algorithm>
#include <cmath>

#include "model/tune.hpp"
#include "search/reduced_cost_fixing.hpp"

namespace pymobb {
namespace {

using Result = Enumerator::Result;

/// No sift runs longer than this, some tens of milliseconds, so that a search stops promptly.
constexpr double kMaxWork = 1e7;

constexpr int kAnyCouplings = 1000;

Result result_of(const Lanes::Report& report) {
    if (report.is_complete) return Result::kDone;
    return report.has_new_point ? Result::kProgress : Result::kDeclined;
}

}  // namespace

double Enumerator::allowance(int zones) const {
    return TUNE(WORK, 30000) + TUNE(ZWORK, 100) * zones;
}

double& Enumerator::work_per_combination() {
    const int kind = blocks_.couplings().size() / 4;
    if (length(work_per_combination_) <= kind) work_per_combination_.resize(kind + 1, 0.5);
    return work_per_combination_[kind];
}

/// A quick look at the general integers that cost nothing to move.
bool Enumerator::is_hopeless(const Node& node, const Certificate& certificate) const {
    double count = 1;
    for (int j = 0; j < node.model().n(); ++j) {
        const Int range = node.domain.upper(j) - node.domain.lower(j);
        if (range > 1 && std::abs(certificate.reduced_cost(j)) < 1e-9)
            count *= static_cast<double>(range + 1);
    }
    const double rate =
        work_per_combination_.empty() ? 0.5 : std::ranges::min(work_per_combination_);
    return count * rate > TUNE(HOPE, 1) * allowance(length(node.zones));
}

/// Fixing by reduced cost first leaves fewer live rows to couple the blocks.
bool Enumerator::build_blocks(const Node& node, const Certificate& certificate, double slack) {
    const Domain* domain = &node.domain;
    if (node.model().row_count() > node.model().p + TUNE(FEWROWS, 4)) {
        narrowed_ = node.domain;
        fix_by_reduced_cost(narrowed_, certificate, slack);
        if (narrowed_.is_empty()) return false;
        domain = &narrowed_;
    }
    return blocks_.build(*node.relaxation, *domain, certificate, slack, TUNE(COUPLINGS, 40));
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

Result Enumerator::by_reduced_cost(const Model& model, std::span<const ZoneId> zones, Cut cut) {
    if (blocks_.is_empty()) return Result::kDone;
    double& rate = work_per_combination();
    const double allowed = allowance(length(zones));
    const double expected = blocks_.count() * rate;
    if (expected > 1.5 * allowed) return Result::kDeclined;

    const Lanes::Report report =
        lanes_.sift(model, blocks_, cut, zones, std::min(TUNE(OVERRUN, 8) * allowed, kMaxWork));
    if (report.is_complete || report.ran_out) {
        const double weight =
            std::min(1.0, std::max(expected, report.work) / allowed) * TUNE(LEARN, 0.1);
        rate += weight * (report.work * (report.ran_out ? 2 : 1) / blocks_.count() - rate);
        rate = std::clamp(rate, 1e-9, 20.0);
    }
    return result_of(report);
}

/// Where the lead has too much slack to be closed, the solutions next to the LP's are still likely
/// to split it, and they are far better than those that a dive would find.
Result Enumerator::harvest(const Node& node, const Evidence& evidence) {
    credit_ += TUNE(HREFILL, 0.02);
    if (credit_ < 1) return Result::kDeclined;
    credit_ -= 1;
    g_dbg[14]++;
    const double limit = TUNE(HWORK, 10000) / work_per_combination();
    for (int tries = 0; blocks_.count() > limit; ++tries) {
        blocks_.narrow(
            std::max(blocks_.slack_for(limit), blocks_.slack() - 0.9 * blocks_.budget()));
        if (blocks_.is_empty() || tries == 6) return Result::kDeclined;
    }
    const Cut cut = evidence.certificate.cut();
    const auto report =
        lanes_.sift(node.model(), blocks_, cut, TUNE(HALL, 1) ? node.zones : tightest_,
                    4 * TUNE(HWORK, 10000), TUNE(HCAP, 2) * blocks_.slack());
    const auto is_live = [this](ZoneId zone) { return context_.zones().is_live(zone); };
    if (!report.has_new_point || std::ranges::all_of(tightest_, is_live)) return Result::kDeclined;
    g_dbg[15]++;
    credit_ = std::min(credit_ + TUNE(HGAIN, 4), 20.0);
    return Result::kProgress;
}

Result Enumerator::run_on_tightest(Node& node, const Evidence& evidence) {
    if (is_hopeless(node, evidence.certificate)) return Result::kDeclined;
    const double lead = std::max(evidence.lead_slack, std::ranges::min(evidence.slacks));
    const double least = TUNE(THETA, 1.5) * lead;
    const double most = std::min(TUNE(GMAX, 20) * lead + TUNE(GADD, .5),
                                 std::max(least, TUNE(RGROW, 1.5) * reach_));
    double slack = keep_within(most, node.zones, evidence.slacks);
    if (!build_blocks(node, evidence.certificate, slack)) {
        if (slack < TUNE(SECOND, 2) * least) return Result::kDeclined;
        slack = keep_within(TUNE(SECOND, 2) * least, tightest_, tightest_slacks_);
        if (!build_blocks(node, evidence.certificate, slack)) return Result::kDeclined;
    }
    double reach = std::max(reach_, most);
    for (int tries = 0; !blocks_.is_empty(); ++tries) {
        const double limit = allowance(length(tightest_)) / work_per_combination();
        if (blocks_.count() <= 1.5 * limit) break;
        if (slack <= least || tries == 4) return harvest(node, evidence);
        reach = std::max(least, blocks_.slack_for(limit));
        slack = keep_within(reach, tightest_, tightest_slacks_);
        blocks_.narrow(slack);
    }
    reach_ = reach;
    const Result result = by_reduced_cost(node.model(), tightest_, evidence.certificate.cut());
    if (result != Result::kDone || tightest_.size() == node.zones.size()) return result;

    ++context_.statistics.enumerations;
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
            lanes_.sift(node.model(), blocks_, no_certificate_.cut(), node.zones, kMaxWork));
        context_.zones().refresh(node.zones);
        if (node.zones.empty()) return Result::kDone;
    }
    return result;
}

Result Enumerator::run(Node& node, const Certificate& certificate, double slack) {
    const Enumeration rule = context_.settings.enumeration;
    if (rule == Enumeration::kFreeVariables) return by_free_variables(node);
    if (rule == Enumeration::kNone ||
        context_.settings.objective_branching == ObjectiveBranching::kCluster ||
        is_hopeless(node, certificate) || !build_blocks(node, certificate, slack)) {
        return Result::kDeclined;
    }
    return by_reduced_cost(node.model(), node.zones, certificate.cut());
}

}  // namespace pymobb
