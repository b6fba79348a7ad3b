// Presolve against the list of all solutions.
#include "presolve/presolve.hpp"

#include <gtest/gtest.h>

#include <map>
#include <stdexcept>
#include <string>

#include "presolve/automorphisms.hpp"
#include "presolve/rules.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// The front of a presolved model, by brute force, after the way back to the problem's variables.
Vectors restored_front(const Problem& problem, const Model& model, const Postsolve& postsolve) {
    Problem reduced{model.range};
    for (int i = model.p; i < model.row_count(); ++i) {
        Vector row(model.n());
        for (const auto [j, a] : model.by_row[i]) row[j] = a;
        reduced.add_row(row, model.rows[i].sides.lower, model.rows[i].sides.upper);
    }
    Vectors points;
    Vector restored;
    for (const Vector& x : solutions_of(reduced)) {
        postsolve.restore(x, restored);
        EXPECT_TRUE(problem.is_feasible(restored));
        EXPECT_EQ(points.emplace_back(model.point_of(x)), problem.point(restored));
    }
    return non_dominated(points);
}

/// Every other one is logic, where most rules find their work.
Problem problem_to_presolve(int seed) {
    Dice dice(seed);
    return seed % 2 == 0 ? logic(dice) : any_problem(dice, seed / 2);
}

TEST(Presolve, KeepsTheFrontAndEveryRuleComesIntoPlay) {
    std::map<std::string_view, int> reached;
    for (int seed = 0; seed < 2000 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        const Problem problem = problem_to_presolve(seed);
        Truth truth = brute_force(problem);
        truth.ties.insert(truth.ties.end(), truth.solutions.begin(), truth.solutions.end());
        const Presolved result = presolve(
            std::make_shared<Model>(problem.model()), [] { return false; }, truth.ties);
        EXPECT_EQ(restored_front(problem, *result.model, result.postsolve), truth.points);
        for (const auto& [rule, changes] : result.changes)
            reached[rule] += static_cast<int>(changes > 0);
    }
    EXPECT_EQ(reached.size(), kRules.size());
    for (const auto& [rule, count] : reached) EXPECT_GE(count, 10) << rule;
}

TEST(Presolve, EachRuleKeepsTheFrontAloneAndWhenCutShort) {
    for (int seed = 0; seed < 3000 && !HasFailure(); ++seed) {
        const Rule& rule = kRules.at(seed / 2 % kRules.size());
        SCOPED_TRACE(std::string(rule.name) + " " + std::to_string(seed));
        const Problem problem = problem_to_presolve(seed);
        Dice dice(seed);
        Draft draft(problem.model(), {});
        draft.allow(dice.one_in(3) ? dice.between(0, 200) : INT32_MAX);
        rule.apply(draft);
        Postsolve postsolve;
        const Model model = draft.finish(postsolve);
        EXPECT_EQ(restored_front(problem, model, postsolve), brute_force(problem).points);
    }
}

TEST(Presolve, FindsTheSwapsOfNeighbouringBins) {
    // Two items, and three bins that each hold one.
    Problem problem{Vector(6, 1), {{1, 1, 1, 2, 2, 2}}};
    problem.add_row({1, 1, 1, 0, 0, 0}, 1, 1);
    problem.add_row({0, 0, 0, 1, 1, 1}, 1, 1);
    for (const Vector& bin : Vectors{{1, 0, 0, 1, 0, 0}, {0, 1, 0, 0, 1, 0}, {0, 0, 1, 0, 0, 1}})
        problem.add_row(bin, 0, 1);
    Draft draft(problem.model(), {});
    draft.allow(INT32_MAX);
    Vectors images;
    for (const Automorphism& symmetry : find_automorphisms(draft)) {
        Vector& image = images.emplace_back(Vector{0, 1, 2, 3, 4, 5});
        for (const auto [from, to] : symmetry) image[from] = to;
    }
    EXPECT_EQ(images, (Vectors{{1, 0, 2, 4, 3, 5}, {0, 2, 1, 3, 5, 4}}));
}

TEST(Audit, NamesAPresolveRuleThatTakesAPoint) {
    const Problem problem{{1, 1}, {{1, -1}, {-1, 1}}};
    Draft draft(problem.model(), solutions_of(problem));
    draft.witnesses().verify(draft, "nothing");
    draft.restrict(0, 1, 1);
    try {
        draft.witnesses().verify(draft, "a bad rule");
        FAIL() << "the audit saw nothing";
    } catch (const std::logic_error& error) {
        EXPECT_STREQ(error.what(), "a bad rule discarded the point -1 1");
    }
}

}  // namespace
}  // namespace pymobb::test
