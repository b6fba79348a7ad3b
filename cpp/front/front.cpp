#include "front/front.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

namespace pymobb {

Front::Front(std::shared_ptr<const Model> model) : model_(std::move(model)), archive_(model_->p) {
    constexpr int kWordBits = 64;
    int used = 0;
    for (const Int range : model_->range) {
        const int bits = std::max(1, static_cast<int>(std::bit_width<std::uint64_t>(range)));
        if (used + bits > kWordBits) {
            ++words_;
            used = 0;
        }
        fields_.push_back({static_cast<int>(words_) - 1, used, (std::uint64_t{1} << bits) - 1});
        used += bits;
    }
}

void Front::pack(Point point, std::span<const Int> solution, Batch& batch) const {
    batch.points.insert(batch.points.end(), point.begin(), point.end());
    batch.solutions.resize(batch.solutions.size() + words_);
    const auto words = std::span(batch.solutions).last(words_);
    for (int j = 0; j < length(fields_); ++j) {
        words[fields_[j].word] |= static_cast<std::uint64_t>(solution[j]) << fields_[j].shift;
    }
}

bool Front::take(const Batch& batch, std::size_t i) {
    const auto slot = archive_.insert(record(batch.points, i, model_->p));
    if (!slot) return false;
    if (*slot == length(arrival_)) {
        arrival_.push_back(0);
        solutions_.resize(solutions_.size() + words_);
    }
    arrival_[*slot] = ++arrivals_;
    std::ranges::copy(record(batch.solutions, i, words_),
                      record(solutions_, *slot, words_).begin());
    size_.store(archive_.size(), std::memory_order_relaxed);
    bytes_.store(archive_.bytes() + heap_bytes(solutions_, arrival_), std::memory_order_relaxed);
    return true;
}

bool Front::add(std::span<const Int> solution) {
    std::vector<Int> activity;
    if (length(solution) != model_->n() || !model_->evaluate(solution, activity)) {
        throw std::invalid_argument("a solution is not feasible");
    }
    Batch batch;
    pack(std::span(activity).first(model_->p), solution, batch);
    const std::scoped_lock lock(mutex_);
    return take(batch, 0);
}

void Front::merge(Batch& batch, PointLog& log, bool wait) {
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock && !wait) return;
    if (!lock) lock.lock();
    for (std::size_t i = 0; i < batch.points.size() / model_->p; ++i) {
        if (take(batch, i)) log.append(record(batch.points, i, model_->p), &batch);
    }
    batch.points.clear();
    batch.solutions.clear();
}

bool Front::covers(Point point) const {
    const std::scoped_lock lock(mutex_);
    return archive_.find_below(point).has_value();
}

std::vector<Int> Front::ranges() const {
    const std::scoped_lock lock(mutex_);
    const std::vector<int> slots = archive_.slots();
    std::vector<Int> ranges(model_->p);
    for (int k = 0; k < model_->p && !slots.empty(); ++k) {
        const auto value = [&](int slot) { return archive_.point(slot)[k]; };
        const auto [best, worst] = std::ranges::minmax(slots, {}, value);
        ranges[k] = value(worst) - value(best);
    }
    return ranges;
}

Batch Front::snapshot() const {
    const std::scoped_lock lock(mutex_);
    return batch_of(archive_.slots());
}

Batch Front::nearest(std::span<const double> point, int count) const {
    const std::scoped_lock lock(mutex_);
    return batch_of(archive_.nearest(point, count));
}

Batch Front::batch_of(std::span<const int> slots) const {
    Batch batch;
    for (const int slot : slots) {
        const Point point = archive_.point(slot);
        const auto words = record(solutions_, slot, words_);
        batch.points.insert(batch.points.end(), point.begin(), point.end());
        batch.solutions.insert(batch.solutions.end(), words.begin(), words.end());
    }
    return batch;
}

std::vector<int> Front::slots_since(std::uint64_t& cursor) const {
    std::vector<int> slots = archive_.slots();
    std::erase_if(slots, [&](int slot) { return arrival_[slot] <= cursor; });
    cursor = arrivals_;
    return slots;
}

Batch Front::since(std::uint64_t& cursor, Point box) const {
    const std::scoped_lock lock(mutex_);
    std::vector<int> slots = slots_since(cursor);
    std::erase_if(slots, [&](int slot) {
        return !at_most(archive_.point(slot).data(), box.data(), model_->p);
    });
    return batch_of(slots);
}

std::vector<Int> Front::points_since(std::uint64_t& cursor) const {
    const std::scoped_lock lock(mutex_);
    std::vector<Int> points;
    for (const int slot : slots_since(cursor)) {
        const Point point = archive_.point(slot);
        points.insert(points.end(), point.begin(), point.end());
    }
    return points;
}

std::vector<double> units_of(const Front& front) {
    std::vector<double> units;
    for (int k = 0; const Int range : front.ranges())
        units.push_back(static_cast<double>(std::max(range, front.model().rows[k++].stride)));
    return units;
}

double share_of_ranges(const Front& front, const Shift& shift) {
    double share = 0;
    for (int k = 0; const double unit : units_of(front))
        share = std::max(share, static_cast<double>(shift[k++]) / unit);
    return share;
}

Shift finer(const Front& front, const Shift& shift, double step, Point least) {
    const std::vector<double> units = units_of(front);
    Shift next = shift;
    for (int k = 0; k < length(shift); ++k) next[k] = shift[k] > least[k] ? shift[k] : 0;
    const double share = share_of_ranges(front, next);
    for (int k = 0; k < length(shift); ++k) {
        const double part = std::max(share * units[k], static_cast<double>(shift[k]) / step) / step;
        const auto own = static_cast<Int>(std::min<double>(part, kMaxActivity));
        next[k] = std::min(std::max(own, least[k]), shift[k]);
    }
    return next;
}

}  // namespace pymobb
