// Whole searches against the oracle, under the audit.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>
#include <string>

#include "cuts/cover_cuts.hpp"
#include "lp/backends.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// By the default search, and by some others.
void expect_exact_by_any_rules(const Problem& problem, const Truth& truth, int others) {
    expect_exact(problem, truth, {});
    expect_exact(problem, truth, tree_alone());
    for (int seed = 0; seed < others; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        expect_exact(problem, truth, any_settings(dice, problem));
    }
}

TEST(Search, TheDefaultIsExact) {
    for (int seed = 0; seed < 1400 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = any_problem(dice, seed);
        const Truth truth = brute_force(problem);
        expect_exact(problem, truth, Settings{});
        expect_exact(problem, truth, tree_alone());
    }
}

TEST(Search, AnySettingsAreExactAndEveryRuleComesIntoPlay) {
    Statistics total;
    for (int seed = 0; seed < 560 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 10'000);
        const Problem problem = any_problem(dice, seed);
        Plan plan;
        plan.min_tasks = dice.one_in(4) ? 5 : 1;
        total += expect_exact(problem, brute_force(problem), any_settings(dice, problem), plan);
    }
    // These start late or need continuous columns, and have tests of their own.
    constexpr std::array kLate{&Statistics::heuristic_points, &Statistics::cuts,
                               &Statistics::diagrams, &Statistics::slices, &Statistics::slice_lps};
    for (const auto& [name, counter] : kCounters) {
        EXPECT_TRUE(total.*counter > 0 || std::ranges::count(kLate, counter) == 1) << name;
    }
}

TEST(Search, ParkedNodesLoseNothing) {
    for (int seed = 0; seed < 350 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 20'000);
        const Problem problem = any_problem(dice, seed);
        Plan plan;
        plan.node_room = dice.one_in(2) ? 0 : 20'000;
        expect_exact(problem, brute_force(problem), any_settings(dice, problem), plan);
    }
}

/// The gap rule puts nodes back, and their last zone may have gone by then.
TEST(Search, RescoredNodesCanBeParked) {
    Settings settings = tree_alone();
    settings.node_selection = NodeSelection::kGap;
    settings.enumeration = Enumeration::kNone;
    for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = knapsack(dice, 10, 3);
        Plan plan;
        plan.node_room = seed % 2 == 0 ? 0 : dice.between(0, 40'000);
        expect_exact(problem, brute_force(problem), settings, plan);
    }
}

/// A parked node with this many zones keeps only the box around them.
TEST(Search, ParkedNodesWithHundredsOfZonesLoseNothing) {
    Dice dice(1);
    const Problem problem = knapsack(dice, 12, 6);
    const Truth truth = brute_force(problem);
    Plan plan;
    plan.node_room = 0;
    for (const auto rule : {ObjectiveBranching::kCluster, ObjectiveBranching::kCone}) {
        Settings settings = tree_alone();
        settings.objective_branching = rule;
        settings.enumeration = Enumeration::kNone;
        EXPECT_EQ(search(problem, settings, plan).points, truth.points);
    }
}

/// These are large enough for the sieve to walk, and to sort its table by weight. Scaled up, their
/// numbers no longer fit its lanes.
TEST(Search, LargerKnapsacksAreExact) {
    for (int seed = 0; seed < 8 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Problem problem = seed % 4 < 2 ? knapsack(dice, 30, 2) : knapsack(dice, 18, 3);
        const auto scale = [&](Int& a) { a = a * 10'000'000'000'000 + dice.between(0, 9); };
        if (seed % 2 == 1) {
            for (Vector& objective : problem.objectives) std::ranges::for_each(objective, scale);
            std::ranges::for_each(problem.rows[0], scale);
            scale(problem.sides[0].upper);
        }
        EXPECT_GT(expect_exact(problem, knapsack_truth(problem), tree_alone()).enumerations, 0);
    }
}

/// Items of nearly equal weight and worth: the gap to the relaxation is all unused room, which puts
/// the efficient packings at the far edge of the sieve's window.
TEST(Search, LooselyFilledKnapsacksAreExact) {
    for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Problem problem = knapsack(dice, 20, 1 + seed % 2);
        for (int j = 0; j < problem.n(); ++j) {
            problem.rows[0][j] = dice.between(900, 1100);
            for (Vector& objective : problem.objectives)
                objective[j] = -problem.rows[0][j] - dice.between(0, 9);
        }
        problem.sides[0].upper = 4400 + dice.between(0, 50);
        expect_exact(problem, knapsack_truth(problem), tree_alone());
    }
}

/// Zones are crowded here, so most points split none.
TEST(Search, ManyObjectivesAreExact) {
    for (const int p : {10, 16}) {
        SCOPED_TRACE(p);
        Dice dice(p);
        const Problem problem = knapsack(dice, 7, p);
        Settings branching = tree_alone();
        branching.enumeration = Enumeration::kNone;
        expect_exact(problem, brute_force(problem), tree_alone());
        expect_exact(problem, brute_force(problem), branching);
    }
}

/// This is large enough for subtrees to move to smaller models.
TEST(Search, BranchingAloneAgreesOnALargeKnapsack) {
    Dice dice(0);
    const Problem problem = knapsack(dice, 52, 2);
    Settings settings = tree_alone();
    settings.enumeration = Enumeration::kNone;
    EXPECT_EQ(search(problem, settings).points, search(problem, {}).points);
}

TEST(Search, DegenerateShapesAreExact) {
    const std::array problems{
        Problem{{}, {{}, {}}},                                     // No variables.
        Problem{{}, {{}}, {{}}, {{1, 1}}},                         // And infeasible.
        Problem{{0, 0}, {{1, 2}, {2, 1}}},                         // All fixed.
        Problem{{1, 3, 2}, {{0, 0, 0}, {0, 0, 0}}},                // Nothing to gain.
        Problem{{2, 2, 2}, {{1, -2, 0}, {1, -2, 0}, {-1, 2, 0}}},  // Repeated and opposed.
        Problem{{3, 3}, {{1, 1}}, {{2, -2}}, {{1, 1}}},            // Infeasible by parity.
        Problem{{3, 3}, {{1, 1}}, {{1, 1}}, {{7, kUnbounded}}},    // A side out of reach.
        Problem{{1}, {{kMaxActivity}, {-kMaxActivity}}},
    };
    for (int i = 0; i < length(problems); ++i) {
        SCOPED_TRACE(i);
        expect_exact_by_any_rules(problems.at(i), brute_force(problems.at(i)), 20);
    }
}

TEST(Search, TheMostObjectivesAreExact) {
    Dice dice(0);
    Problem problem = knapsack(dice, 3, kMaxObjectives);
    problem.add_row({1, 1, 1}, 1, 1);
    problem.sides[0].upper = kUnbounded;
    expect_exact_by_any_rules(problem, brute_force(problem), 3);
}

TEST(Search, SolutionsFarFromZeroAreExact) {
    constexpr Int kFar = Int{1} << 55;
    Problem problem{{3, 3, 3}, {{3, -2, 1}, {-4, 1, -2}}, {{2, 1, 3}}, {{5, 11}}};
    Truth truth = brute_force(problem);
    for (Int& top : problem.range) top += kFar;
    problem.sides[0] = {6 * kFar + 5, 6 * kFar + 11};
    for (const Vector& row : Vectors{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}) {
        problem.add_row(row, kFar, kUnbounded);
    }
    for (int i = 0; i < length(truth.points); ++i) {
        for (Int& value : truth.solutions[i]) value += kFar;
        truth.points[i] = problem.point(truth.solutions[i]);
    }
    for (int seed = 0; seed < 10; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Settings settings = seed == 0 ? Settings{} : any_settings(dice, problem);
        settings.probing = Probing::kReducedCost;  // Without propagation this takes seconds.
        expect_exact(problem, truth, settings);
    }
}

/// The learner holds such a variable as two digits, which reach further than it does.
TEST(Search, WideVariablesAreExactInEitherDirection) {
    for (const Int top : {(Int{3} << 30) + 5, Int{1} << 31, (Int{1} << 40) - 1}) {
        for (const Int sign : {1, -1}) {
            SCOPED_TRACE(sign * top);
            // The wide variable is at 2 or 3 short of its top, or else at 7.
            const Problem problem{{1, 1, top},
                                  {{0, 0, 3 * sign}, {-sign, sign, 0}},
                                  {{top - 9, top - 10, -1}, {1, 1, 0}},
                                  {{-7, -7}, {0, 1}}};
            Truth truth{{}, {{0, 0, 7}, {0, 1, top - 3}, {1, 0, top - 2}}};
            for (const Vector& x : truth.solutions) truth.points.push_back(problem.point(x));
            truth.points = non_dominated(truth.points);
            std::erase_if(truth.solutions, [&](const Vector& x) {
                return std::ranges::count(truth.points, problem.point(x)) == 0;
            });
            Settings settings = tree_alone();
            settings.learning = Learning::kOnly;
            expect_exact(problem, truth, settings);
        }
    }
}

/// Only the first objective counts the times or the lots. Their rows are those of a network, so a
/// finer unit adds no point.
TEST(Search, AFinerUnitGivesTheSameFrontInAboutAsManyLps) {
    Statistics plain;
    Statistics fine;
    for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 40'000);
        Problem problem = seed % 2 == 0 ? one_machine(dice) : stock_and_switches(dice);
        for (int j = 0; j < problem.n(); ++j) {
            for (int k = 1; k < problem.p(); ++k)
                problem.objectives[k][j] = problem.range[j] > 1 ? 0 : dice.between(0, 9);
        }
        Truth truth = brute_force(problem);
        Settings settings = tree_alone();
        if (dice.one_in(3)) settings.learning = seed % 2 == 0 ? Learning::kOnly : Learning::kAuto;
        if (dice.one_in(5) && has_glpk()) settings.lp_solver = LpSolver::kGlpk;
        Plan plan;
        plan.checks.is_eager = dice.one_in(2);
        plain += expect_exact(problem, truth, settings, plan);

        ASSERT_TRUE(refine(problem, truth.solutions, dice.one_in(2) ? 1'000'003 : 1'000'000'007));
        std::ranges::transform(truth.solutions, truth.points.begin(),
                               [&](const Vector& x) { return problem.point(x); });
        fine += expect_exact(problem, truth, settings, plan);
    }
    EXPECT_LT(fine.bound_lps, 5 * plain.bound_lps);
    EXPECT_LT(fine.nodes, 5 * plain.nodes);
}

/// One objective has very many steps and the other very large ones. No shift may overflow.
TEST(Search, ObjectivesOfVeryDifferentShapes) {
    for (const int bits : {12, 16, 18, 50}) {
        SCOPED_TRACE(bits);
        constexpr Int kLarge = Int{1} << 52;
        const Problem problem{{Int{1} << bits, 1, 1}, {{1, 1, 0}, {0, -kLarge, kLarge}}};
        expect_exact(problem, {{{0, 0}, {1, -kLarge}}, {{0, 0, 0}, {0, 1, 0}}}, {});
    }
}

TEST(Audit, NamesTheStepOfAPlantedBadCut) {
    Dice dice(0);
    const Problem problem = knapsack(dice, 12, 2);
    Plan plan;
    plan.checks = {brute_force(problem).solutions, 1};
    try {
        search(problem, tree_alone(), plan);
        FAIL() << "the audit saw nothing";
    } catch (const std::logic_error& error) {
        EXPECT_TRUE(std::string(error.what()).starts_with("the lower bound discarded the point -"))
            << error.what();
    }
}

void expect_exact_despite(void (*fault)(Answer&, const Model&, Dice&)) {
    for (int seed = 0; seed < 140 && !testing::Test::HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 30'000);
        const Problem problem = any_problem(dice, seed);
        const Settings settings = dice.one_in(3) ? tree_alone() : any_settings(dice, problem);
        Plan plan;
        plan.make_backend = [&] {
            return tampered_backend(
                [&](Answer& answer, const Model& model) { fault(answer, model, dice); });
        };
        expect_exact(problem, brute_force(problem), settings, plan);
    }
}

TEST(FaultyLp, NoiseLeavesTheFrontTheSame) {
    expect_exact_despite([](Answer& answer, const Model&, Dice& dice) {
        const double noise = dice.one_in(2) ? 1e-7 : 0.05;
        for (double& value : answer.values) value += noise * dice.real();
        for (double& y : answer.multipliers.values) y += noise * dice.real();
    });
}

TEST(FaultyLp, LiesLeaveTheFrontTheSame) {
    expect_exact_despite([](Answer& answer, const Model& model, Dice& dice) {
        using Double = std::numeric_limits<double>;
        const auto lie = [&] {
            constexpr std::array kOddities{Double::quiet_NaN(), Double::infinity(), 1e300, 1e25,
                                           1e-300};
            const double size = dice.one_in(8) ? kOddities.at(dice.below(5)) : 2;
            return dice.one_in(3) ? dice.below(2) : size * dice.real();
        };
        if (dice.one_in(2)) answer.status = static_cast<LpStatus>(dice.below(4));
        if (dice.one_in(2)) std::ranges::generate(answer.values, lie);
        if (dice.one_in(2)) answer.multipliers = {};
        for (int i = dice.below(4); i > 0; --i) {
            answer.multipliers.rows.push_back(dice.below(model.row_count()));
            answer.multipliers.values.push_back(lie());
        }
        answer.penalty_factor = lie();
    });
}

TEST(FaultyLp, SilenceLeavesTheFrontTheSame) {
    expect_exact_despite([](Answer& answer, const Model&, Dice&) {
        answer.status = LpStatus::kFailed;
        answer.multipliers = {};
        std::ranges::fill(answer.values, std::numeric_limits<double>::quiet_NaN());
    });
}

TEST(CoverCuts, ALiftedCoverKeepsAllThatFitsAndCutsTheCoverOff) {
    int lifted = 0;
    for (int seed = 0; seed < 1000; ++seed) {
        Dice dice(seed);
        const int n = 2 + dice.below(7);
        const Vector weights = dice.vector(n, 1, dice.one_in(4) ? kMaxActivity / n : 9);
        std::vector<int> cover;
        Vector in_cover(n);
        for (int i = 0; i < n; ++i) {
            in_cover[i] = static_cast<Int>(i == 0 || dice.one_in(2));
            if (in_cover[i] == 1) cover.push_back(i);
        }
        Int lightest = kUnbounded;
        for (const int i : cover) lightest = std::min(lightest, weights[i]);
        const Int capacity = dot(weights, in_cover) - dice.between(1, lightest);

        const Vector coefficients = lift_cover(weights, capacity, cover);
        for (const Vector& x : solutions_of({Vector(n, 1), {}, {weights}, {{0, capacity}}})) {
            ASSERT_LT(dot(coefficients, x), length(cover)) << seed;
        }
        if (length(cover) > 1) {
            ASSERT_GE(dot(coefficients, in_cover), length(cover)) << seed;
        }
        lifted += static_cast<int>(coefficients != in_cover);
    }
    EXPECT_GT(lifted, 200);
}

}  // namespace
}  // namespace pymobb::test
