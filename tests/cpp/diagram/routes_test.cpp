// Paths and tours: which models are taken for one, and the fronts that labelling gives them.
#include <gtest/gtest.h>

#include "diagram/network.hpp"
#include "diagram/tour.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// Says whether the search ended by labelling, before its first node.
bool is_labelled(const Problem& problem, const Settings& settings) {
    Plan plan;
    plan.checks.diagram_credit = 1e12;
    const Statistics statistics = expect_exact(problem, brute_force(problem), settings, plan);
    return statistics.diagrams == 1 && statistics.nodes == 0;
}

TEST(Paths, AreTheFrontOfAUnitFlowOrLeaveItToTheTree) {
    int labelled = 0;
    int given_up = 0;
    int with_resources = 0;
    for (int seed = 0; seed < 1500 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 90'000);
        const Problem problem = unit_flow(dice);
        const bool is_done = is_labelled(problem, dice.one_in(2) ? Settings() : tree_alone());
        const auto network = Network::of(problem.model());
        if (!network) continue;
        ++(is_done ? labelled : given_up);
        with_resources += static_cast<int>(network->width() > problem.p());
    }
    EXPECT_GT(labelled, 500);
    EXPECT_GT(given_up, 20);
    EXPECT_GT(with_resources, 200);
}

TEST(Paths, NeedOneUnitAndNoNegativeCost) {
    Problem problem{{1, 1, 1}, {{1, 1, 3}, {2, 2, 1}}};
    problem.add_row({1, 0, 1}, 1, 1);
    problem.add_row({1, -1, 0}, 0, 0);
    EXPECT_TRUE(Network::of(problem.model()));
    Problem negative = problem;
    negative.objectives[1][0] = -1;
    EXPECT_FALSE(Network::of(negative.model()));
    problem.sides[0] = {2, 2};
    EXPECT_FALSE(Network::of(problem.model()));
}

TEST(Tours, AreTheFrontOfARankedTourOrLeaveItToTheTree) {
    int labelled = 0;
    int given_up = 0;
    int refused = 0;
    for (int seed = 0; seed < 150 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 95'000);
        Problem problem = ranked_tour(dice);
        for (Int& cost : problem.objectives[1]) cost = cost == 0 ? 0 : dice.between(-9, 30);
        if (dice.one_in(3)) problem.range[dice.between(1, 4)] = 0;
        if (dice.one_in(3)) problem.add_row(dice.vector(problem.n(), 0, 3), 0, 14);
        if (dice.one_in(10)) problem.objectives[0].back() = 5;
        const bool is_done = is_labelled(problem, dice.one_in(2) ? Settings() : tree_alone());
        const Model model = problem.model();
        ++(!Tour::of(model) ? refused : is_done ? labelled : given_up);
    }
    EXPECT_GT(labelled, 20);
    EXPECT_GT(given_up, 3);
    EXPECT_GT(refused, 30);
}

}  // namespace
}  // namespace pymobb::test
