// An index over points that are stored in groups of eight, with a vector for each coordinate.
//
// Level 0 holds the points, and each level above the least values of the groups below. The top
// level is one group. It works well if neighbours in the list are neighbours in space.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "simd/kernels.hpp"
#include "simd/sieve.hpp"

namespace pymobb::simd {

class GroupIndex {
public:
    /// Starts on so many points. Those that fill up the last group have no room.
    void reset(int count, int width) {
        count_ = count;
        group_size_ = static_cast<std::size_t>(width) * kLanes;
        std::size_t total = 1;
        for (int below = count; below > kLanes; total += below) below = groups_of(below);
        lanes_.resize(std::max(lanes_.size(), total * group_size_));
        clear_last_group(lanes_.data(), count);
    }

    /// The first coordinate of a point. The others follow kLanes apart.
    Lane* point(unsigned i) { return at(lanes_.data(), i); }

    /// Builds the upper levels, once all points are written.
    void close() {
        Lane* level = lanes_.data();
        levels_.assign(1, level);
        for (int count = count_; count > kLanes; levels_.push_back(level)) {
            count = groups_of(count);
            Lane* above = level + count * group_size_;
            clear_last_group(above, count);
            for (int i = 0; i < count; ++i) {
                for (std::size_t k = 0; k < group_size_; k += kLanes, level += kLanes) {
                    Lane least = level[0];
                    for (int lane = 1; lane < kLanes; ++lane) least = std::min(least, level[lane]);
                    at(above, i)[k] = least;
                }
            }
        }
    }

    [[nodiscard]] const Lane* const* levels() const { return levels_.data(); }
    [[nodiscard]] int top_level() const { return static_cast<int>(levels_.size()) - 1; }
    [[nodiscard]] std::size_t bytes() const { return lanes_.capacity() * sizeof(Lane); }

private:
    static int groups_of(int count) { return padded(count) / kLanes; }

    [[nodiscard]] Lane* at(Lane* level, unsigned i) const {
        return level + i / kLanes * group_size_ + i % kLanes;
    }

    void clear_last_group(Lane* level, int count) const {
        std::fill_n(level + std::max(groups_of(count) - 1, 0) * group_size_, group_size_, kNoRoom);
    }

    int count_ = 0;
    std::size_t group_size_ = 0;
    std::vector<Lane> lanes_;
    std::vector<const Lane*> levels_;
};

}  // namespace pymobb::simd
