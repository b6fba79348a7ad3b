// Threads, limits, epsilon, and searches that stop and go on.
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <new>
#include <stdexcept>
#include <thread>

#include "run/gap.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// Whether some found point is at most `shift` worse than z in each objective.
bool is_within(const Vectors& found, const Shift& shift, Vector z) {
    for (int k = 0; k < length(z); ++k) z[k] += shift[k];
    return std::ranges::any_of(found, [&](const Vector& q) { return weakly_dominates(q, z); });
}

/// What a search says that it has proven is true, whenever it was stopped.
void expect_true_claims(const Result& result, const Truth& truth) {
    const State& state = result.state;
    for (const Vector& z : truth.points) {
        if (state.proven) {
            EXPECT_TRUE(is_within(result.points, *state.proven, z));
        }
        if (!state.shift || !state.open_zones || is_within(result.points, *state.shift, z))
            continue;
        bool is_open = false;
        for (int i = 0; i < length(*state.open_zones) / length(z); ++i) {
            const Point corner = record(*state.open_zones, i, z.size());
            is_open |= weakly_dominates(z, Vector(corner.begin(), corner.end()));
        }
        EXPECT_TRUE(is_open);
    }
}

int more_threads_than_cores() {
    return std::max(8, static_cast<int>(std::thread::hardware_concurrency()) + 1);
}

/// Each LP takes a while, so all threads get work on any machine. Counts the back ends that solve
/// one.
Plan slow_plan(std::atomic<int>& busy_backends) {
    Plan plan;
    plan.make_backend = [&] {
        return tampered_backend([&, is_counted = false](Answer&, const Model&) mutable {
            busy_backends += static_cast<int>(!std::exchange(is_counted, true));
            std::this_thread::sleep_for(std::chrono::microseconds(20));
        });
    };
    return plan;
}

class Control : public testing::Test {
protected:
    Control() { branching.enumeration = Enumeration::kNone; }

    Dice dice{3};
    const Problem problem = knapsack(dice, 14, 3);
    const Truth truth = brute_force(problem);
    Settings branching;
};

TEST_F(Control, OneThreadRepeatsToTheNode) {
    for (int turn = 0; turn < 6; ++turn) {
        const Problem large = knapsack(dice, turn == 0 ? 40 : 14, 3);
        const Settings settings = turn == 0 ? Settings{} : any_settings(dice, large);
        const Statistics first = search(large, settings).state.statistics;
        const Statistics second = search(large, settings).state.statistics;
        for (const auto& [name, counter] : kCounters) {
            EXPECT_EQ(first.*counter, second.*counter) << name << " in turn " << turn;
        }
    }
}

TEST_F(Control, ManyThreadsFindThePointsOfOne) {
    Settings settings;
    settings.threads = more_threads_than_cores();
    for (const Problem& large : {knapsack(dice, 50, 3), knapsack(dice, 26, 4)}) {
        EXPECT_EQ(search(large, settings).points, search(large, {}).points);
    }
}

TEST_F(Control, ManyThreadsAreExactUnderAnySettings) {
    for (int turn = 0; turn < 21 && !HasFailure(); ++turn) {
        SCOPED_TRACE(turn);
        const Problem small = any_problem(dice, turn);
        Settings settings = any_settings(dice, small);
        settings.threads = more_threads_than_cores();
        std::atomic<int> busy_backends = 0;
        Plan plan = slow_plan(busy_backends);
        if (dice.one_in(3)) plan.node_room = 0;
        expect_exact(small, brute_force(small), settings, plan);
    }
}

/// One round of one zone is one task, so another thread has only what it is given.
TEST_F(Control, DonatedNodesLoseNothing) {
    branching.threads = more_threads_than_cores();
    branching.coarse_to_fine = false;
    for (const auto rule : {NodeSelection::kDepth, NodeSelection::kBreadth, NodeSelection::kGap}) {
        branching.node_selection = rule;
        std::atomic<int> busy_backends = 0;
        expect_exact(problem, truth, branching, slow_plan(busy_backends));
        EXPECT_GT(busy_backends, 2);  // The root's, the first thread's, and another's.
    }
}

TEST_F(Control, ASearchCanBeWatchedAndStoppedFromOutside) {
    const Problem endless = knapsack(dice, 200, 5);
    const auto front = std::make_shared<Front>(std::make_shared<const Model>(endless.model()));
    Settings settings;
    settings.threads = more_threads_than_cores();
    Search running(settings, front);
    while (length(front->snapshot().points) < 1000) {
        ASSERT_FALSE(running.wait(0.001));
        ASSERT_EQ(running.state(true).outcome, Outcome::kRunning);
    }
    running.stop();
    ASSERT_TRUE(running.wait(60));
    EXPECT_EQ(running.state().outcome, Outcome::kStopped);
    EXPECT_NE(running.state().proven, Shift(5));
}

TEST_F(Control, EpsilonIsGuaranteed) {
    for (int turn = 0; turn < 200 && !HasFailure(); ++turn) {
        SCOPED_TRACE(turn);
        const Problem small = any_problem(dice, turn);
        Settings settings = dice.one_in(2) ? Settings{} : any_settings(dice, small);
        for (const Vector& objective : small.objectives) {
            settings.epsilon.push_back(dice.between(0, std::abs(objective[0])));
        }
        const Result result = search(small, settings);
        EXPECT_EQ(result.state.outcome, Outcome::kFinished);
        const Truth whole = brute_force(small);
        expect_true_claims(result, whole);
        const auto& proven = result.state.proven;
        EXPECT_TRUE(whole.points.empty() ||
                    (proven && weakly_dominates(*proven, settings.epsilon)));
    }
}

TEST(Guarantee, IsFiniteAndTrueAtEveryStop) {
    int better_than_bounds = 0;
    for (int seed = 0; seed < 400 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 90'000);
        const Problem problem = any_problem(dice, seed);
        const auto model = std::make_shared<const Model>(problem.model());
        Settings settings;
        settings.presolve = dice.one_in(2);
        settings.coarse_to_fine = dice.one_in(2);
        settings.node_limit = dice.between(1, 30);
        Plan plan;
        plan.checks.shuns_sieve = plan.checks.is_eager = true;
        plan.checks.turn = kShortTurn;
        const auto front = std::make_shared<Front>(model);
        const Result result = search(problem, settings, plan, front);
        const std::optional<Shift> shift = result.state.proven;
        if (result.points.empty()) continue;
        ASSERT_TRUE(shift.has_value());
        const Truth truth = brute_force(problem);
        for (const Vector& z : truth.points)
            EXPECT_TRUE(is_within(result.points, shift.value_or(Shift()), z));

        const std::vector<Guarantee::Entry> history = front->guarantee().history();
        for (std::size_t i = 1; i < history.size(); ++i)
            EXPECT_TRUE(weakly_dominates(history[i].shift, history[i - 1].shift));

        Front bare(model);
        const Batch batch = front->snapshot();
        Vector x(problem.n());
        for (int i = 0; i < length(result.points); ++i) {
            front->packing().unpack<Int>(batch, i, x);
            bare.add(x);
        }
        measure_gap(Shift(problem.p()), bare);
        better_than_bounds +=
            static_cast<int>(history.size() == 1 && shift < bare.guarantee().shift());
    }
    EXPECT_GT(better_than_bounds, 30);
}

TEST(Guarantee, KeepsOnlyWhatIsNoWorseAndAShortHistory) {
    Guarantee guarantee(2);
    for (Int shift = 1000; shift > 4; --shift) guarantee.accept({shift, shift}, 1);
    guarantee.accept({1, 6}, 2);
    EXPECT_EQ(guarantee.shift(), Shift(2, 5));
    EXPECT_LE(guarantee.history().size(), 256);
    EXPECT_EQ(guarantee.history().front().shift, Shift(2, 1000));
}

TEST(Guarantee, RefinementHalvesItDuringARoundAndStaysTrue) {
    std::int64_t refined = 0;
    for (int seed = 0; seed < 60 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = knapsack(dice, 12, 2 + seed % 3);
        const auto front = std::make_shared<Front>(std::make_shared<const Model>(problem.model()));
        front->add(Vector(problem.n()));
        measure_gap(Shift(problem.p()), *front);
        Settings settings = tree_alone();
        settings.node_limit = dice.between(20, 400);
        Plan plan;
        plan.shift = Shift(problem.p());
        plan.checks.shuns_sieve = true;
        plan.checks.turn = kShortTurn;
        expect_true_claims(search(problem, settings, plan, front), brute_force(problem));
        refined += static_cast<int>(front->guarantee().history().size() > 3);
    }
    EXPECT_GT(refined, 30);
}

TEST_F(Control, ATechniqueThatIsLeftOutDoesNoWork) {
    for (std::size_t line = 1; line < kTechniques.size(); ++line) {
        SCOPED_TRACE(kTechniques[line].name);
        Plan plan;
        plan.checks.turn = kShortTurn;
        plan.checks.diagram_credit = kTechniques[line].name == "labelling" ? 1e9 : 0;
        EXPECT_GT(expect_exact(problem, truth, branching, plan).techniques[line].work, 0);
        Settings without = branching;
        without.without.emplace_back(kTechniques[line].name);
        EXPECT_EQ(expect_exact(problem, truth, without, plan).techniques[line].work, 0);
    }
}

TEST_F(Control, ARelativeEpsilonIsAShareOfTheRanges) {
    for (const double share : {0.02, 0.2, 2.0}) {
        SCOPED_TRACE(share);
        Settings settings;
        settings.relative_epsilon = share;
        settings.coarse_to_fine = share < 0.1;
        const auto front = std::make_shared<Front>(std::make_shared<const Model>(problem.model()));
        const Result result = search(problem, settings, {}, front);
        expect_true_claims(result, truth);
        const Shift proven = result.state.proven.value_or(Shift(problem.p(), kUnbounded));
        for (int k = 0; k < problem.p(); ++k) EXPECT_LE(proven[k], share * front->ranges()[k]);
        EXPECT_TRUE(share < 0.1 || result.points.size() < truth.points.size());
    }
}

TEST_F(Control, EpsilonSavesWork) {
    const auto exact_nodes = search(problem, branching).state.statistics.nodes;
    branching.epsilon.assign(3, 500);
    EXPECT_LT(search(problem, branching).state.statistics.nodes, exact_nodes / 2);
}

TEST_F(Control, AStoppedSearchGoesOnFromItsOpenZones) {
    int resumed = 0;
    for (int turn = 0; turn < 8 && !HasFailure(); ++turn) {
        SCOPED_TRACE(turn);
        Settings settings = turn < 2 ? branching : any_settings(dice, problem);
        settings.threads = turn % 2 == 0 ? 1 : 4;
        const auto front = std::make_shared<Front>(std::make_shared<const Model>(problem.model()));
        Result result;
        for (Int limit = 1; result.state.outcome != Outcome::kFinished; limit += 1 + limit / 2) {
            settings.node_limit = limit;
            Plan plan;
            plan.shift = result.state.shift;
            plan.zones = result.state.open_zones;
            plan.min_tasks = 16;
            resumed += static_cast<int>(plan.zones.has_value());
            result = search(problem, settings, plan, front);
            ASSERT_LE(result.state.statistics.nodes, limit);
            expect_true_claims(result, truth);
        }
        EXPECT_EQ(result.points, truth.points);
    }
    EXPECT_GT(resumed, 30);
}

TEST_F(Control, ZonesSearchedApartMakeUpTheFront) {
    Front seeds(std::make_shared<const Model>(problem.model()));
    Plan plan;
    plan.shift = Shift(3);
    plan.is_part = true;
    Vectors points;
    for (int i = 0; i < length(truth.points); i += 3) {
        seeds.add(truth.solutions[i]);
        points.push_back(truth.points[i]);
    }
    const Vector corners = zones_of(seeds);
    for (auto corner = corners.begin(); corner != corners.end(); corner += 3) {
        plan.zones.emplace(corner, corner + 3);
        const Result part = search(problem, {}, plan);
        EXPECT_FALSE(part.state.proven);
        points.insert(points.end(), part.points.begin(), part.points.end());
    }
    EXPECT_EQ(non_dominated(points), truth.points);
}

TEST_F(Control, EachLimitNamesItselfAndClaimsNoMoreThanIsTrue) {
    const auto expect_outcome = [&](const Settings& settings, Outcome outcome) {
        std::atomic<int> busy_backends = 0;
        const Result result = search(problem, settings, slow_plan(busy_backends));
        EXPECT_EQ(result.state.outcome, outcome);
        EXPECT_NE(result.state.proven, Shift(3));
        expect_true_claims(result, truth);
    };
    for (const int threads : {1, 4}) {
        branching.threads = threads;
        Settings by_nodes = branching;
        by_nodes.node_limit = 10;
        expect_outcome(by_nodes, Outcome::kNodeLimit);
        Settings by_time = branching;
        by_time.time_limit = 0.001;
        expect_outcome(by_time, Outcome::kTimeLimit);
        Settings by_memory = branching;
        by_memory.memory_limit = 1e-4;
        expect_outcome(by_memory, Outcome::kMemoryLimit);
    }
}

template <class Error>
Plan failing_plan(std::atomic<int>& lps_left, Error error) {
    Plan plan;
    plan.make_backend = [&lps_left, error] {
        return tampered_backend([&lps_left, error](Answer&, const Model&) {
            if (--lps_left == 0) throw Error(error);
        });
    };
    return plan;
}

TEST_F(Control, AnErrorReachesTheCallerAndLackOfMemoryIsALimit) {
    branching.threads = 4;
    for (const int lps : {1, 20, 150}) {
        std::atomic<int> lps_left = lps;
        EXPECT_THROW(
            search(problem, branching, failing_plan(lps_left, std::range_error("planted"))),
            std::range_error);
        lps_left = lps;
        const Result result = search(problem, branching, failing_plan(lps_left, std::bad_alloc()));
        EXPECT_EQ(result.state.outcome, Outcome::kMemoryLimit);
        expect_true_claims(result, truth);
    }
}

TEST_F(Control, SettingsThatDoNotFitAreRefused) {
    std::vector<Settings> misfits(4);
    misfits[0].threads = 0;
    misfits[1].epsilon = {1, 1};
    misfits[2].epsilon = {1, -1, 1};
    misfits[3].branching_priority = {1};
    for (const Settings& settings : misfits) {
        EXPECT_THROW(search(problem, settings), std::invalid_argument);
    }
}

}  // namespace
}  // namespace pymobb::test
