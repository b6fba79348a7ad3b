// Bounds under decisions: what clauses and rows infer from them, why, and the way back.
//
// Probing uses this alone. The conflict-driven search adds analysis and heuristics to it.
#pragma once

#include <span>
#include <vector>

#include "inference/clauses.hpp"
#include "inference/linear_rows.hpp"
#include "inference/trail.hpp"

namespace pymobb {

class Propagator {
public:
    Propagator() = default;
    Propagator(const Propagator&) = delete;
    Propagator(Propagator&&) = delete;
    Propagator& operator=(const Propagator&) = delete;
    Propagator& operator=(Propagator&&) = delete;
    ~Propagator() = default;

    [[nodiscard]] const Trail& trail() const { return trail_; }
    [[nodiscard]] Clauses& clauses() { return clauses_; }
    [[nodiscard]] const LinearRows& rows() const { return rows_; }

    // These are for the root only.
    int add_variable(Bound range, int most_steps);
    void add_clause(std::span<const Literal> literals);

    /// Adds  sum of weight * view <= side,  as clauses where a few of those say the same.
    void add_row(std::span<const WeightedView> terms, Int side, Pace pace = Pace::kMayLag);

    /// Whether the constraints are known to contradict each other.
    [[nodiscard]] bool is_contradictory() const { return is_contradictory_; }

    /// Opens a level, and makes the literal true unless it is. It must not be false.
    void decide(Literal literal);

    /// Adds a clause of which all literals but the first are false, the second as late as any.
    void learn(std::span<const Literal> clause, int glue);

    /// Infers all that it can. At a conflict it returns false.
    bool propagate();

    /// True literals that cannot all hold.
    [[nodiscard]] std::span<const Literal> conflict() const { return conflict_; }

    /// Replaces `causes` by earlier literals from which an event's view follows to be at least
    /// `bound`, which the event made true. The event must not be a decision.
    void explain(int event, Bound bound, std::vector<Literal>& causes);

    void backtrack(int level);

    /// In nanoseconds, roughly.
    [[nodiscard]] std::int64_t work() const;
    [[nodiscard]] std::size_t bytes() const;

private:
    Trail trail_;
    Clauses clauses_{trail_};
    LinearRows rows_{trail_};
    int noted_ = 0;  ///< The events that clauses and rows have seen.
    std::int64_t events_ = 0;
    bool is_contradictory_ = false;
    std::vector<Literal> conflict_;
    std::vector<Literal> scratch_;
};

}  // namespace pymobb
