// A set of mutually non-dominated points, in a tree of boxes (an R-tree).
//
// A cell has up to 16 entries, and tests all their boxes at once. So a new point meets only the
// cells that could dominate it or that it could dominate. The boxes are in floats. Rounding keeps
// the order of values, so they let through all that they must, and the points are then compared
// exactly. Points live in numbered slots, which the caller can use to keep data of its own.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/types.hpp"
#include "simd/kernels.hpp"

namespace pymobb {

class Archive {
public:
    explicit Archive(int p);

    /// About what find_below() takes in a large set, as work.
    static std::int64_t look_up_work(int p);

    /// Adds the point, unless one that is there weakly dominates it, and removes all that it
    /// dominates. Returns its slot.
    std::optional<int> insert(Point point);

    /// The slot of some point of the set that weakly dominates this one.
    [[nodiscard]] std::optional<int> find_below(Point point) const;

    /// The slots of up to so many points, nearest first. Each objective counts by its range.
    [[nodiscard]] std::vector<int> nearest(std::span<const double> point, int count) const;

    [[nodiscard]] int size() const { return length(points_) / p_ - length(vacant_); }
    [[nodiscard]] Point point(int slot) const { return record(points_, slot, p_); }

    /// For each objective, its least and its greatest value. The set must not be empty.
    [[nodiscard]] std::vector<Interval> extent() const;

    /// The slots in use.
    [[nodiscard]] std::vector<int> slots() const;

    [[nodiscard]] std::size_t bytes() const;

private:
    struct Cell {
        bool is_leaf = true;
        int count = 0;
        std::array<int, simd::kBoxes> entries{};  ///< Slots in a leaf, and else cells.
    };

    /// The least corner, and then the greatest one negated. So each of the 2p values is a minimum.
    using Box = std::array<float, 2UL * kMaxObjectives>;

    /// Value v of the box of entry i is at v * kBoxes + i.
    [[nodiscard]] const float* boxes(int cell) const {
        return record(boxes_, cell, 2UL * p_ * simd::kBoxes).data();
    }

    void box_of(Point point, Box& box) const;
    void box_of(int entry, bool is_slot, Box& box) const;
    void set_box(int cell, int i, const Box& box);
    [[nodiscard]] int find_below(int cell, Point point, const Box& box) const;
    void remove_above(int cell, Point point, const Box& box);

    int add_cell(bool is_leaf);
    void fill(int cell, std::span<const int> entries);
    [[nodiscard]] int nearest_entry(int cell, const Box& box) const;
    std::optional<int> place(int cell, int slot, const Box& box);
    std::optional<int> append(int cell, int entry);
    void part_at(std::span<int> entries, bool are_slots, int middle) const;
    void build_parts(std::span<int> slots, int capacity, std::vector<int>& cells);
    int build(std::span<int> slots);
    void rebuild();

    int p_;
    std::vector<Int> points_;
    std::vector<int> vacant_;
    std::vector<Cell> cells_;
    std::vector<float> boxes_;
    int root_ = 0;
    int due_ = 0;  ///< Insertions until the next rebuild.

    // As of the last rebuild.
    std::vector<double> origin_;  ///< Boxes count from this point of the set.
    std::vector<float> scales_;   ///< One over each range.
};

}  // namespace pymobb
