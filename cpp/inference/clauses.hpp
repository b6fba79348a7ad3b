// Clauses over bounds, each with two watched literals (Moskewicz et al., 2001).
//
// A clause holds at most one literal of a view. Its first two literals are the watched ones, and it
// is looked at only when one of them turns false. A clause of two lives in its watches alone.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "inference/trail.hpp"

namespace pymobb {

class Clauses {
public:
    /// The glue of a clause that must stay.
    static constexpr int kPermanent = 0;

    explicit Clauses(Trail& trail) : trail_(trail) {}

    /// Makes room for the trail's new variables.
    void grow() { watches_.resize(2 * static_cast<std::size_t>(trail_.step_count())); }

    /// Adds a clause of two or more literals. Returns it as the reason for its first.
    Reason add(std::span<const Literal> literals, int glue);

    [[nodiscard]] std::span<const Literal> literals(int id) const {
        return std::span(literals_).subspan(headers_[id].first, headers_[id].size);
    }

    /// The number of levels that a learnt clause spanned, at the fewest (Audemard and Simon, 2009).
    [[nodiscard]] int glue(int id) const { return headers_[id].glue; }

    /// Notes that a learnt clause took part in a conflict, where it had the given glue.
    void note_use(int id, int glue);

    /// Pushes what the clauses infer from an event. If one is broken, it returns false and leaves
    /// that clause's literals, negated, in `conflict`.
    bool propagate(Trail::Event event, std::vector<Literal>& conflict);

    /// At the root, with all propagated: drops the clauses that hold anyway, and the less useful
    /// half of the learnt ones.
    void reduce();

    [[nodiscard]] std::size_t bytes() const;

    std::int64_t work = 0;  ///< Watches and literals looked at.

private:
    static constexpr int kPair = -1;

    struct Header {
        std::uint32_t first;
        int size;
        int resume;  ///< Where the last search for a watch ended (Gent, 2013).
        std::uint16_t glue;
        std::uint8_t idle;  ///< The reductions since it was last used.
    };

    struct Watch {
        Literal blocker;  ///< Another literal of the clause. While it is true, nothing is to do.
        int id;           ///< Or kPair.
        Bound trigger;    ///< The bound at which the watched literal is false.
    };

    [[nodiscard]] int list_of(int step, int view) const { return 2 * step + (view & 1); }
    void watch(Literal literal, Literal blocker, int id);
    Literal* find_watch(Header& header);
    bool visit(std::vector<Watch>& list, const Trail::Event& event, std::vector<Literal>& conflict);
    [[nodiscard]] std::vector<bool> choose_victims() const;

    Trail& trail_;
    std::vector<Literal> literals_;
    std::vector<Header> headers_;
    std::vector<std::vector<Watch>> watches_;  ///< By step and view.
    std::size_t pairs_ = 0;
};

}  // namespace pymobb
