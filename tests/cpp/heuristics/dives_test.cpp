#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <memory>

#include "context/history.hpp"
#include "lp/dual_simplex.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

Settings tree_and_dives() {
    Settings settings = tree_alone();
    settings.without = {"neighbourhoods", "local_search", "labelling", "refinement", "diagrams"};
    settings.enumeration = Enumeration::kNone;
    return settings;
}

/// The tree's own cuts wait too long to start on these, so the cuts are those of the dives.
TEST(Dives, FindPointsAndCutTheRootWithoutLosingAny) {
    Statistics total;
    for (int seed = 0; seed < 500 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 230'000);
        const Problem problem = any_problem(dice, seed);
        Settings settings = tree_and_dives();
        settings.presolve = dice.one_in(2);
        settings.coarse_to_fine = dice.one_in(2);
        Plan plan;
        plan.checks.turn = Int{1} << dice.between(10, 16);
        plan.min_tasks = dice.one_in(4) ? 5 : 1;
        total += expect_exact(problem, brute_force(problem), settings, plan);
    }
    EXPECT_GT(total.techniques[line_of("dives")].points, 200);
    EXPECT_GT(total.cuts, 500);
}

TEST(Dives, StartByThemselvesOnALargerProblem) {
    Dice dice(7);
    const Problem problem = knapsack(dice, 40, 3);
    const Statistics statistics = expect_exact(problem, knapsack_truth(problem), tree_and_dives());
    EXPECT_GT(statistics.techniques[line_of("dives")].work, 0);
}

TEST(Dives, ARoundOfCutsKeepsTheBasis) {
    Dice dice(3);
    const Problem problem = knapsack(dice, 30, 2);
    SimplexBackend backend;
    Node node;
    node.lp = backend.make_lp();
    node.rebase(std::make_shared<const Relaxation>(problem.model()), {});
    const auto distance = [&](Lp& lp) {
        EXPECT_EQ(lp.approach(std::array{-1000.0, -1000.0}, false), LpStatus::kOptimal);
        return lp.values().back();
    };
    const double before = distance(*node.lp);
    const auto add_limit = [&](Int most) {
        Constraint row{{}, {-kUnbounded, most}};
        for (int j = 0; j < problem.n(); ++j) row.terms.push_back({j, 1});
        node.exchange_cut_rows({&row, 1});
    };

    const std::int64_t pivots = backend.pivots;
    add_limit(29);
    EXPECT_NEAR(distance(*node.lp), before, 1e-9);
    EXPECT_EQ(backend.pivots, pivots);

    add_limit(5);
    const auto fresh = backend.make_lp();
    fresh->load(*node.relaxation, {});
    EXPECT_GT(distance(*node.lp), before + 0.1);
    EXPECT_NEAR(distance(*node.lp), distance(*fresh), 1e-6);
}

TEST(History, FavoursWhatFixesAndWhatCloses) {
    History history(4);
    for (const bool is_up : {false, true}) {
        history.note({0, is_up}, 0, false);
        history.note({1, is_up}, 0, true);
        history.note({2, is_up}, 9, false);
    }
    EXPECT_LT(history.effect(0), history.effect(1));
    EXPECT_LT(history.effect(0), history.effect(3));
    EXPECT_LT(history.effect(3), history.effect(2));
}

}  // namespace
}  // namespace pymobb::test
