#include "search/tree.hpp"

#include <algorithm>
#include <utility>

#include "bound/benson.hpp"
#include "bound/lazy.hpp"
#include "bound/mixed.hpp"
#include "bound/reduced_cost_fixing.hpp"
#include "bound/steps.hpp"
#include "cuts/cover_cuts.hpp"
#include "search/audit.hpp"

namespace pymobb {
namespace {

/// Building a smaller LP pays once it halves the columns and saves this many. A third of them will
/// do for a kernel of this size, whose pivots and copies are dear.
constexpr int kLeastShrinkage = 24;
constexpr int kLargeKernel = 100;

/// Each LP is followed by a pass over the node's zones, so a longer list is split in two.
constexpr int kMostZones = 4096;

/// With no more free variables than this, branching is cheaper than splitting crowded zones.
constexpr int kSmallSubtree = 14;

/// A subtree is barren after so much work with no new point, and this share of all work. The share
/// keeps the number of subtrees that are under way small.
constexpr double kBarrenWork = 2e6;
constexpr double kBarrenShare = 0.03;

/// What even the smallest node costs, besides its LPs.
constexpr int kNodeWork = 1000;

/// What a smaller model costs, for each row and column of the larger.
constexpr int kShrinkWork = 20;

bool is_worth_shrinking(const Node& node, const Settings& settings) {
    const int free = node.domain.free_count();
    const int fixed = node.model().n() - free;
    if (fixed < std::max(free / 2, kLeastShrinkage)) return false;
    return fixed >= free || (settings.is_lazy() && node.lp->kernel_size() >= kLargeKernel);
}

}  // namespace

Tree::Tree(Context& context, std::shared_ptr<const Relaxation> root, std::size_t room)
    : context_(context),
      settings_(context.settings),
      open_(context, std::move(root), room),
      scorer_(context),
      prober_(context),
      cutter_(context),
      enumerator_(context),
      diagram_(context),
      selector_(context) {}

void Tree::start(const Task& task, Point shift) {
    open_root(context_.upper_bounds.start(task.corners, shift, task.points_seen), task.restriction);
}

void Tree::restart() {
    std::vector<ZoneId> zones = open_.listed_zones();
    context_.zones().sort_spatially(zones);
    open_root(std::move(zones), {});
}

void Tree::open_root(std::vector<ZoneId> zones, const Restriction& restriction) {
    open_.clear();
    if (zones.empty()) return;
    NodePtr root = open_.make(restriction);
    root->zones = std::move(zones);
    root->share = 1;
    root->queued_at = std::exchange(last_start_, root->queued_at);
    open_.push(std::move(root), 0);
}

void Tree::step(std::int64_t work) {
    ++context_.steps;
    if (may_leave_) leave_barren_subtree();
    NodePtr node = select();
    const bool may_pause = !settings_.is_best_bound() && settings_.is_lazy();
    const auto bounded = [&] { return bound(node); };
    const bool is_open = may_pause ? context_.backend.pausing_after(work, bounded) : bounded();
    if (!is_open) return;
    if (settings_.is_lazy() && open_.warm() == nullptr) open_.keep_warm(*node);
    const auto enumerate_tightest = [&] { return enumerator_.run_on_tightest(*node, evidence_); };
    if ((!settings_.enumerates_first() || !enumerated(node, enumerate_tightest)) && cut(node)) {
        if (refine_lead(*node)) {
            children_.push_back(std::move(node));
        } else {
            split(std::move(node));
        }
    }
    for (NodePtr& child : children_) {
        child->queued_at = context_.total_work();
        if (length(child->zones) > kMostZones) halve(*child);
        enqueue(std::move(child));
    }
    children_.clear();
}

/// One early branch can lead into a huge subtree that a point from elsewhere would close at once.
void Tree::leave_barren_subtree() {
    const std::int64_t now = context_.total_work();
    const bool is_barren = std::exchange(points_, context_.new_points) == context_.new_points;
    const double patience = kBarrenWork + kBarrenShare * static_cast<double>(now);
    if (is_barren && static_cast<double>(now - barren_since_) <= patience) return;
    if (is_barren) open_.promote_oldest();
    barren_since_ = now;
}

/// Tries cuts on a node that is about to be split, and says whether it is still open.
bool Tree::cut(NodePtr& node) {
    if (!cutter_.begin(*node, evidence_)) return true;
    NodePtr uncut = open_.copy(*node);
    const bool is_open = survives(node, Phase::kCuts, "a cut", [&] {
        Verdict verdict = Verdict::kOpen;
        while (verdict == Verdict::kOpen && cutter_.next_round(*node, evidence_)) {
            verdict = status(*node);
            if (verdict == Verdict::kOpen) verdict = lower_bound(*node);
        }
        const bool is_worth_keeping = cutter_.end(verdict != Verdict::kOpen);
        if (is_worth_keeping && open_.empty()) open_.keep_warm(*node);
        if (is_worth_keeping || node->relaxation == uncut->relaxation) return verdict;
        node->inherit(*uncut);
        return lower_bound(*node);
    });
    open_.recycle(std::move(uncut));
    return is_open;
}

/// Points that were left out of crowded zones prune nothing. Before a large subtree is searched for
/// a zone, such a point in it splits it after all.
bool Tree::refine_lead(const Node& node) {
    if (node.domain.free_count() <= kSmallSubtree || !context_.upper_bounds.has_overflow())
        return false;
    context_.clock.enter(Phase::kUpperBound);
    const std::vector<double>& slacks = evidence_.slacks;
    const auto lead =
        settings_.needs_lead() ? std::ranges::min_element(slacks) - slacks.begin() : 0;
    return context_.upper_bounds.refine(node.zones[lead]);
}

/// Moves the later half of a node's zones to a node of its own. Lists are in spatial order.
void Tree::halve(Node& node) {
    if (settings_.objective_branching != ObjectiveBranching::kCluster) return;
    const std::size_t half = node.zones.size() / 2;
    node.share /= 2;
    NodePtr other = open_.copy(node);
    other->zones.assign(node.zones.begin() + static_cast<std::ptrdiff_t>(half), node.zones.end());
    node.zones.resize(half);
    enqueue(std::move(other));
}

std::optional<Task> Tree::give_away(int least_zones) {
    if (open_.size() == 1 && !settings_.is_best_bound()) {
        NodePtr node = open_.pop();
        if (length(node->zones) >= least_zones) halve(*node);
        enqueue(std::move(node));
    }
    if (open_.size() < 2) return {};
    Task task = open_.give_away();
    task.points_seen = context_.upper_bounds.points_seen();
    return task;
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
    const int zones = length(node->zones);
    const Verdict verdict = step();
    if (verdict == Verdict::kOpen || verdict == Verdict::kPaused) audit.keep(*node, node->zones);
    audit.finish(name);
    if (length(node->zones) < zones) {
        const double closed = node->share * (zones - length(node->zones)) / zones;
        finished_ += closed;
        node->share -= closed;
    }
    if (verdict == Verdict::kOpen) return true;
    if (verdict == Verdict::kPaused) {
        open_.push(std::move(node), 0);
        return false;
    }

    Statistics& statistics = context_.statistics;
    statistics.fathomed_by_infeasibility += static_cast<int>(verdict == Verdict::kInfeasible);
    statistics.fathomed_by_optimality += static_cast<int>(verdict == Verdict::kOptimal);
    statistics.fathomed_by_dominance += static_cast<int>(verdict == Verdict::kDominated);
    statistics.enumerations += static_cast<int>(verdict == Verdict::kEnumerated);
    finished_ += node->share;
    open_.recycle(std::move(node));
    return false;
}

/// Runs an enumeration, and says whether that has dealt with the node for now.
template <class Run>
bool Tree::enumerated(NodePtr& node, Run run) {
    auto result = Enumerator::Result::kDeclined;
    const auto step = [&] {
        result = run();
        return result == Enumerator::Result::kDone ? Verdict::kEnumerated : Verdict::kOpen;
    };
    if (!survives(node, Phase::kEnumeration, "enumeration", step)) return true;
    if (result == Enumerator::Result::kDeclined) return false;
    if (context_.count_node()) children_.push_back(std::move(node));
    return true;
}

bool Tree::bound(NodePtr& node) {
    const bool is_new = std::exchange(node->is_new, false);
    ensure("a domain's activities are those of its bounds",
           [&] { return node->domain.is_sound(); });
    const auto last_branch = std::exchange(node->last_branch, std::nullopt);
    const std::size_t waiting = open_.size();
    const std::int64_t fixed_before = context_.statistics.fixed_by_propagation;
    const bool is_open =
        (!is_new || context_.count_node()) &&
        survives(node, Phase::kPropagation, "propagation",
                 [&] { return tighten(*node, is_new); }) &&
        survives(node, Phase::kLowerBound, "the lower bound", [&] { return lower_bound(*node); });
    const bool is_paused = open_.size() > waiting;
    if (last_branch && !is_paused) {
        const std::int64_t fixed = context_.statistics.fixed_by_propagation - fixed_before;
        context_.history->note(*last_branch, static_cast<double>(fixed), !is_open);
    }
    return is_open;
}

/// Closes a node that has no solution left, or just one.
Verdict Tree::status(const Node& node) {
    if (node.domain.is_empty()) return Verdict::kInfeasible;
    if (node.domain.free_count() > 0) return Verdict::kOpen;
    solution_.resize(node.model().n());
    for (int j = 0; j < node.model().n(); ++j)
        solution_[j] = node.domain.lower(j) * node.model().kinds.unit(j);
    context_.offer(node.model(), solution_);
    return Verdict::kOptimal;
}

/// All that can be done for a node without an LP. Most of it needs doing only once.
Verdict Tree::tighten(Node& node, bool is_new) {
    const Zones& zones = context_.zones();
    zones.refresh(node.zones);
    context_.work += kNodeWork + 12 * (node.model().n() + node.model().row_count()) +
                     node.model().by_row.nonzeros();
    if (is_new && settings_.propagates() && !node.zones.empty() && !context_.is_linear) {
        if (settings_.objective_branching == ObjectiveBranching::kNone) {
            box_ = context_.root.worst_point();
        } else {
            zones.enclose(node.zones, box_);
        }
        context_.statistics.fixed_by_propagation += node.domain.propagate(box_);
    }
    if (const Verdict verdict = status(node); verdict != Verdict::kOpen) return verdict;

    if (is_new || context_.is_mixed) drop_zones_beyond_bounds(node, zones);
    if (node.zones.empty()) return Verdict::kDominated;
    if (is_worth_shrinking(node, settings_)) {
        context_.work += kShrinkWork * (node.model().n() + node.model().row_count());
        node.shrink(settings_.propagates());
    }
    return Verdict::kOpen;
}

Verdict Tree::lower_bound(Node& node) {
    evidence_.vertices.clear();
    evidence_.preimages.clear();
    hint_.clear();
    if (settings_.lower_bound == LowerBound::kComplete) {
        const Verdict verdict = bound_completely(context_, node, evidence_);
        if (verdict != Verdict::kOpen || !settings_.needs_lead()) return verdict;
    } else if (!node.halfspaces.empty()) {
        hint_.assign(node.halfspaces.end() - node.model().p - 1, node.halfspaces.end());
        node.halfspaces.clear();
    }
    if (!context_.is_mixed) return bound_lazily(context_, node, hint_, evidence_);
    const Verdict verdict = bound_mixed(context_, node, hint_, evidence_);
    if (context_.is_linear && verdict == Verdict::kDominated) open_.keep_warm(node);
    return verdict;
}

/// Objective branching, and then each group of zones on its own.
void Tree::split(NodePtr node) {
    context_.clock.enter(Phase::kObjectiveBranching);
    ensure("each listed zone has its slack under the lead's certificate", [&] {
        return !settings_.needs_lead() || context_.limits.is_stopped() ||
               evidence_.slacks.size() == node->zones.size();
    });
    Audit audit(context_, *node);
    branch_on_objectives(context_, *node, evidence_, split_);
    audit.keep(*node, split_.zones);
    audit.keep(*node, split_.rest);
    audit.finish("objective branching");

    const int groups = length(split_.ends);
    context_.statistics.objective_branches += groups - static_cast<int>(split_.rest.empty());
    const double share_of_zone = node->share / length(node->zones);
    if (!split_.rest.empty()) {
        children_.push_back(open_.copy(*node));
        children_.back()->share = share_of_zone * length(split_.rest);
        children_.back()->zones.swap(split_.rest);
    }
    for (int group = 0, begin = 0; group < groups; begin = split_.ends[group++]) {
        NodePtr part = group + 1 < groups ? open_.copy(*node) : std::exchange(node, nullptr);
        part->zones.assign(split_.zones.begin() + begin, split_.zones.begin() + split_.ends[group]);
        part->share = share_of_zone * length(part->zones);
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
    const double budget = settings_.needs_lead() ? largest_slack(evidence_.certificate.halfspace(),
                                                                 context_.zones(), node->zones)
                                                 : 0;
    const auto cover = [&] {
        add_cover_cuts(context_, *node, evidence_);
        return status(*node);
    };
    const auto fix = [&] { return fix_variables(*node, has_tighter_box, budget); };
    const auto enumerate = [&] { return enumerator_.run(*node, evidence_.certificate, budget); };
    const auto label = [&] {
        return diagram_.run(*node, evidence_.certificate, budget) ? Verdict::kEnumerated
                                                                  : Verdict::kOpen;
    };

    if (settings_.cover_cuts && !survives(node, Phase::kCoverCuts, "a cover cut", cover)) return;
    if (!survives(node, Phase::kProbing, "probing", fix)) return;
    if (enumerated(node, enumerate)) return;
    if (!survives(node, Phase::kDiagram, "a diagram", label)) return;
    if (!context_.is_mixed || node->domain.has_choice()) return branch(std::move(node));
    node->is_new = true;
    children_.push_back(std::move(node));
}

void Tree::branch(NodePtr node) {
    context_.clock.enter(Phase::kVariableSelection);
    const Branch branch = selector_.choose(*node, evidence_);
    ensure("a branch leaves each child some values", [&] {
        return node->domain.lower(branch.column) <= branch.last_below &&
               branch.last_below < node->domain.upper(branch.column);
    });

    context_.clock.enter(Phase::kNodeSelection);
    Audit audit(context_, *node);
    node->is_new = true;
    node->share /= 2;
    NodePtr up = open_.copy(*node);
    up->zones = node->zones;
    up->domain.restrict(branch.column, branch.last_below + 1, kMaxActivity);
    node->domain.restrict(branch.column, 0, branch.last_below);
    up->last_branch = {node->model().origin[branch.column], true};
    node->last_branch = {node->model().origin[branch.column], false};
    audit.keep(*up, up->zones);
    audit.keep(*node, node->zones);
    audit.finish("branching");

    // Depth first takes the last child first.
    children_.push_back(std::move(branch.up_first ? node : up));
    children_.push_back(std::move(branch.up_first ? up : node));
}

}  // namespace pymobb
