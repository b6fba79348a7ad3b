// The search loop (Algorithms 1 to 3 of the paper). Each decision in it is a part in a file of its
// own, picked by the settings.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "bound/evidence.hpp"
#include "context/context.hpp"
#include "cuts/cutter.hpp"
#include "diagram/subtree.hpp"
#include "enumeration/enumeration.hpp"
#include "search/node_selection.hpp"
#include "search/objective_branching.hpp"
#include "search/open_nodes.hpp"
#include "search/probing.hpp"
#include "search/variable_selection.hpp"

namespace pymobb {

class Tree {
public:
    Tree(Context& context, std::shared_ptr<const Relaxation> root, std::size_t room);

    /// Opens the root of a task, whose corners are moved down by `shift` already.
    void start(const Task& task, Point shift);

    /// Replaces all open nodes by the root, with the zones that they list. The task must have no
    /// restriction.
    void restart();

    /// Processes one open node. If the search is stopped meanwhile, the node may be lost. An LP
    /// that takes more than so much work is paused, and its node stays open.
    void step(std::int64_t work);

    /// Takes some of the work out of the tree, if there is enough to share. A lone node is
    /// halved if it has so many zones.
    std::optional<Task> give_away(int least_zones);

    /// About the share of its task that it has closed since this was last asked (see Node::share).
    double take_progress() { return std::exchange(finished_, 0); }

    /// Drops all nodes, once their zones have been closed in another way.
    void clear() { open_.clear(); }

    [[nodiscard]] const OpenNodes& open_nodes() const { return open_; }
    [[nodiscard]] OpenNodes& open_nodes() { return open_; }

private:
    void open_root(std::vector<ZoneId> zones, const Restriction& restriction);
    NodePtr select();
    void enqueue(NodePtr node);
    bool refine_lead(const Node& node);
    void halve(Node& node);
    bool bound(NodePtr& node);
    void leave_barren_subtree();
    bool cut(NodePtr& node);
    void split(NodePtr node);
    void expand(NodePtr node);
    void branch(NodePtr node);

    /// Runs a step on the node, under the audit. Fathoms the node, and says false, if the step
    /// closes it.
    template <class Step>
    bool survives(NodePtr& node, Phase phase, std::string_view name, Step step);

    template <class Run>
    bool enumerated(NodePtr& node, Run run);

    Verdict tighten(Node& node, bool is_new);
    Verdict lower_bound(Node& node);
    bool update_box(Node& node);
    Verdict fix_variables(Node& node, bool has_tighter_box, double budget);
    Verdict status(const Node& node);

    Context& context_;
    const Settings& settings_;
    OpenNodes open_;
    NodeScorer scorer_;
    Prober prober_;
    Cutter cutter_;
    Enumerator enumerator_;
    SubtreeDiagram diagram_;
    VariableSelector selector_;

    bool may_leave_ =
        settings_.uses("restarts") && settings_.node_selection == NodeSelection::kDepth;
    std::int64_t last_start_ = 0;    ///< The work when the root was opened.
    std::int64_t points_ = 0;        ///< Context::new_points at the last step,
    std::int64_t barren_since_ = 0;  ///< and the work when that grew or the search moved on.
    double finished_ = 0;

    Evidence evidence_;
    Split split_;
    std::vector<NodePtr> children_;
    std::vector<Int> box_;
    std::vector<Int> solution_;
    std::vector<double> hint_;
};

}  // namespace pymobb
