#include "inference/propagator.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support.hpp"

namespace pymobb::test {
namespace {

void load_rows(const Problem& problem, Propagator& propagator) {
    for (const Int range : problem.range) propagator.add_variable(static_cast<Bound>(range), 2);
    for (int i = 0; i < length(problem.rows); ++i) {
        for (const int sign : {1, -1}) {
            const Int side = sign > 0 ? problem.sides[i].upper : -problem.sides[i].lower;
            std::vector<WeightedView> terms;
            for (int j = 0; j < problem.n(); ++j) {
                const Int a = sign * problem.rows[i][j];
                if (a != 0) terms.push_back({view_of(j, a < 0), std::abs(a)});
            }
            if (side < kUnbounded) propagator.add_row(terms, side);
        }
    }
}

bool some_solution_meets(const Vectors& solutions, std::span<const Literal> literals) {
    return std::ranges::any_of(solutions, [&](const Vector& x) {
        return std::ranges::all_of(literals, [&](Literal literal) {
            return (is_negated(literal.view) ? -1 : 1) * x[variable_of(literal.view)] >=
                   literal.bound;
        });
    });
}

/// Returns the number of inferences.
int expect_true_reasons(Propagator& propagator, const Vectors& solutions) {
    const Trail& trail = propagator.trail();
    std::vector<Literal> causes;
    int count = 0;
    for (int event = 0; event < trail.size(); ++event) {
        if (trail[event].reason.is_decision()) continue;
        propagator.explain(event, trail[event].literal.bound, causes);
        for (const Literal cause : causes)
            EXPECT_TRUE(trail.is_true(cause) && trail.event_of(cause) < event);
        causes.push_back(~trail[event].literal);
        EXPECT_FALSE(some_solution_meets(solutions, causes));
        ++count;
    }
    return count;
}

TEST(Propagator, EachReasonAndConflictIsTrueOfAllSolutions) {
    int inferences = 0;
    int conflicts = 0;
    for (int seed = 0; seed < 900 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Problem problem = any_problem(dice, seed);
        const Vectors solutions = solutions_of(problem);
        Propagator propagator;
        load_rows(problem, propagator);
        const Trail& trail = propagator.trail();
        Vector x(problem.n());
        bool holds = propagator.propagate();
        for (int j = 0; j < problem.n() && holds; ++j) {
            while (holds && trail.lower(view_of(j)) < trail.upper(view_of(j))) {
                const Literal above =
                    no_less(j, static_cast<Bound>(dice.between(trail.lower(view_of(j)) + 1,
                                                               trail.upper(view_of(j)))));
                propagator.decide(dice.one_in(2) ? above : ~above);
                holds = propagator.propagate();
            }
            x[j] = trail.lower(view_of(j));
        }
        inferences += expect_true_reasons(propagator, solutions);
        conflicts += static_cast<int>(!holds);
        const auto clash = trail.level() == 0 ? std::span<const Literal>() : propagator.conflict();
        EXPECT_TRUE(holds ? problem.is_feasible(x) : !some_solution_meets(solutions, clash));
    }
    EXPECT_GT(inferences, 2000);
    EXPECT_GT(conflicts, 25);  // About 50: compilers draw for a call's arguments in other orders.
}

}  // namespace
}  // namespace pymobb::test
