// Boxes of objective space in which the front weakly dominates every solution. The learners of a
// search tell each other of them here. All methods may be called from any thread.
#pragma once

#include <mutex>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

class ClosedBoxes {
public:
    void add(Point corner) {
        const std::scoped_lock lock(mutex_);
        corners_.insert(corners_.end(), corner.begin(), corner.end());
    }

    /// The corners that came after `cursor`, which starts at 0 and is moved on.
    std::vector<Int> since(std::size_t& cursor) const {
        const std::scoped_lock lock(mutex_);
        const auto news = std::span(corners_).subspan(cursor);
        cursor = corners_.size();
        return {news.begin(), news.end()};
    }

    [[nodiscard]] std::size_t bytes() const {
        const std::scoped_lock lock(mutex_);
        return heap_bytes(corners_);
    }

private:
    mutable std::mutex mutex_;
    std::vector<Int> corners_;
};

}  // namespace pymobb
