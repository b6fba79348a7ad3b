#include "search/node_selection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace pymobb {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The range of an objective's coefficients, zeros included, or 1 if they are all the same.
double coefficient_range(const Model& model, int k) {
    const auto row = model.by_row[k];
    if (row.empty()) return 1;
    const Int start = length(row) < model.n() ? 0 : row[0].value;
    Interval range{start, start};
    for (const auto [j, a] : row) range = {std::min(range.lower, a), std::max(range.upper, a)};
    return static_cast<double>(std::max(range.upper - range.lower, Int{1}));
}

}  // namespace

NodeScorer::NodeScorer(Context& context) : context_(context), weights_(context.root.p, 1) {
    if (context.settings.node_selection != NodeSelection::kNormalizedWeightedSum) return;
    for (int k = 0; k < context.root.p; ++k) weights_[k] /= coefficient_range(context.root, k);
}

/// A complete bound set has the minimum at a vertex. A lazy one needs an LP for it.
double NodeScorer::least_weighted_sum(const Node& node, const Evidence& evidence) {
    const Model& model = node.model();
    double least = kInfinity;
    for (int v = 0; v < length(evidence.vertices) / model.p; ++v) {
        const auto vertex = record(evidence.vertices, v, model.p);
        least = std::min(least,
                         std::inner_product(vertex.begin(), vertex.end(), weights_.begin(), 0.0));
    }
    if (!evidence.vertices.empty()) return least;

    std::vector<Int> box;
    context_.zones().enclose(node.zones, box);
    if (!lp_) lp_ = context_.backend.make_lp();
    lp_->assign(*node.lp);
    ++context_.statistics.bound_lps;
    if (lp_->minimize(weights_, std::vector<double>(box.begin(), box.end())) != LpStatus::kOptimal)
        return least;
    double sum = 0;
    for (int k = 0; k < model.p; ++k) {
        sum += weights_[k] * static_cast<double>(model.offset[k]);
        for (const auto [j, a] : model.by_row[k])
            sum += weights_[k] * static_cast<double>(a) * lp_->values()[j];
    }
    return std::isnan(sum) ? least : sum;
}

/// A corner is left as soon as some halfspace is closer to it than the largest gap so far.
double NodeScorer::gap_score(const Node& node) {
    const int p = node.model().p;
    unit_cuts_.clear();
    for (int i = 0; i < node.halfspace_count(); ++i) {
        const Halfspace halfspace = node.halfspace(i);
        const double norm = std::sqrt(
            std::inner_product(halfspace.begin(), halfspace.begin() + p, halfspace.begin(), 0.0));
        for (int k = 0; k <= p && norm > 0; ++k) unit_cuts_.push_back(halfspace[k] / norm);
    }
    const int count = length(unit_cuts_) / (p + 1);
    double gap = 0;
    int closest = 0;
    for (const ZoneId zone : node.zones) {
        double distance = kInfinity;
        for (int tried = 0, i = closest; tried < count && distance > gap; ++tried) {
            const double room =
                slack(record(unit_cuts_, i, p + 1).data(), context_.zones().corner(zone), p);
            if (room < distance) closest = i;
            distance = std::min(distance, room);
            i = i + 1 < count ? i + 1 : 0;
        }
        gap = std::max(gap, distance);
    }
    return -gap;
}

double NodeScorer::score(const Node& node, const Evidence& evidence) {
    return context_.settings.node_selection == NodeSelection::kGap
               ? gap_score(node)
               : least_weighted_sum(node, evidence);
}

}  // namespace pymobb
