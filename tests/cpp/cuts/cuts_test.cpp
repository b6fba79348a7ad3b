// Each separator against the list of all solutions, and whole searches that cut at every node.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <string>

#include "bound/node.hpp"
#include "cuts/cut_pool.hpp"
#include "cuts/machines.hpp"
#include "cuts/separators.hpp"
#include "cuts/subtours.hpp"
#include "lp/dual_simplex.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

Problem problem_to_cut(Dice& dice, int turn) {
    switch (turn % 4) {
        case 0: return turn % 24 == 0 ? one_machine(dice) : stock_and_switches(dice);
        case 1: return turn % 8 == 1 ? ranked_tour(dice) : knapsack(dice, 10, 2);
        default: return any_problem(dice, turn);
    }
}

/// Cuts a node for some rounds, so that later cuts rest on earlier ones. Counts, by separator,
/// those that the LP's solution breaks.
void cut_and_check(Node& node, const Model& root, const Vectors& solutions, Dice& dice,
                   std::map<std::string, int>& counts) {
    const Subtours subtours(root);
    const Machines machines(root);
    const std::map<std::string, std::function<void(Separation&)>> separators{
        {"gomory", [&](Separation& s) { separate_gomory(s, *node.lp, *node.relaxation); }},
        {"subtours", [&](Separation& s) { subtours.separate(s); }},
        {"machines", [&](Separation& s) { machines.separate(s); }},
        {"flows", separate_flows},
        {"cliques", separate_cliques},
        {"covers", separate_covers}};
    std::vector<double> weights(root.p);
    for (int round = 0; round < 4; ++round) {
        for (int k = 0; k < root.p; ++k)
            weights[k] = (1.1 + dice.real()) * node.relaxation->scale[k];
        if (node.lp->minimize(weights, std::vector<double>(root.p, 1e30)) != LpStatus::kOptimal)
            return;
        std::vector<Constraint> chosen;
        for (const auto& [name, separate] : separators) {
            Separation separation(node.model(), node.lp->values());
            separate(separation);
            for (const Constraint& cut : separation.cuts) {
                const auto is_met = [&](const Vector& x) { return cut.is_met_by(x); };
                ASSERT_TRUE(std::ranges::all_of(solutions, is_met)) << name;
            }
            for (const int place : best_cuts(separation.cuts, node.model(), separation.x)) {
                chosen.push_back(separation.cuts[place]);
                ++counts[name];
            }
        }
        node.exchange_cut_rows(chosen);
    }
}

/// The solutions that a reduced model stands for, in its columns.
Vectors solutions_in(const Model& model, const Vectors& solutions) {
    Vectors inside;
    Vector lifted;
    for (const Vector& solution : solutions) {
        Vector x;
        for (const int variable : model.origin)
            x.push_back(solution[variable] - model.base[variable]);
        model.lift<Int>(x, lifted);
        if (lifted == solution && weakly_dominates(Vector(x.size()), x) &&
            weakly_dominates(x, model.range)) {
            inside.push_back(x);
        }
    }
    return inside;
}

/// Checks the cuts of random problems, with their general integers refined by a factor.
std::map<std::string, int> check_cuts(Int factor) {
    std::map<std::string, int> counts;
    for (int seed = 0; seed < 1200 && !testing::Test::HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 60'000);
        Problem problem = problem_to_cut(dice, seed);
        Vectors solutions = solutions_of(problem);
        if (!refine(problem, solutions, factor)) continue;
        const Model root = problem.model();
        SimplexBackend backend;
        Node node;
        node.lp = backend.make_lp();
        node.rebase(std::make_shared<const Relaxation>(root), {});
        if (dice.one_in(2)) {
            const int j = dice.below(problem.n());
            node.domain.restrict(j, dice.between(0, problem.range[j]), problem.range[j]);
            if (node.domain.is_empty()) continue;
            node.shrink(true);
        }
        cut_and_check(node, root, solutions_in(node.model(), solutions), dice, counts);
    }
    return counts;
}

TEST(Cuts, HoldAndBiteInLargeUnits) {
    std::map<std::string, int> counts = check_cuts(10'000'000'019);
    EXPECT_GT(counts["machines"], 20);
    EXPECT_GT(counts["flows"], 20);
}

TEST(Cuts, HoldForEverySolutionAndEachKindBites) {
    std::map<std::string, int> counts = check_cuts(1);
    for (const char* name : {"gomory", "subtours", "machines", "flows", "cliques", "covers"}) {
        EXPECT_GT(counts[name], 20) << name;
    }
}

TEST(Cuts, AtEveryNodeAndHeuristicsLoseNothing) {
    Statistics total;
    for (int seed = 0; seed < 700 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 70'000);
        const Problem problem = problem_to_cut(dice, seed);
        Settings settings = dice.one_in(2) ? any_settings(dice, problem) : tree_alone();
        settings.coarse_to_fine = dice.one_in(2);
        Plan plan;
        plan.checks.shuns_sieve = plan.checks.is_eager = true;
        plan.checks.turn = kShortTurn;
        plan.min_tasks = dice.one_in(4) ? 3 : 1;
        if (dice.one_in(4)) plan.node_room = 0;
        total += expect_exact(problem, brute_force(problem), settings, plan);
    }
    EXPECT_GT(total.cuts, 500);
    EXPECT_GT(total.heuristic_points, 500);
}

TEST(Threads, WithCutsAndHeuristicsAgreeWithOne) {
    for (int seed = 0; seed < 3; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = knapsack(dice, 24, 3);
        Settings settings = tree_alone();
        settings.threads = 3;
        Plan plan;
        plan.checks.shuns_sieve = plan.checks.is_eager = true;
        plan.checks.turn = kShortTurn;
        EXPECT_EQ(search(problem, settings, plan).points, search(problem, {}).points);
    }
}

TEST(CutPool, GivesBackTheBrokenCutsThatDiffer) {
    const Constraint deep{{{0, 1}, {1, 1}}, {-kUnbounded, 1}};
    const Constraint parallel{{{0, 2}, {1, 2}}, {-kUnbounded, 3}};
    const Constraint across{{{2, -1}}, {-kUnbounded, -1}};
    const Constraint met{{{0, 1}}, {-kUnbounded, 1}};
    const Model model = Problem{{1, 1, 1}, {{0, 0, 0}}}.model();
    CutPool pool;
    pool.add(std::vector{met, parallel, across, deep});
    for (int time = 0; time < 2; ++time) {
        const std::vector<Constraint> cuts = pool.against(model, std::vector{1.0, 1.0, 0.5});
        ASSERT_EQ(cuts.size(), 2);
        EXPECT_EQ(cuts[0].terms, deep.terms);
        EXPECT_EQ(cuts[1].terms, across.terms);
    }
    EXPECT_EQ(pool.nonzeros(), 6);
}

}  // namespace
}  // namespace pymobb::test
