#include "cuts/cutter.hpp"

#include <algorithm>

#include "cuts/cut_pool.hpp"

namespace pymobb {
namespace {

/// The guess at an attempt's cost: so much, and so much for each nonzero. It is high, so that a
/// short search has no cuts.
constexpr double kFirstCost = 2e6;
constexpr double kFirstCostPerNonzero = 400;

/// The shares of the slack that a round, and a whole attempt, should take.
constexpr double kRoundGain = 0.03;
constexpr double kAttemptGain = 0.15;
constexpr int kMostPoorRounds = 2;
constexpr int kMostRounds = 20;

/// With fewer cuts than this from the pool, new ones are derived.
constexpr int kFewFromPool = 3;

/// The work of a new model and its relaxation, for each nonzero.
constexpr int kRebuildWork = 12;

}  // namespace

bool Cutter::begin(const Node& node, const Evidence& evidence) {
    if (!is_on_ || evidence.preimages.empty()) return false;
    const double guess = kFirstCost + kFirstCostPerNonzero * node.model().by_row.nonzeros();
    const auto waited = static_cast<double>(context_.total_work() - node.queued_at);
    const double offer = budget_.offer(context_.total_work(), waited * context_.need_to_branch());
    if (offer < (cost_ > 0 ? cost_ : guess) && !(kChecked && context_.checks.is_eager))
        return false;
    start_ = context_.total_work();
    rounds_ = poor_rounds_ = 0;
    lead_.assign(node.model().p, -kUnbounded);
    left_ = 1;
    return true;
}

std::vector<Constraint> Cutter::separate(const Node& node, std::span<const double> x) {
    if (!structure_) structure_.emplace(context_.root);
    Separation separation(node.model(), x);
    std::vector<Constraint>& found = separation.cuts;
    std::vector<std::size_t> lines;
    for (std::size_t line = 0; line < kSeparators.size(); ++line) {
        kSeparators[line].separate(separation, node, *structure_);
        lines.resize(found.size(), line);
    }
    context_.work += separation.work;

    std::vector<Constraint> best;
    for (const int place : best_cuts(found, node.model(), separation.x)) {
        ++context_.statistics.separated[lines[place]];
        std::ranges::sort(best.emplace_back(std::move(found[place])).terms);
    }
    return best;
}

bool Cutter::next_round(Node& node, const Evidence& evidence) {
    const auto lead = std::ranges::min_element(evidence.slacks);
    const Point corner = context_.zones().point(node.zones[lead - evidence.slacks.begin()]);
    if (rounds_ > 0) {
        const bool is_gone =
            slack(evidence.certificate.halfspace().data(), lead_.data(), length(lead_)) < 0;
        const double left = is_gone ? 0 : std::min(1.0, (*lead + kCostless) / (slack_ + kCostless));
        left_ *= left;
        poor_rounds_ = left > 1 - kRoundGain ? poor_rounds_ + 1 : 0;
    }
    lead_.assign(corner.begin(), corner.end());
    slack_ = *lead;
    if (rounds_++ == kMostRounds || poor_rounds_ == kMostPoorRounds || evidence.preimages.empty() ||
        context_.limits.should_stop()) {
        return false;
    }

    return add_cuts(node, std::span(evidence.preimages).last(node.model().n()), poor_rounds_ > 0);
}

bool Cutter::add_cuts(Node& node, std::span<const double> x, bool wants_fresh) {
    if (!is_on_) return false;
    if (!node.pool) node.pool = std::make_shared<CutPool>();
    context_.work += node.pool->nonzeros();
    std::vector<Constraint> cuts = node.pool->against(node.model(), x);
    if (length(cuts) < kFewFromPool || wants_fresh) {
        const std::vector<Constraint> fresh = separate(node, x);
        node.pool->add(fresh);
        context_.statistics.cuts += length(fresh);
        cuts.insert(cuts.end(), fresh.begin(), fresh.end());
    }
    if (cuts.empty()) return false;
    node.exchange_cut_rows(cuts);
    context_.work += kRebuildWork * node.model().by_row.nonzeros();
    return true;
}

bool Cutter::end(bool is_closed) {
    const bool has_paid = is_closed || left_ < 1 - kAttemptGain;
    const auto cost = static_cast<double>(context_.total_work() - start_);
    cost_ = cost_ > 0 ? (3 * cost_ + cost) / 4 : cost;
    budget_.spend(cost);
    budget_.judge(has_paid);
    return has_paid || (kChecked && context_.checks.is_eager);
}

}  // namespace pymobb
