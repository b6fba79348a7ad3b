#include "diagram/diagram_search.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace pymobb {
namespace {

/// The work of labelling for each arc and each point, by the number of objectives. With more of
/// them, a node holds a smaller share of the front.
constexpr std::array kWorkPerArcAndPoint{5.0, 4.0, 1.5, 0.7};

/// The share of the tree's work that may go to building. The tree gets dearer with each objective.
constexpr int kManyObjectives = 4;
constexpr double kBuildingShare = 0.004;
constexpr double kBuildingShareForMany = 0.15;

/// Reduction may leave as little as one arc in this many.
constexpr double kMostReduction = 3;

/// Labelling gets the square of its expected lead, as a multiple of the tree's work, up to this.
constexpr double kMostLabellingRatio = 12;

/// These keep a stop prompt.
constexpr double kLongestDiagramTurn = 1e7;
constexpr double kLongestLayer = 3e7;

}  // namespace

DiagramSearch::DiagramSearch(Context& context, std::size_t room)
    : context_(context),
      room_(room),
      set_up_work_(DiagramBuilder::set_up_work(context.root)),
      is_hopeless_(!Labelling::suits(context.root) || set_up_work_ > kLongestLayer) {}

std::size_t DiagramSearch::bytes() const {
    return (builder_ ? builder_->bytes() : 0) + (labelling_ ? labelling_->bytes() : 0);
}

double DiagramSearch::affordable_arcs(double tree_work) const {
    const double points = context_.upper_bounds.front().size() + 1;
    return tree_work * context_.settings.threads / points /
           kWorkPerArcAndPoint[std::min(context_.root.p, length(kWorkPerArcAndPoint)) - 1];
}

void DiagramSearch::build(double tree_work) {
    const double share = context_.root.p < kManyObjectives ? kBuildingShare : kBuildingShareForMany;
    const auto can_pay = [&](double work) { return building_work_ + work <= share * tree_work; };
    if (!builder_) {
        if (!can_pay(set_up_work_)) return;
        context_.clock.enter(Phase::kDiagram);
        building_work_ += set_up_work_;
        builder_.emplace(context_.root);
    }
    const double most_arcs = kMostReduction * affordable_arcs(tree_work);
    while (!builder_->is_done()) {
        const double work = builder_->next_work();
        is_hopeless_ = work > kLongestLayer || builder_->bytes() > room_;
        if (is_hopeless_ || !can_pay(work) ||
            static_cast<double>(builder_->arc_count()) > most_arcs ||
            context_.limits.should_stop()) {
            return;
        }
        context_.clock.enter(Phase::kDiagram);
        building_work_ += work;
        builder_->add_layer();
    }
    labelling_.emplace(context_.root, std::move(*builder_).reduced());
    builder_.reset();
}

void DiagramSearch::label(double tree_work) {
    const double lead =
        affordable_arcs(tree_work) / static_cast<double>(labelling_->arc_count() + 1);
    const double allowed = lead < 1 ? 0 : std::min(lead * lead, kMostLabellingRatio) * tree_work;
    if (labelling_work_ >= allowed) return;
    context_.clock.enter(Phase::kDiagram);
    const double end = std::min(allowed, labelling_work_ + kLongestDiagramTurn);
    while (labelling_work_ < end && !labelling_->is_done() && !is_hopeless_) {
        labelling_work_ += static_cast<double>(labelling_->step());
        is_hopeless_ = labelling_->bytes() > room_;
    }
    is_behind_ = labelling_work_ < allowed;
}

void DiagramSearch::hand_over() {
    ++context_.statistics.diagrams;
    std::vector<Int> x;
    for (int i = 0; i < labelling_->size(); ++i) {
        labelling_->solution(i, x);
        context_.upper_bounds.pass_on(x);
    }
    context_.upper_bounds.publish(true);
    if constexpr (kChecked) {
        for (const std::vector<Int>& solution : context_.checks.solutions) {
            const std::vector<Int> point = context_.root.point_of(solution);
            if (!context_.upper_bounds.front().covers(point)) report_loss("the diagram", point);
        }
    }
}

bool DiagramSearch::advance(std::int64_t tree_work) {
    is_behind_ = false;
    if (is_hopeless_) return false;
    const double work =
        static_cast<double>(tree_work) + (kChecked ? context_.checks.diagram_credit : 0);
    labelling_ ? label(work) : build(work);
    if (is_hopeless_) {
        builder_.reset();
        labelling_.reset();
    }
    if (!labelling_ || !labelling_->is_done()) return false;
    hand_over();
    return true;
}

}  // namespace pymobb
