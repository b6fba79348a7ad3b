#include "search/probing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "bound/lazy.hpp"

namespace pymobb {

/// Notes the values of a solution that passes the test of probing, and says whether it does.
bool Prober::learn(const Model& model, std::span<const double> x) {
    double sum = 0;
    for (int k = 0; k < model.p; ++k) {
        auto value = static_cast<double>(model.offset[k]);
        for (const auto [j, a] : model.by_row[k]) value += static_cast<double>(a) * x[j];
        const double tolerance = kIntegrality * static_cast<double>(model.rows[k].stride);
        if (value > target_[k] + tolerance) return false;
        sum += value;
    }
    const Probing probing = context_.settings.probing;
    if (probing == Probing::kDominance && sum > largest_sum_ + kIntegrality) return false;
    for (int j = 0; j < model.n() && probing != Probing::kNaive; ++j) {
        is_known_[j][0] |= x[j] < kIntegrality;
        is_known_[j][1] |= x[j] > 1 - kIntegrality;
    }
    return true;
}

/// A solution of the LP is enough to keep a value. To rule it out takes a certificate.
bool Prober::is_possible(const Node& node, int column, int value) {
    if (is_known_[column][value]) return true;
    trial_ = node.domain;
    trial_.restrict(column, value, value);
    if (trial_.is_empty()) return false;

    const bool by_dominance = context_.settings.probing == Probing::kDominance;
    ++context_.statistics.probing_lps;
    lp_->set_bounds(trial_);
    const LpStatus status =
        by_dominance ? lp_->minimize(ones_, target_) : lp_->approach(target_, true);
    if (status == LpStatus::kOptimal && learn(node.model(), lp_->values())) return true;
    certificate_.derive(*lp_, *node.relaxation, trial_);
    const Halfspace halfspace = certificate_.halfspace();
    return !(slack(halfspace.data(), box_.data(), length(box_)) < 0) &&
           !(by_dominance && largest_slack(halfspace, context_.zones(), node.zones) < 0);
}

void Prober::inspect(Node& node) {
    if (context_.settings.probing == Probing::kNaive || node.domain.is_empty()) return;
    context_.statistics.fixed_by_probing += node.domain.propagate(box_);
}

void Prober::probe(Node& node, const Evidence& evidence) {
    const Model& model = node.model();
    box_ = node.box;
    if (box_.empty()) box_ = context_.root.worst_point();
    target_.assign(box_.begin(), box_.end());
    ones_.assign(model.p + 1, 1);
    ones_.back() = 0;
    largest_sum_ = largest_slack(ones_, context_.zones(), node.zones);
    ones_.pop_back();

    is_known_.assign(model.n(), {});
    for (int v = 0; v < length(evidence.preimages) / model.n(); ++v) {
        learn(model, record(evidence.preimages, v, model.n()));
    }
    if (!lp_) lp_ = context_.backend.make_lp();
    lp_->assign(*node.lp);

    inspect(node);
    for (int j = 0; j < model.n() && !node.domain.is_empty(); ++j) {
        if (!node.domain.is_free(j) || !context_.is_binary(model, j)) continue;
        if (context_.limits.should_stop()) return;
        const bool can_be_zero = is_possible(node, j, 0);
        const bool can_be_one = is_possible(node, j, 1);
        if (can_be_zero && can_be_one) continue;
        ++context_.statistics.fixed_by_probing;
        node.domain.restrict(j, can_be_zero ? 0 : 1, can_be_one ? 1 : 0);
        inspect(node);
    }
}

}  // namespace pymobb
