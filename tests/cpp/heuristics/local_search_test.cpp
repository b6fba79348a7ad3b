#include "heuristics/moves.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <memory>

#include "support.hpp"

namespace pymobb::test {
namespace {

SparseVector sparse(const Vector& x) {
    SparseVector terms;
    for (int j = 0; j < length(x); ++j) {
        if (x[j] != 0) terms.push_back({j, x[j]});
    }
    return terms;
}

TEST(Moves, FitJustWhereTheyKeepASolutionFeasible) {
    int fits = 0;
    for (int seed = 0; seed < 400 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 100'000);
        const Problem problem = any_problem(dice, seed);
        const Vectors solutions = solutions_of(problem);
        if (solutions.empty()) continue;
        const auto any_solution = [&] { return solutions[dice.below(length(solutions))]; };
        const Model model = problem.model();
        Moves moves(model);
        for (int i = 0; i < 40; ++i) moves.learn(sparse(any_solution()), sparse(any_solution()));

        const Vector x = any_solution();
        const int first = dice.below(moves.size() / 2 + 1);
        std::vector<int> expected;
        for (int move = first; move < moves.size(); ++move) {
            Vector moved = x;
            for (const auto [j, step] : moves.change(move)) moved[j] += step;
            if (!std::ranges::binary_search(solutions, moved)) continue;
            expected.push_back(move);
            for (int k = 0; k < problem.p(); ++k)
                EXPECT_EQ(problem.point(x)[k] + moves.step(move)[k], problem.point(moved)[k]);
        }
        std::vector<int> found;
        moves.list_fitting(sparse(x), first, found);
        std::ranges::sort(found);
        EXPECT_EQ(found, expected);
        fits += length(found);
    }
    EXPECT_GT(fits, 500);
}

/// Ten independent choices of two, each of which trades one objective for the other.
TEST(LocalSearch, FillsAFrontFromItsTwoEnds) {
    Problem problem{Vector(20, 1), Vectors(2, Vector(20))};
    Vectors ends(2, Vector(20));
    for (int j = 0; j < 20; ++j) {
        problem.objectives[j % 2][j] = Int{1} << (j / 2);
        ends[j % 2][j] = 1;
        Vector row(20);
        row[j] = row[j ^ 1] = 1;
        if (j % 2 == 0) problem.add_row(row, 1, 1);
    }
    const auto front = std::make_shared<Front>(std::make_shared<const Model>(problem.model()));
    for (const Vector& end : ends) front->add(end);
    Settings settings = tree_alone();
    settings.without = {"neighbourhoods", "labelling"};
    settings.coarse_to_fine = false;
    settings.enumeration = Enumeration::kNone;
    Plan plan;
    plan.checks.turn = 100'000'000;
    const Result result = search(problem, settings, plan, front);
    EXPECT_EQ(result.points.size(), 1024);
    EXPECT_GT(result.state.statistics.heuristic_points, 900);
}

}  // namespace
}  // namespace pymobb::test
