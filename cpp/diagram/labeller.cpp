#include "diagram/labeller.hpp"

#include <utility>

#include "diagram/diagram_search.hpp"
#include "diagram/path_search.hpp"

namespace pymobb {
namespace {

std::unique_ptr<Labeller> recognise(Context& context, const Model& model) {
    if (auto network = Network::of(model))
        return std::make_unique<PathSearch>(context, model, std::move(*network));
    if (auto tour = Tour::of(model); tour && Labelling::suits(model))
        return std::make_unique<DiagramSearch>(context, std::move(tour));
    return nullptr;
}

}  // namespace

void Labeller::hand_over(const Model& model, std::span<const Int> x) {
    &model == &context_.root ? context_.upper_bounds.pass_on(x)
                             : context_.upper_bounds.pass_on_restored(x);
}

Labeller::State Labeller::advance(std::int64_t tree_work) {
    const State state =
        take_turn(static_cast<double>(tree_work) + (kChecked ? context_.checks.diagram_credit : 0));
    if (state != State::kDone) return state;
    ++context_.statistics.diagrams;
    context_.upper_bounds.publish(true);
    if constexpr (kChecked) {
        for (const std::vector<Int>& solution : context_.checks.solutions) {
            const std::vector<Int> point = context_.root.point_of(solution);
            if (!context_.upper_bounds.front().covers(point)) report_loss("labelling", point);
        }
    }
    return state;
}

std::unique_ptr<Labeller> make_labeller(Context& context) {
    const Model& given = context.upper_bounds.front().model();
    if (auto labeller = recognise(context, given)) return labeller;
    if (&context.root != &given) {
        if (auto labeller = recognise(context, context.root)) return labeller;
    }
    return DiagramSearch::suits(context.root) ? std::make_unique<DiagramSearch>(context) : nullptr;
}

}  // namespace pymobb
