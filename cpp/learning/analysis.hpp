// From a conflict to a clause (Marques-Silva and Sakallah, 1999).
//
// A conflict is a set of true literals that cannot all hold. Replacing one by its causes gives
// another such set. That is repeated, latest first, until just one literal of the last level is
// left. Each event counts with the weakest bound that is asked of it, which may be below the one
// that it set.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "inference/propagator.hpp"
#include "learning/order.hpp"

namespace pymobb {

struct Lesson {
    /// Empty at a conflict that needs no decision. Else the first literal becomes true at `level`.
    std::vector<Literal> clause;
    int level = 0;
    int glue = 0;
};

class Analysis {
public:
    Analysis(Propagator& propagator, Order& order)
        : propagator_(propagator), trail_(propagator.trail()), order_(order) {}

    /// Learns from the propagator's conflict. The levels up to `assumed` count as one in the glue.
    const Lesson& learn(int assumed);

    /// Traces a true literal back to decisions, and lists their events with the bounds needed.
    void trace(Literal literal, std::vector<std::pair<int, Bound>>& decisions);

    std::int64_t work = 0;  ///< Literals looked at.

private:
    enum class Mark : std::uint8_t { kNone, kNeeded, kImplied, kNotImplied };

    struct Note {
        Bound bound = 0;  ///< Of a needed event.
        Mark mark = Mark::kNone;
    };

    int need(Literal literal);
    bool is_implied(int event, Bound bound, int depth);
    int glue_of(std::span<const Literal> clause, int assumed);
    void write_lesson(int last);
    void reset();

    Propagator& propagator_;
    const Trail& trail_;
    Order& order_;

    std::vector<Note> notes_;   ///< By event.
    std::vector<int> marked_;   ///< The events with a mark.
    std::vector<int> earlier_;  ///< The needed events of earlier levels.
    std::vector<std::int64_t> level_stamps_;
    std::int64_t stamp_ = 0;
    std::vector<std::vector<Literal>> causes_;  ///< By depth.
    Lesson lesson_;
};

}  // namespace pymobb
