// Decision diagrams: of whole models, and in place of subtrees.
#include "diagram/diagram.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "diagram/labels.hpp"
#include "diagram/meeting.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

std::vector<Layer> layers_of(const Model& model) {
    DiagramBuilder builder(model);
    while (!builder.is_done()) builder.add_layer();
    return std::move(builder).reduced();
}

Int count_paths(const std::vector<Layer>& layers) {
    std::map<int, Int> paths{{0, 1}};
    for (const Layer& layer : layers) {
        std::map<int, Int> next;
        for (const LayerArc& arc : layer) next[arc.head] += paths[arc.tail];
        paths = std::move(next);
    }
    return paths[0];
}

Vectors labelled_front(const Problem& problem) {
    const Model model = problem.model();
    Labelling labelling(model, layers_of(model));
    while (!labelling.is_done()) labelling.step();
    Vectors points;
    Vector x;
    for (int i = 0; i < labelling.size(); ++i) {
        labelling.solution(i, x);
        EXPECT_TRUE(problem.is_feasible(x));
        points.push_back(problem.point(x));
    }
    std::sort(points.begin(), points.end());
    return points;
}

/// With some of the true solutions known beforehand.
Vectors front_from_both_ends(const Problem& problem, const Vectors& known = {}) {
    const auto model = std::make_shared<const Model>(problem.model());
    Front front(model);
    for (const Vector& x : known) front.add(x);
    Meeting meeting(*model, layers_of(*model), front);
    while (!meeting.is_done()) meeting.step();
    Vectors points;
    for (const Vector& x : known) points.push_back(problem.point(x));
    for (Vector x; meeting.take_find(x); points.push_back(problem.point(x)))
        EXPECT_TRUE(problem.is_feasible(x));
    return non_dominated(points);
}

TEST(Diagram, HasAPathForEachSolutionAndALabelForEachPoint) {
    int tried = 0;
    for (int seed = 0; seed < 900 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 80'000);
        const Problem problem = any_problem(dice, seed);
        if (!Labelling::suits(problem.model())) continue;
        ++tried;
        EXPECT_EQ(count_paths(layers_of(problem.model())), length(solutions_of(problem)));
        Truth truth = brute_force(problem);
        EXPECT_EQ(labelled_front(problem), truth.points);
        truth.solutions.resize(dice.below(length(truth.solutions) / 2 + 1));
        EXPECT_EQ(front_from_both_ends(problem, truth.solutions), truth.points);
    }
    EXPECT_GT(tried, 600);
}

/// Its lists are long enough to be sorted, and to have an index of several levels.
TEST(Diagram, AgreesWithTheTreeOnManyObjectives) {
    for (const int p : {3, 4, 5, 8}) {
        SCOPED_TRACE(p);
        Dice dice(p);
        const Problem problem = knapsack(dice, p == 8 ? 15 : 22, p);
        Settings settings = tree_alone();
        settings.without = {"diagrams", "labelling"};
        const Vectors points = search(problem, settings).points;
        EXPECT_EQ(labelled_front(problem), points);
        EXPECT_EQ(front_from_both_ends(problem), points);
    }
}

TEST(Diagram, EndsASearchOrClosesItsNodesExactly) {
    Statistics whole;
    Statistics subtrees;
    for (int seed = 0; seed < 900 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 85'000);
        const Problem problem = seed % 5 == 0 ? stock_and_switches(dice) : any_problem(dice, seed);
        const bool is_whole = dice.one_in(3);
        Plan plan;
        plan.checks.shuns_sieve = true;
        plan.checks.is_eager = dice.one_in(4);
        plan.checks.diagram_credit = is_whole ? 1e9 : 0;
        plan.checks.subtree_credit = is_whole ? 0 : 1e6;
        const Settings settings = dice.one_in(3) ? Settings() : tree_alone();
        (is_whole ? whole : subtrees) +=
            expect_exact(problem, brute_force(problem), settings, plan);
    }
    EXPECT_GT(whole.diagrams, 50);
    EXPECT_GT(subtrees.diagrams, 500);
}

TEST(Threads, StopWhenTheDiagramIsDone) {
    Dice dice(1);
    const Problem problem = knapsack(dice, 22, 5);
    Settings settings = tree_alone();
    settings.threads = 3;
    Plan plan;
    plan.checks.shuns_sieve = true;
    const Result result = search(problem, settings, plan);
    EXPECT_EQ(result.state.outcome, Outcome::kFinished);
    EXPECT_EQ(result.state.proven, Vector(5));
    EXPECT_EQ(result.points, labelled_front(problem));
}

}  // namespace
}  // namespace pymobb::test
