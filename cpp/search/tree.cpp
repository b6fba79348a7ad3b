#include "search/tree.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "bound/benson.hpp"
#include "bound/lazy.hpp"
#include "model/tune.hpp"
#include "search/audit.hpp"
#include "search/cover_cuts.hpp"
#include "search/reduced_cost_fixing.hpp"

namespace pymobb {
namespace {

bool is_worth_shrinking(const Node& node) {
    const int n = node.model().n();
    const int free = node.domain.free_count();
    return free <= TUNE(SHRINK, 0.5) * n && n - free >= TUNE(SHRINKMIN, 24);
}

}  // namespace

Tree::Tree(Context& context, std::shared_ptr<const Relaxation> root, std::size_t room)
    : context_(context),
      settings_(context.settings),
      open_(context, std::move(root), room),
      scorer_(context),
      prober_(context),
      enumerator_(context),
      selector_(context) {}

void Tree::start(const Task& task, Point shift) {
    context_.upper_bounds.start(task.corners, shift);
    open_.clear();
    NodePtr root = open_.make(task.restriction);
    root->zones.resize(task.corners.size() / shift.size());
    std::iota(root->zones.begin(), root->zones.end(), 0);
    if (!root->zones.empty()) open_.push(std::move(root), 0);
}

void Tree::step() {
    NodePtr node = select();
    if (!bound(node)) return;
    auto result = Enumerator::Result::kDeclined;
    const auto enumerate = [&] {
        result = enumerator_.run_on_tightest(*node, evidence_);
        return result == Enumerator::Result::kDone ? Verdict::kEnumerated : Verdict::kOpen;
    };
    if (settings_.objective_branching == ObjectiveBranching::kCluster &&
        settings_.enumeration == Enumeration::kReducedCost &&
        !survives(node, Phase::kEnumeration, "enumeration", enumerate))
        return;
    if (result == Enumerator::Result::kProgress) {
        enqueue(std::move(node));
        return;
    }
    split(std::move(node));
    for (NodePtr& child : children_) enqueue(std::move(child));
    children_.clear();
}

/// Algorithm 3: gaps only shrink, so a node whose new gap still beats the old ones has the largest.
NodePtr Tree::select() {
    context_.clock.enter(Phase::kNodeSelection);
    NodePtr node = open_.pop();
    while (settings_.node_selection == NodeSelection::kGap && !open_.empty() &&
           !context_.limits.should_stop()) {
        ++context_.statistics.rescored_nodes;
        context_.zones().refresh(node->zones);
        const double score = scorer_.gap_score(*node);
        if (score <= open_.best_score()) break;
        open_.push(std::move(node), score);
        node = open_.pop();
    }
    return node;
}

/// Algorithm 2: under a best-bound rule a node is bounded when it is made, to give it a score.
void Tree::enqueue(NodePtr node) {
    if (!settings_.is_best_bound()) {
        open_.push(std::move(node), 0);
    } else if (bound(node)) {
        context_.clock.enter(Phase::kNodeSelection);
        const double score = scorer_.score(*node, evidence_);
        open_.push(std::move(node), score);
    }
}

template <class Step>
bool Tree::survives(NodePtr& node, Phase phase, std::string_view name, Step step) {
    context_.clock.enter(phase);
    Audit audit(context_, *node);
    const Verdict verdict = step();
    if (verdict == Verdict::kOpen) audit.keep(*node, node->zones);
    audit.finish(name);
    if (verdict == Verdict::kOpen) return true;

    Statistics& statistics = context_.statistics;
    statistics.fathomed_by_infeasibility += static_cast<int>(verdict == Verdict::kInfeasible);
    statistics.fathomed_by_optimality += static_cast<int>(verdict == Verdict::kOptimal);
    statistics.fathomed_by_dominance += static_cast<int>(verdict == Verdict::kDominated);
    statistics.enumerations += static_cast<int>(verdict == Verdict::kEnumerated);
    open_.recycle(std::move(node));
    return false;
}

bool Tree::bound(NodePtr& node) {
    g_dbg[19] += 500 + 6 * node->model().n() + 6 * node->model().row_count();
    is_fresh_ = node->is_new;
    if (std::exchange(node->is_new, false)) {
        if (!context_.limits.admit_node()) return false;
        ++context_.statistics.nodes;
    }
    return survives(node, Phase::kPropagation, "propagation", [&] { return tighten(*node); }) &&
           survives(node, Phase::kLowerBound, "the lower bound",
                    [&] { return lower_bound(*node); });
}

/// Closes a node that has no solution left, or just one.
Verdict Tree::status(const Node& node) {
    if (node.domain.is_empty()) return Verdict::kInfeasible;
    if (node.domain.free_count() > 0) return Verdict::kOpen;
    solution_.resize(node.model().n());
    for (int j = 0; j < node.model().n(); ++j) solution_[j] = node.domain.lower(j);
    context_.offer(node.model(), solution_);
    return Verdict::kOptimal;
}

/// All that can be done for a node without an LP.
Verdict Tree::tighten(Node& node) {
    const Zones& zones = context_.zones();
    zones.refresh(node.zones);
    if (node.zones.empty()) return Verdict::kDominated;
    if (!is_fresh_ && TUNE(SKIP, 1)) return status(node);
    if (settings_.propagates()) {
        if (settings_.objective_branching == ObjectiveBranching::kNone) {
            box_ = context_.root.worst_point();
        } else {
            zones.enclose(node.zones, box_);
        }
        context_.statistics.fixed_by_propagation += node.domain.propagate(box_);
    }
    if (const Verdict verdict = status(node); verdict != Verdict::kOpen) return verdict;

    box_.resize(zones.p());
    for (int k = 0; k < zones.p(); ++k) box_[k] = node.domain.objective_span(k).lower;
    zones.keep_above(box_, node.zones);
    if (node.zones.empty()) return Verdict::kDominated;
    if (is_worth_shrinking(node)) g_dbg[11]++, node.shrink(settings_.propagates());
    return Verdict::kOpen;
}

Verdict Tree::lower_bound(Node& node) {
    evidence_.vertices.clear();
    evidence_.preimages.clear();
    hint_.clear();
    if (settings_.lower_bound == LowerBound::kComplete) {
        const Verdict verdict = bound_completely(context_, node, evidence_);
        if (verdict != Verdict::kOpen || !settings_.needs_lead()) return verdict;
    } else if (!node.cuts.empty()) {
        hint_.assign(node.cuts.end() - node.model().p - 1, node.cuts.end());
        node.cuts.clear();
    }
    return bound_lazily(context_, node, hint_, evidence_);
}

/// Objective branching, and then each group of zones on its own.
void Tree::split(NodePtr node) {
    context_.clock.enter(Phase::kObjectiveBranching);
    Audit audit(context_, *node);
    branch_on_objectives(context_, *node, evidence_, split_);
    audit.keep(*node, split_.zones);
    audit.keep(*node, split_.rest);
    audit.finish("objective branching");

    const int groups = length(split_.ends);
    context_.statistics.objective_branches += groups - static_cast<int>(split_.rest.empty());
    if (!split_.rest.empty()) {
        children_.push_back(open_.copy(*node));
        children_.back()->zones.swap(split_.rest);
    }
    for (int group = 0, begin = 0; group < groups; begin = split_.ends[group++]) {
        NodePtr part = group + 1 < groups ? open_.copy(*node) : std::move(node);
        part->zones.assign(split_.zones.begin() + begin, split_.zones.begin() + split_.ends[group]);
        expand(std::move(part));
    }
}

/// Sets the node's super local upper bound, and says whether it is tighter than before.
bool Tree::update_box(Node& node) {
    if (!settings_.needs_box()) return false;
    context_.zones().enclose(node.zones, box_);
    const bool is_tighter = box_ != node.box;
    node.box.swap(box_);
    const bool is_cone = settings_.objective_branching == ObjectiveBranching::kCone;
    context_.statistics.objective_branches += static_cast<int>(is_cone && is_tighter);
    return is_tighter;
}

Verdict Tree::fix_variables(Node& node, bool has_tighter_box, double budget) {
    if (settings_.probing == Probing::kReducedCost) {
        context_.statistics.fixed_by_reduced_cost +=
            fix_by_reduced_cost(node.domain, evidence_.certificate, budget);
    } else if (settings_.probing != Probing::kNone) {
        const bool is_due =
            has_tighter_box || node.box.empty() || settings_.probing == Probing::kNaive;
        if (is_due) prober_.probe(node, evidence_);
    }
    return status(node);
}

/// Cuts, fixes and enumerates what it can of one group of zones, and branches on the rest.
void Tree::expand(NodePtr node) {
    const bool has_tighter_box = update_box(*node);
    const double budget = settings_.needs_lead() ? largest_slack(evidence_.certificate.cut(),
                                                                 context_.zones(), node->zones)
                                                 : 0;
    const auto cut = [&] {
        add_cover_cuts(context_, *node, evidence_);
        return status(*node);
    };
    const auto fix = [&] { return fix_variables(*node, has_tighter_box, budget); };
    auto result = Enumerator::Result::kDeclined;
    const auto enumerate = [&] {
        result = enumerator_.run(*node, evidence_.certificate, budget);
        return result == Enumerator::Result::kDone ? Verdict::kEnumerated : Verdict::kOpen;
    };

    if (settings_.cover_cuts && !survives(node, Phase::kCoverCuts, "a cover cut", cut)) return;
    if (!survives(node, Phase::kProbing, "probing", fix)) return;
    if (!survives(node, Phase::kEnumeration, "enumeration", enumerate)) return;
    if (result == Enumerator::Result::kProgress) {
        children_.push_back(std::move(node));
    } else {
        branch(std::move(node));
    }
}

void Tree::branch(NodePtr node) {
    context_.clock.enter(Phase::kVariableSelection);
    const Branch branch = selector_.choose(*node, evidence_);
    g_dbg[24] += evidence_.lead_slack < 1e-4;
    g_dbg[25] += evidence_.certificate.cut()[0] < 1e-9;
    g_dbg[26] += context_.is_binary(node->model(), branch.column);
    g_dbg[12] += !branch.is_fractional;
    g_dbg[13] += length(node->model().by_column[branch.column]) > 6;

    context_.clock.enter(Phase::kNodeSelection);
    Audit audit(context_, *node);
    node->is_new = true;
    NodePtr up = open_.copy(*node);
    up->zones = node->zones;
    up->domain.restrict(branch.column, branch.last_below + 1, kMaxActivity);
    node->domain.restrict(branch.column, 0, branch.last_below);
    audit.keep(*up, up->zones);
    audit.keep(*node, node->zones);
    audit.finish("branching");

    // Depth first takes the last child first.
    children_.push_back(std::move(branch.up_first ? node : up));
    children_.push_back(std::move(branch.up_first ? up : node));
}

}  // namespace pymobb
