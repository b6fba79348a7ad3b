#include <gtest/gtest.h>

#include <algorithm>
#include <stdexcept>

#include "model/dominance.hpp"
#include "model/reduction.hpp"
#include "model/restriction.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

bool contains(const Domain& domain, const Vector& x) {
    for (int j = 0; j < length(x); ++j) {
        if (x[j] < domain.lower(j) || x[j] > domain.upper(j)) return false;
    }
    return !domain.is_empty();
}

Domain narrowed(const Model& model, Dice& dice) {
    Domain domain;
    domain.reset(model);
    for (int j = 0; j < model.n(); ++j) {
        if (!dice.one_in(5)) continue;
        const Int lower = dice.between(0, model.range[j]);
        domain.restrict(j, lower, dice.between(lower, model.range[j]));
    }
    return domain;
}

/// A model as the oracle takes it, without its offsets.
Problem problem_of(const Model& model) {
    Problem problem{model.range};
    for (int i = 0; i < model.row_count(); ++i) {
        Vector row(model.n());
        for (const auto [j, a] : model.by_row[i]) row[j] = a;
        if (i < model.p) {
            problem.objectives.push_back(row);
        } else {
            problem.add_row(row, model.rows[i].sides.lower, model.rows[i].sides.upper);
        }
    }
    return problem;
}

TEST(Model, RefusesWhatIsMalformedOrCouldOverflow) {
    EXPECT_NO_THROW((void)(Problem{{1, 1}, {{kMaxActivity - 1, -1}}}.model()));
    for (const Problem& problem :
         {Problem{{1, 1}, {{kMaxActivity, -1}}}, Problem{{kMaxActivity}, {{kMaxActivity}}},
          Problem{{kMaxActivity + 1}, {{0}}}, Problem{{-1}, {{1}}}, Problem{{1}},
          Problem{{1}, Vectors(kMaxObjectives + 1, {1})}, Problem{{1}, {{1}}, {{1}}}}) {
        EXPECT_THROW((void)problem.model(), std::invalid_argument);
    }
    for (const int second_column : {0, 2, -1}) {
        Sparse<Int> matrix;
        matrix.add(0, 1);
        matrix.add(second_column, 1);
        matrix.close_line();
        EXPECT_THROW(make_model(1, matrix, {}, {1, 1}), std::invalid_argument);
    }
}

TEST(Domain, PropagationKeepsEverySolutionWithinTheBox) {
    int fixed = 0;
    for (int seed = 0; seed < 700; ++seed) {
        Dice dice(seed);
        const Problem problem = any_problem(dice, seed);
        const Model model = problem.model();
        const Domain before = narrowed(model, dice);
        Vectors solutions = solutions_of(problem);
        std::erase_if(solutions, [&](const Vector& x) { return !contains(before, x); });
        if (solutions.empty()) continue;

        const Vector box = problem.point(solutions[dice.below(length(solutions))]);
        Domain after = before;
        fixed += after.propagate(box);
        for (const Vector& x : solutions) {
            ASSERT_TRUE(contains(after, x) || !weakly_dominates(problem.point(x), box)) << seed;
        }
    }
    EXPECT_GT(fixed, 500);
}

TEST(Domain, WithAllVariablesFixedItIsEmptyJustIfTheyAreInfeasible) {
    for (int seed = 0; seed < 700; ++seed) {
        Dice dice(seed);
        const Problem problem = seed % 2 == 0 ? small_numbers(dice) : huge_numbers(dice);
        const Model model = problem.model();
        Domain domain;
        domain.reset(model);
        Vector x;
        for (int j = 0; j < model.n(); ++j) {
            x.push_back(dice.between(0, model.range[j]));
            domain.restrict(j, x[j], x[j]);
        }
        ASSERT_EQ(domain.is_empty(), !problem.is_feasible(x)) << seed;
    }
}

TEST(Presolve, KeepsExactlyTheSolutionsOfTheDomainAndTheirPoints) {
    for (int seed = 0; seed < 500; ++seed) {
        Dice dice(seed);
        const Problem problem = any_problem(dice, seed);
        const Model model = problem.model();
        const Domain domain = narrowed(model, dice);
        if (domain.is_empty()) continue;
        Vectors expected = solutions_of(problem);
        std::erase_if(expected, [&](const Vector& x) { return !contains(domain, x); });

        const Model reduced = reduce(domain, !dice.one_in(4)).model;
        ASSERT_EQ(reduced.n(), domain.free_count());
        Vectors lifted;
        Vector activity;
        for (const Vector& x : solutions_of(problem_of(reduced))) {
            reduced.lift<Int>(x, lifted.emplace_back());
            ASSERT_TRUE(reduced.evaluate(x, activity)) << seed;
            activity.resize(model.p);
            ASSERT_EQ(activity, problem.point(lifted.back())) << seed;
        }
        ASSERT_EQ(lifted, expected) << seed;
    }
}

TEST(Presolve, CutsABigMDown) {
    const Model model = Problem{{5, 1}, {{1, 1}}, {{1, -1'000'000}}, {{-kUnbounded, 0}}}.model();
    Domain domain;
    domain.reset(model);
    EXPECT_EQ(problem_of(reduce(domain, true).model).rows, (Vectors{{1, -5}}));
    EXPECT_EQ(problem_of(reduce(domain, false).model).rows, (Vectors{{1, -1'000'000}}));
}

TEST(Dominance, KeepsEveryEfficientSolution) {
    int fixed = 0;
    for (int seed = 0; seed < 300; ++seed) {
        Dice dice(seed);
        Problem problem = seed % 2 == 0 ? facility_location(dice) : multiple_choice(dice);
        const Int coarseness = dice.one_in(2) ? 1 : 8;  // Coarse costs make ties.
        for (Vector& objective : problem.objectives) {
            for (Int& cost : objective) cost /= coarseness;
        }
        const Model model = problem.model();
        Domain domain;
        domain.reset(model);
        fix_dominated(domain);
        fixed += model.n() - domain.free_count();
        const Vectors front = brute_force(problem).points;
        for (const Vector& x : solutions_of(problem)) {
            ASSERT_TRUE(contains(domain, x) || std::ranges::count(front, problem.point(x)) == 0)
                << seed;
        }
    }
    EXPECT_GT(fixed, 300);
}

TEST(Restriction, CarriesBoundsFromAReducedModelToTheRoot) {
    int tested = 0;
    for (int seed = 0; seed < 300; ++seed) {
        Dice dice(seed);
        const Model root = small_numbers(dice).model();
        const Domain outer = narrowed(root, dice);
        if (outer.is_empty()) continue;
        const Model reduced = reduce(outer, true).model;
        const Domain inner = narrowed(reduced, dice);
        if (inner.is_empty()) continue;

        Domain restored;
        restored.reset(root);
        Restriction(inner, root).apply(restored, root);
        for (const auto bound : {&Domain::lower, &Domain::upper}) {
            Vector bounds;
            for (int j = 0; j < reduced.n(); ++j) bounds.push_back((inner.*bound)(j));
            Vector lifted;
            reduced.lift<Int>(bounds, lifted);
            for (int j = 0; j < root.n(); ++j) ASSERT_EQ((restored.*bound)(j), lifted[j]) << seed;
        }
        ++tested;
    }
    EXPECT_GT(tested, 100);
}

}  // namespace
}  // namespace pymobb::test
