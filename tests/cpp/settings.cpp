#include "lp/backends.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

template <class Enum>
Enum up_to(Dice& dice, Enum last) {
    return static_cast<Enum>(dice.between(0, static_cast<Int>(last)));
}

}  // namespace

Settings tree_alone() {
    Settings settings;
    settings.presolve = false;
    settings.learning = Learning::kOff;
    return settings;
}

Settings any_settings(Dice& dice, const Problem& problem) {
    Settings settings;
    settings.presolve = dice.one_in(3);
    settings.learning = dice.one_in(2) ? Learning::kOff : up_to(dice, Learning::kOnly);
    settings.lower_bound = up_to(dice, LowerBound::kComplete);
    settings.objective_branching = up_to(dice, ObjectiveBranching::kFull);
    settings.probing = up_to(dice, Probing::kDominance);
    settings.node_selection = up_to(dice, NodeSelection::kGap);
    settings.variable_selection = up_to(dice, VariableSelection::kMostOftenFractional);
    settings.cover_cuts = dice.one_in(2);
    settings.enumeration = up_to(dice, Enumeration::kFreeVariables);
    settings.enumeration_limit = dice.below(10);
    settings.coarse_to_fine = dice.one_in(2);
    settings.lp_solver = dice.one_in(5) && has_glpk() ? LpSolver::kGlpk : LpSolver::kBuiltin;
    for (const TechniqueLine& line : std::span(kTechniques).subspan(2)) {
        if (dice.one_in(2)) settings.without.emplace_back(line.name);
    }
    for (const std::string_view step : kOptionalSteps) {
        if (dice.one_in(2)) settings.without.emplace_back(step);
    }
    if (dice.one_in(4)) {
        const Vector priority = dice.vector(problem.n(), 0, 2);
        settings.branching_priority.assign(priority.begin(), priority.end());
    }
    return settings;
}

}  // namespace pymobb::test
