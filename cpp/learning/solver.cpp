#include "learning/solver.hpp"

#include <algorithm>

#include "control/checks.hpp"

namespace pymobb {
namespace {

/// It restarts when the glue of the last few conflicts is this much above that of many.
constexpr double kRecentConflicts = 32;
constexpr double kUsualConflicts = 8192;
constexpr double kRestartMargin = 1.15;

/// The conflicts between two restarts.
constexpr int kShortestRun = 10;
constexpr int kLongestRun = 2000;

constexpr double kActivityDecay = 0.95;

/// The conflicts between two reductions: at first, their growth, and at most.
constexpr std::int64_t kFirstInterval = 2000;
constexpr std::int64_t kIntervalGrowth = 300;
constexpr std::int64_t kMostInterval = 30'000;

/// The work of a move in the heap and of a literal in an analysis, as measured.
constexpr int kHeapWork = 6;
constexpr int kLiteralWork = 20;

}  // namespace

int Solver::add_variable(Bound range, int most_steps, Role role, Bound first_value) {
    backtrack(0);
    const int variable = propagator_.add_variable(range, most_steps);
    order_.add_variable(role, first_value);
    return variable;
}

void Solver::add_clause(std::span<const Literal> literals) {
    backtrack(0);
    propagator_.add_clause(literals);
}

void Solver::add_row(std::span<const WeightedView> terms, Int side, Pace pace) {
    backtrack(0);
    propagator_.add_row(terms, side, pace);
}

void Solver::assume(std::span<const Literal> literals) {
    if (std::ranges::equal(literals, assumptions_)) return;
    const auto kept = std::ranges::mismatch(literals, assumptions_).in1 - literals.begin();
    backtrack(static_cast<int>(kept));
    assumptions_.assign(literals.begin(), literals.end());
}

void Solver::backtrack(int level) {
    if (level >= trail().level()) return;
    order_.release_above(level);
    propagator_.backtrack(level);
}

void Solver::learn_from_conflict() {
    ++conflicts_;
    const Lesson& lesson = analysis_.learn(length(assumptions_));
    if constexpr (kChecked) {
        if (audit) audit(lesson.clause);
    }
    backtrack(lesson.level);
    lesson.clause.empty() ? propagator_.add_clause({})
                          : propagator_.learn(lesson.clause, lesson.glue);
    order_.age(kActivityDecay);
    const auto count = static_cast<double>(conflicts_);
    recent_glue_ += (lesson.glue - recent_glue_) / std::min(count, kRecentConflicts);
    usual_glue_ += (lesson.glue - usual_glue_) / std::min(count, kUsualConflicts);
}

bool Solver::is_restart_due() const {
    const std::int64_t run = conflicts_ - restarted_at_;
    return run >= kShortestRun &&
           (recent_glue_ > kRestartMargin * usual_glue_ || run > kLongestRun);
}

void Solver::reduce() {
    backtrack(0);
    if (propagator_.propagate()) propagator_.clauses().reduce();
    reduced_at_ = conflicts_;
    ++reductions_;
}

/// `failed` is the assumption that is false, or -1 if the constraints contradict each other.
Solver::Result Solver::refute(int failed) {
    core_ = assumptions_;
    for (Literal& literal : core_) literal.bound = trail().root_lower(literal.view);
    if (failed < 0) return Result::kRefuted;
    const Literal denial = ~assumptions_[failed];
    analysis_.trace(denial, decisions_);
    core_[failed] = assumptions_[failed];
    for (const auto& [event, bound] : decisions_) core_[trail()[event].level - 1].bound = bound;
    return Result::kRefuted;
}

Solver::Result Solver::search(std::int64_t work_limit) {
    while (true) {
        if (!propagator_.propagate()) {
            if (propagator_.is_contradictory()) return refute(-1);
            learn_from_conflict();
            if (work() >= work_limit) return Result::kPaused;
            continue;
        }
        if (work() >= work_limit) return Result::kPaused;
        if (is_restart_due()) {
            restarted_at_ = conflicts_;
            backtrack(order_.settled_level(length(assumptions_)));
            return Result::kRestarted;
        }
        if (conflicts_ - reduced_at_ >=
            std::min<std::int64_t>(kFirstInterval + kIntervalGrowth * reductions_, kMostInterval)) {
            reduce();
        } else if (const int level = trail().level(); level < length(assumptions_)) {
            if (trail().is_false(assumptions_[level])) return refute(level);
            propagator_.decide(assumptions_[level]);
        } else if (const auto literal = order_.next()) {
            propagator_.decide(*literal);
        } else {
            return Result::kSolution;
        }
    }
}

std::int64_t Solver::work() const {
    return propagator_.work() + kHeapWork * order_.work + kLiteralWork * analysis_.work;
}

}  // namespace pymobb
