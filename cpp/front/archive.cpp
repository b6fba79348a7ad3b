#include "front/archive.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <queue>
#include <utility>

namespace pymobb {
namespace {

using simd::kBoxes;

/// A rebuild leaves room in each cell.
constexpr int kFill = 13;

constexpr float kNowhere = std::numeric_limits<float>::infinity();

/// By the number of objectives.
constexpr std::array kLookUpWork{100, 200, 400, 800, 2000, 5000};

}  // namespace

Archive::Archive(int p) : p_(p), origin_(p), scales_(p, 1) { add_cell(true); }

std::int64_t Archive::look_up_work(int p) {
    return kLookUpWork[std::min(p, length(kLookUpWork)) - 1];
}

void Archive::box_of(Point point, Box& box) const {
    for (int k = 0; k < p_; ++k) {
        box[k] = static_cast<float>(static_cast<double>(point[k]) - origin_[k]);
        box[p_ + k] = -box[k];
    }
}

void Archive::box_of(int entry, bool is_slot, Box& box) const {
    if (is_slot) return box_of(point(entry), box);
    for (int v = 0; v < 2 * p_; ++v)
        box[v] = std::ranges::min(std::span(boxes(entry) + std::ptrdiff_t{v} * kBoxes, kBoxes));
}

void Archive::set_box(int cell, int i, const Box& box) {
    const auto values = record(boxes_, cell, 2UL * p_ * kBoxes);
    for (int v = 0; v < 2 * p_; ++v) values[v * kBoxes + i] = box[v];
}

int Archive::find_below(int cell, Point point, const Box& box) const {
    const Cell& own = cells_[cell];
    for (unsigned mask = simd::kernels().boxes_under(boxes(cell), box.data(), p_); mask != 0;
         mask &= mask - 1) {
        const int entry = own.entries[std::countr_zero(mask)];
        if (own.is_leaf) {
            if (at_most(this->point(entry).data(), point.data(), p_)) return entry;
        } else if (const int slot = find_below(entry, point, box); slot >= 0) {
            return slot;
        }
    }
    return -1;
}

std::optional<int> Archive::find_below(Point point) const {
    Box box;  // NOLINT(*-member-init): only 2p values are used
    box_of(point, box);
    const int slot = find_below(root_, point, box);
    return slot < 0 ? std::nullopt : std::optional(slot);
}

/// The boxes further up stay as large as they were.
void Archive::remove_above(int cell, Point point, const Box& box) {
    Cell& own = cells_[cell];
    const int count = own.count;
    for (unsigned mask =
             simd::kernels().boxes_under(boxes(cell) + std::ptrdiff_t{p_} * kBoxes, &box[p_], p_);
         mask != 0;) {
        const int i = static_cast<int>(std::bit_width(mask)) - 1;
        mask ^= 1U << i;
        if (!own.is_leaf) {
            remove_above(own.entries[i], point, box);
        } else if (at_most(point.data(), this->point(own.entries[i]).data(), p_)) {
            vacant_.push_back(std::exchange(own.entries[i], own.entries[--own.count]));
        }
    }
    if (own.count < count) fill(cell, std::span(own.entries).first(own.count));
}

int Archive::add_cell(bool is_leaf) {
    cells_.push_back({.is_leaf = is_leaf});
    boxes_.insert(boxes_.end(), 2UL * p_ * kBoxes, kNowhere);
    return length(cells_) - 1;
}

void Archive::fill(int cell, std::span<const int> entries) {
    std::ranges::fill(record(boxes_, cell, 2UL * p_ * kBoxes), kNowhere);
    cells_[cell].count = 0;
    for (const int entry : entries) append(cell, entry);
}

/// Reorders entries so that those before `middle` are on one side of their widest objective.
void Archive::part_at(std::span<int> entries, bool are_slots, int middle) const {
    const auto place_of = [&](int entry, int k) {
        if (are_slots) return static_cast<double>(point(entry)[k]);
        const float* least = boxes(entry) + std::ptrdiff_t{k} * kBoxes;
        return std::min<double>(std::ranges::min(std::span(least, kBoxes)), kUnbounded);
    };
    const int step = 1 + length(entries) / (2 * kBoxes);
    std::pair widest(-1.0, 0);
    for (int k = 0; k < p_; ++k) {
        double least = place_of(entries[0], k);
        double most = least;
        for (int i = step; i < length(entries); i += step) {
            const double place = place_of(entries[i], k);
            least = std::min(least, place);
            most = std::max(most, place);
        }
        widest = std::max(widest, std::pair((most - least) * scales_[k], k));
    }
    std::ranges::nth_element(entries, entries.begin() + middle, {},
                             [&](int entry) { return place_of(entry, widest.second); });
}

/// A full cell is split, and the new half is returned.
std::optional<int> Archive::append(int cell, int entry) {
    const bool is_leaf = cells_[cell].is_leaf;
    if (int& count = cells_[cell].count; count < kBoxes) {
        Box box;  // NOLINT(*-member-init): only 2p values are used
        box_of(entry, is_leaf, box);
        set_box(cell, count, box);
        cells_[cell].entries[count++] = entry;
        return {};
    }
    std::array<int, kBoxes + 1> entries{entry};
    std::ranges::copy(cells_[cell].entries, entries.begin() + 1);
    part_at(entries, is_leaf, kBoxes / 2);
    const int other = add_cell(is_leaf);
    fill(cell, std::span(entries).first(kBoxes / 2));
    fill(other, std::span(entries).subspan(kBoxes / 2));
    return other;
}

/// The entry whose box would grow least.
int Archive::nearest_entry(int cell, const Box& box) const {
    std::array<float, kBoxes> growth{};
    const float* values = boxes(cell);
    for (int v = 0; v < 2 * p_; ++v, values += kBoxes) {
        const float scale = scales_[v < p_ ? v : v - p_];
        for (int i = 0; i < kBoxes; ++i) growth[i] += std::max(values[i] - box[v], 0.0F) * scale;
    }
    return static_cast<int>(std::min_element(growth.begin(), growth.begin() + cells_[cell].count) -
                            growth.begin());
}

/// Returns the cell's new sibling, if it was split.
std::optional<int> Archive::place(int cell, int slot, const Box& box) {
    if (cells_[cell].is_leaf) return append(cell, slot);
    const int i = nearest_entry(cell, box);
    const int child = cells_[cell].entries[i];
    const std::optional<int> sibling = place(child, slot, box);
    Box grown;  // NOLINT(*-member-init): only 2p values are used
    for (int v = 0; v < 2 * p_; ++v) grown[v] = std::min(box[v], boxes(cell)[v * kBoxes + i]);
    if (sibling) box_of(child, false, grown);
    set_box(cell, i, grown);
    return sibling ? append(cell, *sibling) : std::nullopt;
}

/// Builds a cell for each compact part of at most so many slots.
void Archive::build_parts(std::span<int> slots, int capacity, std::vector<int>& cells) {
    const int parts = (length(slots) + capacity - 1) / capacity;
    if (parts == 1) return cells.push_back(build(slots));
    const auto middle = static_cast<int>(std::ssize(slots) * (parts / 2) / parts);
    part_at(slots, true, middle);
    build_parts(slots.first(middle), capacity, cells);
    build_parts(slots.subspan(middle), capacity, cells);
}

int Archive::build(std::span<int> slots) {
    const int cell = add_cell(length(slots) <= kFill);
    if (cells_[cell].is_leaf) {
        fill(cell, slots);
        return cell;
    }
    int capacity = kFill;
    while (capacity < (length(slots) + kFill - 1) / kFill) capacity *= kFill;
    std::vector<int> children;
    build_parts(slots, capacity, children);
    fill(cell, children);
    return cell;
}

void Archive::rebuild() {
    const std::vector<Interval> spans = extent();
    std::vector<int> all = slots();
    for (int k = 0; k < p_; ++k) {
        origin_[k] = static_cast<double>(point(all[all.size() / 2])[k]);
        const double range =
            static_cast<double>(spans[k].upper) - static_cast<double>(spans[k].lower);
        scales_[k] = static_cast<float>(1 / (range + 1));
    }
    cells_.clear();
    boxes_.clear();
    root_ = build(all);
    due_ = length(all) + kBoxes;
}

std::optional<int> Archive::insert(Point point) {
    Box box;  // NOLINT(*-member-init): only 2p values are used
    box_of(point, box);
    if (find_below(root_, point, box) >= 0) return {};
    remove_above(root_, point, box);
    if (vacant_.empty()) {
        vacant_.push_back(length(points_) / p_);
        points_.resize(points_.size() + p_);
    }
    const int slot = vacant_.back();
    vacant_.pop_back();
    std::ranges::copy(point, record(points_, slot, p_).begin());
    if (const std::optional<int> sibling = place(root_, slot, box)) {
        const std::array halves{root_, *sibling};
        fill(root_ = add_cell(false), halves);
    }
    if (--due_ < 0) rebuild();
    return slot;
}

std::vector<int> Archive::nearest(std::span<const double> point, int count) const {
    Box whole;  // NOLINT(*-member-init): only 2p values are used
    box_of(root_, false, whole);
    const auto distance = [&](int cell, int i) {
        double sum = 0;
        for (int k = 0; k < p_; ++k) {
            const double place = point[k] - origin_[k];
            const double gap = std::max({boxes(cell)[k * kBoxes + i] - place,
                                         boxes(cell)[(p_ + k) * kBoxes + i] + place, 0.0});
            const double share = gap / (1.0 - whole[p_ + k] - whole[k]);
            sum += share * share;
        }
        return std::isnan(sum) ? 0 : sum;
    };
    // Best first, over cells and, as their complements, slots.
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    queue.emplace(0, root_);
    std::vector<int> found;
    while (!queue.empty() && length(found) < count) {
        const int index = queue.top().second;
        queue.pop();
        if (index < 0) {
            found.push_back(~index);
            continue;
        }
        const Cell& cell = cells_[index];
        for (int i = 0; i < cell.count; ++i)
            queue.emplace(distance(index, i), cell.is_leaf ? ~cell.entries[i] : cell.entries[i]);
    }
    return found;
}

std::vector<Interval> Archive::extent() const {
    std::vector<Interval> spans(p_, {kUnbounded, -kUnbounded});
    for (const int slot : slots()) {
        for (int k = 0; const Int value : point(slot)) {
            spans[k] = {std::min(spans[k].lower, value), std::max(spans[k].upper, value)};
            ++k;
        }
    }
    return spans;
}

std::vector<int> Archive::slots() const {
    std::vector<int> all;
    all.reserve(size());
    for (const Cell& cell : cells_) {
        if (cell.is_leaf)
            all.insert(all.end(), cell.entries.begin(), cell.entries.begin() + cell.count);
    }
    return all;
}

std::size_t Archive::bytes() const { return heap_bytes(points_, vacant_, cells_, boxes_); }

}  // namespace pymobb
