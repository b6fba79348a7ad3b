// Searches for a few points, against the oracle and under the audit.
#include <gtest/gtest.h>

#include <algorithm>
#include <memory>

#include "support.hpp"

namespace pymobb::test {
namespace {

TEST(Spread, ItsTargetsAreOnTheFrontAndIncludeTheEnds) {
    int narrowed = 0;
    for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 90'000);
        const Problem problem =
            seed % 2 == 0 ? knapsack(dice, 14, 2 + seed % 3) : any_problem(dice, seed / 2);
        const Truth truth = brute_force(problem);
        Settings settings = dice.one_in(2) ? any_settings(dice, problem) : Settings{};
        settings.spread = 1 + dice.below(6);
        settings.presolve = false;
        Plan plan;
        plan.checks.solutions = truth.solutions;
        plan.checks.turn = dice.one_in(2) ? kShortTurn : 0;
        const auto front = std::make_shared<Front>(std::make_shared<const Model>(problem.model()));
        const Result result = search(problem, settings, plan, front);
        ASSERT_EQ(result.state.outcome, Outcome::kFinished);
        if (result.state.proven == Vector(problem.p())) {
            EXPECT_EQ(result.points, truth.points);
            continue;
        }
        ++narrowed;
        const Vectors targets = front->targets();
        EXPECT_EQ(length(targets), std::min(settings.spread, length(result.points)));
        for (const Vector& target : targets)
            EXPECT_TRUE(std::ranges::binary_search(truth.points, target));
        if (settings.spread >= problem.p()) {
            EXPECT_EQ(std::ranges::count(targets, truth.points.front()), 1);
        }
    }
    EXPECT_GT(narrowed, 50);
}

}  // namespace
}  // namespace pymobb::test
