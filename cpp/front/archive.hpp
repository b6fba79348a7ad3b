// A set of mutually non-dominated points, in a k-d tree.
//
// Each cell knows a box around its points, so a new point meets only the cells that could dominate
// it or that it could dominate. Points live in numbered slots, which the caller can use to keep
// data of its own beside them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/types.hpp"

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

    /// The slots in use.
    [[nodiscard]] std::vector<int> slots() const;

    [[nodiscard]] std::size_t bytes() const;

private:
    struct Cell {
        int left = 0;  ///< The first of two children; 0 in a leaf.
        int axis = 0;
        Int threshold = 0;
        std::vector<int> slots;
    };

    template <class Dimension>
    bool make_room_for(const Int* point, Dimension p);

    template <class Dimension>
    int find_below(int index, const Int* point, Dimension p) const;

    void place(int slot);
    void build(int cell, std::span<int> slots, int axis);
    void widen(int cell, Point point);
    void add_cells(int count);

    int p_;
    std::vector<Int> points_;
    std::vector<int> vacant_;
    std::vector<Cell> cells_;
    std::vector<Int> boxes_;  ///< For each cell, its least and then its greatest corner.
    mutable std::vector<int> stack_;
    long long wear_ = 0;  ///< Grows with the depth of each insertion; too much means a rebuild.
};

}  // namespace pymobb
