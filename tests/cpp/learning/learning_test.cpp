// The conflict-driven search: alone, and in turns with the tree.
#include <gtest/gtest.h>

#include <stdexcept>
#include <string>

#include "support.hpp"

namespace pymobb::test {
namespace {

Settings learner_alone() {
    Settings settings = tree_alone();
    settings.learning = Learning::kOnly;
    return settings;
}

/// Random clauses of three, at a density where they are hard and most have a solution.
Problem hard_clauses(Dice& dice, int n) {
    Problem problem{Vector(n, 1), {dice.vector(n, 0, 2), dice.vector(n, -3, 1)}};
    for (int i = 0; i < 7 * n / 2; ++i) {
        Vector row(n);
        for (int k = 0; k < 3; ++k) row[dice.below(n)] = dice.one_in(2) ? 1 : -1;
        problem.add_row(row, 1 - std::ranges::count(row, -1), kUnbounded);
    }
    return problem;
}

TEST(Learning, AloneIsExact) {
    Statistics total;
    for (int seed = 0; seed < 900 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 40'000);
        const Problem problem = any_problem(dice, seed);
        Settings settings = learner_alone();
        settings.coarse_to_fine = dice.one_in(2);
        total += expect_exact(problem, brute_force(problem), settings);
    }
    EXPECT_GT(total.conflicts, 1000);
    EXPECT_EQ(total.bound_lps, 0);
}

TEST(Learning, ShortTurnsWithTheTreeLoseNothing) {
    Statistics total;
    for (int seed = 0; seed < 900 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 50'000);
        const Problem problem = any_problem(dice, seed);
        Settings settings = dice.one_in(2) ? tree_alone() : any_settings(dice, problem);
        settings.learning = Learning::kAuto;
        Plan plan;
        plan.checks.turn = Int{1} << dice.between(4, 14);
        plan.min_tasks = dice.one_in(4) ? 5 : 1;
        if (dice.one_in(4)) plan.node_room = 0;
        total += expect_exact(problem, brute_force(problem), settings, plan);
    }
    EXPECT_GT(total.refuted_zones, 400);
    EXPECT_GT(total.fathomed_by_dominance, 1000);
}

/// These are long enough for restarts and reductions.
TEST(Learning, AgreesWithTheTreeOnHardClauses) {
    Statistics total;
    for (int seed = 0; seed < 4; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = hard_clauses(dice, 60);
        const Result learnt = search(problem, learner_alone());
        EXPECT_EQ(learnt.points, search(problem, tree_alone()).points);
        total += learnt.state.statistics;
    }
    EXPECT_GT(total.conflicts, 4000);
}

TEST(Threads, ThatLearnAgreeWithOne) {
    for (int seed = 0; seed < 6; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = hard_clauses(dice, 50);
        Settings settings;
        settings.learning = seed % 2 == 0 ? Learning::kOnly : Learning::kAuto;
        settings.threads = 3;
        EXPECT_EQ(search(problem, settings).points, search(problem, learner_alone()).points);
    }
}

TEST(Audit, NamesALearntClauseThatTakesAPoint) {
    Dice dice(0);
    const Problem problem = knapsack(dice, 12, 2);
    Plan plan;
    plan.checks.solutions = brute_force(problem).solutions;
    plan.checks.clips_lessons = true;
    try {
        search(problem, learner_alone(), plan);
        FAIL() << "the audit saw nothing";
    } catch (const std::logic_error& error) {
        EXPECT_TRUE(std::string(error.what()).starts_with("a learnt clause discarded the point"))
            << error.what();
    }
}

}  // namespace
}  // namespace pymobb::test
