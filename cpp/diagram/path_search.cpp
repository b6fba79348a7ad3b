#include "diagram/path_search.hpp"

#include <algorithm>

namespace pymobb {
namespace {

/// The paths come in the order of the first objective. After this much work the tree gets its
/// share, which spreads a partial front and gives it a guarantee.
constexpr double kHeadStart = 5e7;

}  // namespace

Labeller::State PathSearch::take_turn(double tree_work) {
    const double allowed = kHeadStart + kMostLead * tree_work;
    const auto work = [this] { return static_cast<double>(paths_.work()); };
    const double end = std::min(allowed, work() + kLongestTurn);
    context().clock.enter(Phase::kDiagram);
    std::vector<Int> x;
    std::vector<Int> activity;
    while (!paths_.is_done() && work() < end) {
        if (!paths_.step(x)) continue;
        if (!model_.evaluate(x, activity)) return State::kHopeless;
        hand_over(model_, x);
    }
    if (paths_.is_done()) return State::kDone;
    return work() < allowed ? State::kBehind : State::kWaiting;
}

}  // namespace pymobb
