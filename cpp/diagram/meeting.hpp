// Labels a diagram from both ends, and adds up the labels of each node where the two meet.
//
// Lists grow quickly with the depth, so two halves are far shorter than a whole. Their sums are not
// listed: both are halved in space until the least corner of a pair of parts is dominated by a
// known point, which most soon are.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "diagram/labels.hpp"
#include "front/archive.hpp"
#include "front/front.hpp"

namespace pymobb {

class Meeting {
public:
    /// It leaves out what the points of `known` weakly dominate.
    Meeting(const Model& model, std::vector<Layer> layers, const Front& known);

    [[nodiscard]] bool is_done() const { return is_adding_ && nodes_.empty() && pairs_.empty(); }

    /// Goes on a little, and says how much work that was.
    std::int64_t step();

    /// Whether a list has grown so long that one step would keep a stop waiting.
    [[nodiscard]] bool is_overgrown() const;

    /// Writes a solution that it has found and not yet given, if there is one. Once it is done, all
    /// of those and the known points hold the whole front.
    bool take_find(std::vector<Int>& x);
    [[nodiscard]] int find_count() const { return length(finds_); }

    [[nodiscard]] std::size_t arc_count() const { return arc_count_; }
    [[nodiscard]] std::size_t bytes() const;

private:
    /// The labels of one node, as a k-d tree whose root is part 0.
    struct Parts {
        struct Part {
            int halves = 0;  ///< The first of two; 0 for a single label,
            int move = -1;   ///< which ends in this.
            Int spread = 0;
        };

        void assign(std::span<const simd::Lane> labels, int p);
        void split(int part, std::span<const simd::Lane*> labels, int p);

        std::vector<Part> parts;
        std::vector<Int> corners;  ///< The least of each.
    };

    std::int64_t label();
    std::int64_t start_adding();
    std::int64_t open_node();
    std::int64_t add_pair();

    const Model& model_;
    const Front& known_;
    Labelling top_;
    Labelling bottom_;
    std::size_t arc_count_;

    bool is_adding_ = false;
    std::vector<Int> known_points_;
    std::vector<Point> unread_;  ///< Of those.
    std::vector<int> nodes_;     ///< Those still to add up, the most promising last.
    Parts upper_;
    Parts lower_;
    std::vector<std::pair<int, int>> pairs_;  ///< Of their parts, still to be tested.

    Archive front_;
    std::vector<std::pair<int, int>> finds_;  ///< The last move from each end.
    std::vector<Int> suspect_;                ///< The last to dominate a corner.
    std::vector<Int> corner_;
};

}  // namespace pymobb
