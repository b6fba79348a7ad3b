// A conflict-driven search for one solution under assumptions, after MiniSat (Eén and Sörensson,
// 2003), with the restarts of Glucose (Audemard and Simon, 2012). It knows nothing of objectives.
//
// Learnt clauses follow from the constraints alone, so they serve all later assumptions.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "inference/propagator.hpp"
#include "learning/analysis.hpp"
#include "learning/order.hpp"

namespace pymobb {

class Solver {
public:
    enum class Result : std::uint8_t {
        kSolution,   ///< The trail's lower bounds are one.
        kRefuted,    ///< The assumptions cannot hold: see core().
        kRestarted,  ///< It has dropped its weaker decisions, and is ready to go on.
        kPaused,     ///< It is out of work, and ready to go on.
    };

    [[nodiscard]] const Trail& trail() const { return propagator_.trail(); }

    // Each of these drops all decisions.
    int add_variable(Bound range, int most_steps, Role role, Bound first_value);
    void add_clause(std::span<const Literal> literals);
    void add_row(std::span<const WeightedView> terms, Int side, Pace pace);

    /// Replaces the assumptions, which must be of different views.
    void assume(std::span<const Literal> literals);

    /// Makes this the value that the next decision on a variable keeps.
    void prefer(int variable, Bound value) { order_.prefer(variable, value); }

    /// Goes on until something happens, or work() reaches the limit.
    Result search(std::int64_t work_limit);

    /// After a refutation, each assumption in the weakest form that it used. One that it did not
    /// use holds at the root.
    [[nodiscard]] std::span<const Literal> core() const { return core_; }

    [[nodiscard]] std::int64_t conflicts() const { return conflicts_; }

    [[nodiscard]] std::int64_t work() const;
    [[nodiscard]] std::size_t bytes() const { return propagator_.bytes() + order_.bytes(); }

    /// Shown each learnt clause, in a checked build.
    std::function<void(std::span<const Literal>)> audit;

private:
    void backtrack(int level);
    void learn_from_conflict();
    [[nodiscard]] bool is_restart_due() const;
    void reduce();
    Result refute(int failed);

    Propagator propagator_;
    Order order_{propagator_.trail()};
    Analysis analysis_{propagator_, order_};
    std::vector<Literal> assumptions_;
    std::vector<Literal> core_;
    std::vector<std::pair<int, Bound>> decisions_;

    std::int64_t conflicts_ = 0;
    std::int64_t restarted_at_ = 0;
    std::int64_t reduced_at_ = 0;
    std::int64_t reductions_ = 0;
    double recent_glue_ = 0;
    double usual_glue_ = 0;
};

}  // namespace pymobb
