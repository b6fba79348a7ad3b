// Pareto local search: tries each move on each solution of the front, and goes on from those that
// turn out to be new. The moves are learnt from neighbours on the front (moves.hpp), so it grows
// stronger as the front fills. It needs no LP, and supplies only feasible points.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "front/archive.hpp"
#include "front/upper_bound_set.hpp"
#include "heuristics/moves.hpp"

namespace pymobb {

class LocalSearch {
public:
    struct Report {
        std::int64_t work;  ///< In the units of LpBackend::work.
        int points;
    };

    /// Reads the front through the upper bound set, and gives it what it finds.
    LocalSearch(const Model& root, UpperBoundSet& upper_bounds);

    /// Goes on for about so much work, or until it has tried everything.
    Report search(std::int64_t work);

    [[nodiscard]] std::size_t bytes() const;

private:
    struct Member {
        SparseVector solution;  ///< In the root's columns.
        int moves_tried = 0;
        bool is_usable = true;  ///< Presolve may have ruled out a solution that the user gave.
        bool is_news = false;   ///< Whether the front has yet to get it.
    };

    [[nodiscard]] bool has_unread() const { return read_ * root_.p < unread_.points.size(); }
    void read_next();
    void admit(Point point, Member member);
    bool is_dominated(Point point);
    void try_moves(int slot);
    void start_sweep();
    int hand_over();

    const Model& root_;
    UpperBoundSet& upper_bounds_;
    Moves moves_;
    Archive archive_;
    std::int64_t archive_work_;
    /// A neighbour must beat the front by a grain, or moves could gain a unit at a time for ever.
    std::vector<Int> margins_;
    std::vector<Member> members_;  ///< By slot.
    std::size_t solution_bytes_ = 0;
    std::deque<int> queue_;  ///< The slots to try moves on.
    int moves_at_sweep_ = 0;
    std::int64_t work_ = 0;

    std::uint64_t cursor_ = 0;  ///< See Front::since.
    Batch unread_;
    std::size_t read_ = 0;

    // Scratch.
    std::vector<Int> suspects_;  ///< Points that dominate other neighbours of the member in hand.
    std::vector<int> fitting_;
    std::vector<Int> x_;
    std::vector<Int> activity_;
};

}  // namespace pymobb
