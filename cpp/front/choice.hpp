// Choosing a few points of a front, or places on its segments, that lie evenly over it. Distances
// are measured in shares of the ranges.
#pragma once

#include <vector>

#include "front/front.hpp"

namespace pymobb {

using Points = std::vector<std::vector<Int>>;

/// A copy of a front's points and segments. The front must not be empty.
class Choice {
public:
    explicit Choice(const Front& front);

    [[nodiscard]] bool has_segment() const;

    /// The least point in objective k, and among those in the next ones, in cyclic order. Values
    /// count as equal within the front's tolerance.
    [[nodiscard]] std::vector<Int> end(int k) const;

    /// What weakly dominates a point by the most, or comes nearest to that.
    [[nodiscard]] std::vector<Int> under(Point point) const;

    /// At most `count`, with all ends if there is room for them, and else with a balanced one.
    [[nodiscard]] Points spread(int count) const;

    /// Adds, up to `count`, whichever point is furthest from those chosen.
    void fill(Points& chosen, int count) const;

private:
    [[nodiscard]] int size() const { return length(points_) / p_; }
    [[nodiscard]] Point point(int i) const { return record(points_, i, p_); }
    [[nodiscard]] double distance(Point a, Point b) const;
    [[nodiscard]] std::vector<Int> on_segment(int i, double share) const;
    [[nodiscard]] Points along_chain(int count) const;
    void even_out(Points& chosen, int fixed) const;

    int p_;
    bool is_outline_;              ///< Whether it is rounded, so that nothing is compared exactly.
    std::vector<Int> points_;      ///< For two objectives, from left to right.
    std::vector<char> is_joined_;  ///< Whether a segment leads to each.
    std::vector<Int> ideal_;
    std::vector<double> scales_;
    std::vector<Int> ties_;
};

/// Appends a point unless it is listed.
void add_once(Points& points, std::vector<Int> point);

}  // namespace pymobb
