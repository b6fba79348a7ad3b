#include "heuristics/dive.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "bound/reduced_cost_fixing.hpp"
#include "bound/slice.hpp"
#include "bound/steps.hpp"

namespace pymobb {
namespace {

/// It would never get back to older nodes.
constexpr std::size_t kMostOpen = 64;

/// For each column and each dead end.
constexpr std::int64_t kMostBranches = 8;

/// A node must promise to beat the best value by this much.
constexpr double kLeastRoom = 1e-7;

/// Scores are raised by up to this share, so that a second dive goes another way.
constexpr double kScatter = 0.2;

std::int64_t pass_work(const Model& model) {
    constexpr int kLeastWork = 500;
    return kLeastWork + 6 * (model.n() + model.row_count()) + model.by_row.nonzeros() / 2;
}

}  // namespace

Dive::Dive(Context& context, std::minstd_rand& random) : context_(context), random_(random) {
    node_.lp = context.backend.make_lp();
}

void Dive::aim(std::vector<double> weights, std::vector<Int> box) {
    weights_ = std::move(weights);
    box_ = std::move(box);
    best_.clear();
    best_value_ = std::numeric_limits<double>::infinity();
    open_.clear();
}

LpStatus Dive::solve(Node& node, std::int64_t work) const {
    const std::vector<double> box(box_.begin(), box_.end());
    context_.work += lp_work(node);
    node.lp->set_bounds(node.domain);
    const LpStatus status =
        context_.backend.pausing_after(work, [&] { return node.lp->minimize(weights_, box); });
    const auto is_sane = [](double x) { return std::abs(x) <= static_cast<double>(kMaxActivity); };
    return status != LpStatus::kOptimal || std::ranges::all_of(node.lp->values(), is_sane)
               ? status
               : LpStatus::kFailed;
}

double Dive::value(const Node& node) const {
    const Model& model = node.model();
    const auto x = node.lp->values();
    double total = 0;
    for (int k = 0; k < model.p; ++k) {
        auto sum = static_cast<double>(model.offset[k] - box_[k]);
        for (const auto [j, a] : model.by_row[k]) sum += static_cast<double>(a) * x[j];
        total += weights_[k] * sum;
    }
    return total;
}

void Dive::start(const Node& node, const Domain& domain, Rounding rounding, int dead_ends) {
    open_.clear();
    rounding_ = rounding;
    dead_ends_ = dead_ends;
    branches_ = kMostBranches * (node.model().n() + dead_ends);
    node_.inherit(node);
    node_.domain = domain;
    node_.domain.propagate(box_);
    context_.work += 4 * pass_work(node.model());
    if (node_.domain.is_empty()) return;
    if (2 * node_.domain.free_count() < node.model().n()) node_.shrink(true);
    open_.push_back(node_.domain);
}

/// A fractional variable: a 0-1 one if there is any, and a wide one last.
std::optional<int> Dive::choose() {
    const Model& model = node_.model();
    const auto x = node_.lp->values();
    std::optional<int> best;
    double best_score = 0;
    for (int j = 0; j < model.n(); ++j) {
        if (x[j] <= static_cast<double>(node_.domain.lower(j)) ||
            x[j] >= static_cast<double>(node_.domain.upper(j)) || model.is_continuous(j))
            continue;
        const double fraction = x[j] - std::floor(x[j]);
        const double nearness = std::max(fraction, 1 - fraction);
        if (nearness >= 1 - kIntegrality) continue;
        const double lot = static_cast<double>(random_()) / std::minstd_rand::max();
        const double score =
            (rounding_ == Rounding::kUp ? fraction : nearness) * (1 + kScatter * lot) -
            static_cast<int>(model.range[j] > 1) - 2 * static_cast<int>(model.grain(j) > 1);
        if (best && score <= best_score) continue;
        best = j;
        best_score = score;
    }
    return best;
}

/// Says whether the LP's solution, rounded, is one.
bool Dive::take_solution() {
    const Model& model = node_.model();
    const auto values = node_.lp->values().first(model.n());
    const std::vector<Int> x = solution_of(model, values);
    std::vector<Int> activity;
    if (!context_.is_mixed && !model.evaluate(x, activity)) return false;
    best_value_ = value(node_);
    model.lift<Int>(x, best_, context_.root.kinds);
    if (std::vector<Tangent> tangents; context_.is_mixed) {
        exhaust_slice(context_, node_, values, tangents);
    } else {
        context_.upper_bounds.add(best_);
    }
    return true;
}

/// `room` is how far the node's value is under the best.
void Dive::branch(int column, double room) {
    --branches_;
    Domain& domain = node_.domain;
    const double value = node_.lp->values()[column];
    const auto below = static_cast<Int>(value);
    if (!best_.empty()) {
        double unit = 0;
        for (int k = 0; k < length(weights_); ++k)
            unit = std::max(unit, weights_[k] / node_.relaxation->scale[k]);
        certificate_.derive(*node_.lp, *node_.relaxation, domain);
        fix_by_reduced_cost(domain, certificate_, room / unit);
    }
    const bool up_first = rounding_ == Rounding::kUp || nearest(value) > below;
    for (const bool is_up : {!up_first, up_first})
        open_.emplace_back(domain).restrict(column, is_up ? below + 1 : 0,
                                            is_up ? kMaxActivity : below);
    if (open_.size() > kMostOpen) open_.pop_front();
}

void Dive::step(std::int64_t work) {
    node_.domain = open_.back();
    node_.domain.propagate(box_);
    context_.work += pass_work(node_.model());
    const LpStatus status = node_.domain.is_empty() ? LpStatus::kInfeasible : solve(node_, work);
    if (status == LpStatus::kPaused) return;
    open_.pop_back();
    const double room = status == LpStatus::kOptimal ? best_value_ - value(node_) : 0;
    if (room > kLeastRoom) {
        const std::optional<int> column = choose();
        const bool may_round = !column || (!context_.is_mixed && node_.model().grain(*column) > 1);
        if (!(may_round && take_solution()) && column) return branch(*column, room);
    }
    --dead_ends_;
}

std::size_t Dive::bytes() const { return node_.bytes() + open_.size() * node_.domain.bytes(); }

}  // namespace pymobb
