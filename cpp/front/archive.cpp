#include "front/archive.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>
#include <utility>

namespace pymobb {
namespace {

constexpr int kLeafSize = 16;

/// The tree is rebuilt when insertions have descended this many levels per point that it holds.
constexpr int kWearPerPoint = 16;

/// By the number of objectives.
constexpr std::array kLookUpWork{100, 200, 400, 800, 2000, 5000};

}  // namespace

Archive::Archive(int p) : p_(p) { add_cells(1); }

std::int64_t Archive::look_up_work(int p) {
    return kLookUpWork[std::min(p, length(kLookUpWork)) - 1];
}

void Archive::add_cells(int count) {
    cells_.resize(cells_.size() + count);
    for (int i = 0; i < count; ++i) {
        boxes_.insert(boxes_.end(), p_, kUnbounded);
        boxes_.insert(boxes_.end(), p_, -kUnbounded);
    }
}

void Archive::widen(int cell, Point point) {
    const auto box = record(boxes_, cell, 2UL * p_);
    for (int k = 0; k < p_; ++k) {
        box[k] = std::min(box[k], point[k]);
        box[p_ + k] = std::max(box[p_ + k], point[k]);
    }
}

/// One pass does both jobs: a point that is dominated cannot also dominate another of the set.
template <class Dimension>
bool Archive::make_room_for(const Int* point, Dimension p) {
    stack_.assign(1, 0);
    while (!stack_.empty()) {
        Cell& cell = cells_[stack_.back()];
        const Int* box = record(boxes_, stack_.back(), 2UL * p).data();
        stack_.pop_back();
        if (!at_most(box, point, p) && !at_most(point, box + p, p)) continue;
        if (cell.left != 0) {
            stack_.push_back(cell.left);
            stack_.push_back(cell.left + 1);
        }
        for (int i = length(cell.slots) - 1; i >= 0; --i) {
            const Int* other = record(points_, cell.slots[i], p).data();
            if (at_most(other, point, p)) return false;
            if (!at_most(point, other, p)) continue;
            vacant_.push_back(cell.slots[i]);
            cell.slots[i] = cell.slots.back();
            cell.slots.pop_back();
        }
    }
    return true;
}

template <class Dimension>
int Archive::find_below(int index, const Int* point, Dimension p) const {
    if (!at_most(record(boxes_, index, 2UL * p).data(), point, p)) return -1;
    const Cell& cell = cells_[index];
    if (cell.left == 0) {
        int found = -1;
        for (const int slot : cell.slots)
            found = at_most(record(points_, slot, p).data(), point, p) ? slot : found;
        return found;
    }
    // The point's own side first: what dominates it is most often near.
    const int slot = point[cell.axis] < cell.threshold ? -1 : find_below(cell.left + 1, point, p);
    return slot >= 0 ? slot : find_below(cell.left, point, p);
}

std::optional<int> Archive::find_below(Point point) const {
    const int slot = with_dimension(p_, [&](auto p) { return find_below(0, point.data(), p); });
    return slot < 0 ? std::nullopt : std::optional(slot);
}

std::vector<int> Archive::nearest(std::span<const double> point, int count) const {
    const auto distance = [&](const Int* least, const Int* most) {
        double sum = 0;
        for (int k = 0; k < p_; ++k) {
            const double gap = std::max({static_cast<double>(least[k]) - point[k],
                                         point[k] - static_cast<double>(most[k]), 0.0});
            const double share = gap / static_cast<double>(boxes_[p_ + k] - boxes_[k] + 1);
            sum += share * share;
        }
        return std::isnan(sum) ? 0 : sum;
    };
    // Best first, over cells and, as their complements, slots.
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    if (size() > 0) queue.emplace(0, 0);
    std::vector<int> found;
    while (!queue.empty() && length(found) < count) {
        const int index = queue.top().second;
        queue.pop();
        if (index < 0) {
            found.push_back(~index);
            continue;
        }
        const Cell& cell = cells_[index];
        for (const int slot : cell.slots)
            queue.emplace(distance(this->point(slot).data(), this->point(slot).data()), ~slot);
        for (int child = cell.left; cell.left != 0 && child < cell.left + 2; ++child) {
            const Int* box = record(boxes_, child, 2UL * p_).data();
            queue.emplace(distance(box, box + p_), child);
        }
    }
    return found;
}

void Archive::build(int cell, std::span<int> slots, int axis) {
    for (const int slot : slots) widen(cell, point(slot));
    if (length(slots) <= kLeafSize) {
        cells_[cell].slots.assign(slots.begin(), slots.end());
        return;
    }
    const int half = length(slots) / 2;
    std::ranges::nth_element(slots, slots.begin() + half, {},
                             [&](int slot) { return point(slot)[axis]; });
    const int left = length(cells_);
    cells_[cell] = {left, axis, point(slots[half])[axis], {}};
    add_cells(2);
    build(left, slots.first(half), (axis + 1) % p_);
    build(left + 1, slots.subspan(half), (axis + 1) % p_);
}

void Archive::place(int slot) {
    int cell = 0;
    int axis = 0;
    widen(cell, point(slot));
    while (cells_[cell].left != 0) {
        const Cell& parent = cells_[cell];
        cell = parent.left + static_cast<int>(point(slot)[parent.axis] >= parent.threshold);
        axis = (parent.axis + 1) % p_;
        widen(cell, point(slot));
        ++wear_;
    }
    cells_[cell].slots.push_back(slot);
    if (wear_ > static_cast<long long>(kWearPerPoint) * (size() + kLeafSize)) {
        std::vector<int> all = slots();
        cells_.clear();
        boxes_.clear();
        wear_ = 0;
        add_cells(1);
        build(0, all, 0);
    } else if (length(cells_[cell].slots) > kLeafSize) {
        std::vector<int> crowd = std::move(cells_[cell].slots);
        build(cell, crowd, axis);
    }
}

std::optional<int> Archive::insert(Point point) {
    if (!with_dimension(p_, [&](auto p) { return make_room_for(point.data(), p); })) return {};
    if (vacant_.empty()) {
        vacant_.push_back(length(points_) / p_);
        points_.resize(points_.size() + p_);
    }
    const int slot = vacant_.back();
    vacant_.pop_back();
    std::ranges::copy(point, record(points_, slot, p_).begin());
    place(slot);
    return slot;
}

std::vector<int> Archive::slots() const {
    std::vector<int> all;
    all.reserve(size());
    for (const Cell& cell : cells_) all.insert(all.end(), cell.slots.begin(), cell.slots.end());
    return all;
}

std::size_t Archive::bytes() const {
    return heap_bytes(points_, vacant_, cells_, boxes_) + 2 * sizeof(int) * size();
}

}  // namespace pymobb
