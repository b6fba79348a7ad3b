#include "diagram/diagram_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace pymobb {
namespace {

/// The work of labelling for each arc and each point, by the number of objectives.
constexpr std::array kWorkPerArcAndPoint{3.0, 2.5, 1.0, 0.6, 0.8, 1.0, 0.5};

/// Past so many points it grows with their cube root, as look-ups get dearer.
constexpr double kCheapPoints = 2000;

/// The share of the tree's work that may go to building. The tree gets dearer with each objective.
constexpr int kManyObjectives = 4;
constexpr double kBuildingShare = 0.004;
constexpr double kBuildingShareForMany = 0.15;

/// None goes there before the tree has done this much.
constexpr double kQuickSolve = 1.5e6;

/// Reduction may leave as little as one arc in this many.
constexpr double kMostReduction = 3;

/// These keep a stop prompt.
constexpr double kLongestLayer = 3e7;
constexpr int kMostFinds = 500;

}  // namespace

bool DiagramSearch::suits(const Model& model) {
    return Labelling::suits(model) && DiagramBuilder::set_up_work(model) <= kLongestLayer;
}

std::size_t DiagramSearch::bytes() const {
    return (builder_ ? builder_->bytes() : 0) + (labelling_ ? labelling_->bytes() : 0);
}

double DiagramSearch::affordable_arcs(double tree_work) const {
    const double points = std::max(context().upper_bounds.front().size() - own_points_, 1);
    const int other_threads = context().settings.threads - 1;
    return (tree_work + other_threads * (tree_work + labelling_work_)) / points /
           kWorkPerArcAndPoint[std::min(context().root.p, length(kWorkPerArcAndPoint)) - 1] /
           std::cbrt(std::max(points / kCheapPoints, 1.0));
}

Labeller::State DiagramSearch::build(double tree_work) {
    const Model& root = context().root;
    const double share = root.p < kManyObjectives ? kBuildingShare : kBuildingShareForMany;
    const auto pays = [&](double work) {
        if (building_work_ + work > share * (tree_work - kQuickSolve)) return false;
        context().clock.enter(Phase::kDiagram);
        building_work_ += work;
        return true;
    };
    if (!builder_) {
        if (!pays(set_up_work_)) return State::kWaiting;
        builder_.emplace(root);
    }
    if (builder_->is_done()) {
        labelling_.emplace(root, std::move(*builder_).reduced(), context().upper_bounds.front());
        builder_.reset();
        return State::kBehind;
    }
    if (builder_->next_work() > kLongestLayer) return State::kHopeless;
    if (static_cast<double>(builder_->arc_count()) > kMostReduction * affordable_arcs(tree_work) ||
        !pays(builder_->next_work())) {
        return State::kWaiting;
    }
    builder_->add_layer();
    return State::kBehind;
}

/// It gets the square of its expected lead, as a multiple of the tree's work.
Labeller::State DiagramSearch::label(Meeting& labelling, double tree_work) {
    const double lead = affordable_arcs(tree_work) / static_cast<double>(labelling.arc_count() + 1);
    const double allowed = lead < 1 ? 0 : std::min(lead * lead, kMostLead) * tree_work;
    if (labelling_work_ >= allowed) return State::kWaiting;
    context().clock.enter(Phase::kDiagram);
    const double end = std::min(allowed, labelling_work_ + kLongestTurn);
    while (labelling_work_ < end && !labelling.is_done() && labelling.find_count() < kMostFinds) {
        if (labelling.is_overgrown()) return State::kHopeless;
        labelling_work_ += static_cast<double>(labelling.step());
    }
    const Front& front = context().upper_bounds.front();
    const int size = front.size();
    for (std::vector<Int> x; labelling.take_find(x);) {
        if (tour_ && !tour_->complete(x)) return State::kHopeless;
        hand_over(tour_ ? tour_->model() : context().root, x);
    }
    context().upper_bounds.publish(true);
    own_points_ += front.size() - size;
    if (labelling.is_done()) return State::kDone;
    return labelling_work_ < allowed ? State::kBehind : State::kWaiting;
}

Labeller::State DiagramSearch::take_turn(double tree_work) {
    if (labelling_) return label(*labelling_, tree_work);
    if (!tour_) return build(tree_work);
    if (tour_->arc_count() > affordable_arcs(tree_work)) return State::kWaiting;
    context().clock.enter(Phase::kDiagram);
    labelling_.emplace(tour_->model(), tour_->layers(), context().upper_bounds.front());
    return State::kBehind;
}

}  // namespace pymobb
