// Searches of mixed models, under the audit. Each is an integer problem with some columns relaxed,
// so all solutions of that problem are solutions to follow.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <stdexcept>
#include <vector>

#include "front/outline.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

constexpr Int kRowScale = Int{1} << 36;
constexpr int kMostFollowed = 150;

/// A continuous column counts halves, so that its range is even.
class Relaxed {
public:
    Relaxed(Problem whole, Dice& dice) : whole_(std::move(whole)), grains_(whole_.n()) {
        whole_.objectives.resize(std::min(whole_.p(), 3));
        for (int j = 0; j < whole_.n(); ++j) {
            const Int range = whole_.range[j];
            if (range <= kMostAmount / 2 && (range > 1 || dice.one_in(3))) grains_[j] = 2;
        }
    }

    [[nodiscard]] const Problem& whole() const { return whole_; }

    [[nodiscard]] std::shared_ptr<const Model> model() const {
        Sparse<Int> matrix;
        Vectors lines = whole_.objectives;
        lines.insert(lines.end(), whole_.rows.begin(), whole_.rows.end());
        for (const Vector& line : lines) {
            for (int j = 0; j < whole_.n(); ++j) {
                if (line[j] != 0) matrix.add(j, line[j] * kRowScale / (grains_[j] > 0 ? 2 : 1));
            }
            matrix.close_line();
        }
        const auto scaled = [](Int side) {
            return std::abs(side) > kMaxActivity / kRowScale ? (side > 0 ? kUnbounded : -kUnbounded)
                                                             : side * kRowScale;
        };
        std::vector<Interval> sides;
        sides.reserve(whole_.sides.size());
        for (const auto [lower, upper] : whole_.sides)
            sides.push_back({scaled(lower), scaled(upper)});
        Vector range = whole_.range;
        for (int j = 0; j < whole_.n(); ++j) range[j] *= grains_[j] > 0 ? 2 : 1;
        return std::make_shared<const Model>(
            make_model(whole_.p(), matrix, sides, range, Kinds(grains_)));
    }

    [[nodiscard]] Vectors solutions(Vectors whole) const {
        for (Vector& x : whole) {
            for (int j = 0; j < whole_.n(); ++j) x[j] *= grains_[j] > 0 ? 2 * kFine : 1;
        }
        return whole;
    }

private:
    Problem whole_;
    Vector grains_;
};

Relaxed relaxed_problem(Dice& dice, int turn) {
    constexpr std::array kFamilies{small_numbers,      facility_location, lot_sizing,
                                   stock_and_switches, two_variable_rows, one_machine,
                                   like_bins};
    while (true) {
        Problem problem = kFamilies.at(turn % kFamilies.size())(dice);
        const auto is_small = [](const Model::Row& row) {
            return row.activity.upper - row.activity.lower + row.largest <
                   kMaxActivity / kRowScale / 8;
        };
        if (std::ranges::all_of(problem.model().rows, is_small)) return {std::move(problem), dice};
    }
}

/// Searches to the end, and expects the guarantee to hold for the given solutions.
Statistics expect_covered(const std::shared_ptr<const Model>& model, const Vectors& solutions,
                          Settings settings, Plan plan, std::shared_ptr<Front> front = nullptr) {
    if (!front) front = std::make_shared<Front>(model);
    if (model->p > 2) settings.relative_epsilon = 0.1;
    Search search(std::move(settings), front, std::move(plan));
    while (!search.wait(1)) {
    }
    const State state = search.state(false);
    EXPECT_EQ(state.outcome, Outcome::kFinished);
    const Shift excess = front->guarantee().excess();
    for (const Vector& x : solutions) {
        Vector point = model->point_of(x);
        for (int k = 0; k < model->p; ++k) point[k] += state.proven.value()[k] + excess[k];
        EXPECT_TRUE(front->covers(point));
    }
    return state.statistics;
}

Vectors some_solutions(const Relaxed& problem, Dice& dice) {
    Vectors chosen = brute_force(problem.whole()).solutions;
    const Vectors all = solutions_of(problem.whole());
    for (int i = 0; i < std::min(length(all), kMostFollowed); ++i)
        chosen.push_back(all[dice.below(length(all))]);
    return problem.solutions(chosen);
}

TEST(Mixed, NoStepDiscardsASolutionInALiveZone) {
    Statistics total;
    for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Relaxed problem = relaxed_problem(dice, seed);
        Settings settings = dice.one_in(2) ? Settings{} : any_settings(dice, problem.whole());
        settings.presolve = false;
        Plan plan;
        plan.checks = {.solutions = some_solutions(problem, dice),
                       .turn = dice.one_in(2) ? kShortTurn : 0,
                       .is_eager = dice.one_in(2)};
        plan.node_room = dice.one_in(4) ? 0 : plan.node_room;
        plan.min_tasks = dice.one_in(4) ? 5 : 1;
        total += expect_covered(problem.model(), plan.checks.solutions, settings, plan);
    }
    EXPECT_GT(total.slices, 500);
    EXPECT_GT(total.cuts, 100);
    EXPECT_GT(total.fixed_by_reduced_cost, 100);
}

/// Presolve may drop what is dominated, so it follows those points that the relaxing leaves
/// efficient.
TEST(Mixed, PresolveKeepsTheFront) {
    Statistics total;
    int followed = 0;
    for (int seed = 0; seed < 210 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 1000);
        const Relaxed problem = relaxed_problem(dice, seed);
        const auto model = problem.model();
        const auto front = std::make_shared<Front>(model);
        const Truth truth = brute_force(problem.whole());
        expect_covered(model, {}, tree_alone(), {}, front);

        Plan plan;
        for (const Vectors& some : {truth.solutions, truth.ties}) {
            for (const Vector& x : problem.solutions(some)) {
                bool is_efficient = model->p <= 2;
                for (int k = 0; k < model->p && is_efficient; ++k) {
                    Vector better = model->point_of(x);
                    for (Int& value : better) value += kRowScale >> 14;
                    better[k] -= kRowScale >> 4;
                    is_efficient = !front->covers(better);
                }
                if (is_efficient) plan.checks.solutions.push_back(x);
            }
        }
        followed += length(plan.checks.solutions);
        total += expect_covered(model, problem.solutions(truth.solutions), {}, plan);
    }
    EXPECT_GT(followed, 100);
    EXPECT_GT(total.presolve_changes, 100);
}

TEST(Mixed, TheAuditSeesABoundThatIsTooHigh) {
    int caught = 0;
    for (int seed = 0; seed < 20; ++seed) {
        Dice dice(seed);
        const Relaxed problem(facility_location(dice), dice);
        Plan plan;
        plan.checks = {.solutions = some_solutions(problem, dice), .bound_error = 5};
        try {
            expect_covered(problem.model(), {}, tree_alone(), plan);
        } catch (const std::logic_error&) {
            ++caught;
        }
    }
    EXPECT_GT(caught, 5);
}

TEST(Mixed, TheGuaranteeIsTrueWhateverTheLpsSay) {
    for (int seed = 0; seed < 70 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 2000);
        const Relaxed problem = relaxed_problem(dice, seed);
        const Vectors solutions = some_solutions(problem, dice);
        Plan plan;
        plan.make_backend = [&dice] {
            return tampered_backend([&dice](Answer& answer, const Model&) {
                if (dice.one_in(8)) answer.status = LpStatus::kFailed;
                for (double& y : answer.multipliers.values)
                    y *= dice.one_in(20) ? 1 + dice.real() : 1;
                for (double& x : answer.values) x += dice.one_in(100) ? dice.real() : 0;
            });
        };
        Settings settings;
        settings.relative_epsilon = 0.02;
        expect_covered(problem.model(), solutions, settings, plan);
    }
}

TEST(Threads, ShareAMixedSearch) {
    for (int seed = 0; seed < 14 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed + 3000);
        const Relaxed problem(knapsack(dice, 16, 2 + seed % 2), dice);
        Settings settings;
        settings.threads = 3;
        Plan plan;
        plan.min_tasks = 4;
        expect_covered(problem.model(),
                       problem.solutions(knapsack_truth(problem.whole()).solutions), settings,
                       plan);
    }
}

/// Random lines on a coarse grid cross, touch and overlap in every way.
TEST(Envelope, IsTheLowestOfItsLinesAndItsOutlineStaysWithinTheMargin) {
    constexpr Int kUnit = Int{1} << 40;
    constexpr Place kMargin{0x1p20, 0x1p20};
    for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        Envelope envelope;
        std::vector<Place> ends;
        for (std::uint64_t line = 0; line < 6; ++line) {
            std::vector<VertexPtr> vertices;
            std::array point{dice.between(0, 9) * kUnit, dice.between(3, 12) * kUnit};
            for (int count = dice.below(3); count >= 0; --count) {
                vertices.push_back(std::make_shared<const Vertex>(Vertex{point, {line}, 1}));
                ends.push_back(place_of(point.data()));
                point = {point[0] + dice.between(1, 3) * kUnit,
                         point[1] - dice.between(1, 3) * kUnit};
            }
            envelope.insert(vertices);
        }
        const std::vector<Stop> stops = outline_of(envelope, kMargin, 1);
        for (int i = 1; i < length(stops); ++i) {
            EXPECT_LT(stops[i - 1].place.x, stops[i].place.x);
            EXPECT_GT(stops[i - 1].place.y, stops[i].place.y);
            if (stops[i].is_joined) {
                EXPECT_EQ(stops[i - 1].first->solution, stops[i].first->solution);
            }
        }
        for (const Stop& stop : stops)
            EXPECT_TRUE(envelope.is_undercut_by(Chain({stop.place - kMargin})));
        for (const Place end : ends) {
            const Place limit = end + kMargin * 1.01;
            EXPECT_FALSE(envelope.is_undercut_by(Chain({limit})));
            const auto reaches = [&](const Stop& stop) {
                const Place place = stop.is_joined
                                        ? Piece{(&stop - 1)->place, stop.place}.at(limit.s())
                                        : stop.place;
                return place.x <= limit.x && place.y <= limit.y;
            };
            EXPECT_TRUE(std::ranges::any_of(stops, reaches));
        }
    }
}

}  // namespace
}  // namespace pymobb::test
