// The second way to close a zone: ask the conflict-driven solver for a solution in it.
//
// A point q is one clause, "some objective is below q", and so is a closed box. If the zone has a
// solution, the learner descends: it asks for one in the box below that solution's point, until
// there is none. If the zone has none, the refutation closes it, and with it all zones in the
// larger box that the proof really used.
//
// The invariant: the front weakly dominates each solution that the solver's clauses rule out. That
// is independent of tasks, rounds and shifts, so what is learnt serves to the end.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bound/root_bound.hpp"
#include "context/context.hpp"
#include "front/archive.hpp"
#include "learning/closed_boxes.hpp"
#include "learning/cores.hpp"
#include "learning/encoding.hpp"
#include "learning/solver.hpp"

namespace pymobb {

class Learner {
public:
    Learner(Context& context, ClosedBoxes& shared, std::shared_ptr<const Relaxation> root);

    /// Searches the listed zones, last first, for about so much work. The list keeps those that are
    /// still open. Counts the refutations.
    int search(std::vector<ZoneId>& zones, std::int64_t work);

    /// Takes in a box whose solutions the front weakly dominates.
    void close(Point corner);

    [[nodiscard]] std::int64_t work() const { return solver_.work() + own_work_ + bound_.work(); }
    [[nodiscard]] std::size_t bytes() const {
        return solver_.bytes() + points_.bytes() + boxes_.bytes();
    }

private:
    Solver::Result shape_counters(std::int64_t work_limit);
    Solver::Result search_target(std::int64_t work_limit);
    bool close_if_refuted(ZoneId zone);
    void close_by_bound(Point corner);
    void catch_up();
    void exclude_point(Point point);
    bool exclude_box(Point corner);
    bool is_closed(Point corner);
    bool next_zone(std::vector<ZoneId>& zones);
    void aim_at(Point corner);
    void consult_bound();
    void take_solution();
    void take_refutation();
    void hand_over();
    void audit(std::span<const Literal> clause) const;

    Context& context_;
    ClosedBoxes& shared_;
    int p_;
    RootBound bound_;
    Solver solver_;
    Encoding encoding_;
    std::optional<Cores> cores_;  ///< Until the totals exist.
    Archive points_;              ///< Those that are clauses.
    Archive boxes_;               ///< Likewise, negated.
    std::uint64_t points_read_ = 0;
    std::size_t boxes_read_ = 0;
    std::int64_t own_work_ = 0;
    int refutations_ = 0;

    std::vector<Int> target_;    ///< The box under search. Empty between two zones.
    std::vector<Int> doubts_;    ///< The corners of its parts that the LP is yet to be asked about.
    std::vector<Int> summit_;    ///< Where the present run of solutions began,
    int run_ = 0;                ///< and how many it has.
    std::vector<Int> foothold_;  ///< The point of the last one.
    bool is_descending_ = false;
    std::vector<Int> best_;  ///< A solution that the front does not have yet, if `has_news_`.
    bool has_news_ = false;

    std::vector<Literal> literals_;
    std::vector<Int> scratch_;
};

}  // namespace pymobb
