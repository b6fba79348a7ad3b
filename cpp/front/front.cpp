#include "front/front.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace pymobb {

Front::Front(std::shared_ptr<const Model> model)
    : model_(std::move(model)),
      packing_(*model_),
      has_segments_(model_->p == 2 && model_->rows[0].is_mixed && model_->rows[1].is_mixed),
      everywhere_(model_->p, kUnbounded),
      guarantee_(model_->p),
      store_(has_segments_ ? make_segment_store(packing_) : make_point_store(model_->p, packing_)) {
}

int Front::take(const Batch& batch, PointLog* log) {
    const int taken = store_->take(batch, log);
    size_.store(store_->size(), std::memory_order_relaxed);
    bytes_.store(store_->bytes(), std::memory_order_relaxed);
    return taken;
}

void Front::check_in(std::span<const Int> solution, Batch& batch) const {
    std::vector<Int> activity;
    if (length(solution) != model_->n() || !model_->evaluate(solution, activity)) {
        throw std::invalid_argument("a solution is not feasible");
    }
    packing_.pack(std::span(activity).first(model_->p), solution, batch);
}

int Front::add(const Batch& batch) {
    const std::scoped_lock lock(mutex_);
    return take(batch, nullptr);
}

bool Front::add(std::span<const Int> solution) {
    Batch batch;
    check_in(solution, batch);
    return add(batch) > 0;
}

void Front::merge(Batch& batch, PointLog& log, bool wait) {
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock && !wait) return;
    if (!lock) lock.lock();
    take(batch, &log);
    batch.points.clear();
    batch.solutions.clear();
}

bool Front::covers(Point point) const {
    const std::scoped_lock lock(mutex_);
    return store_->covers(point);
}

std::vector<Interval> Front::extent() const {
    const std::scoped_lock lock(mutex_);
    return store_->extent();
}

double Front::tolerance(int k, Interval extent) const {
    return model_->rows[k].is_mixed ? tolerance_of(extent) : 0;
}

std::vector<Int> Front::ranges() const {
    std::vector<Int> ranges;
    for (const auto [best, worst] : extent()) ranges.push_back(worst - best);
    return ranges;
}

Batch Front::snapshot() const {
    std::uint64_t cursor = 0;
    return since(cursor, everywhere_);
}

Batch Front::nearest(std::span<const double> point, int count) const {
    const std::scoped_lock lock(mutex_);
    return store_->nearest(point, count);
}

Batch Front::since(std::uint64_t& cursor, Point box) const {
    const std::scoped_lock lock(mutex_);
    return store_->since(cursor, box, true);
}

std::vector<Int> Front::points_since(std::uint64_t& cursor) const {
    const std::scoped_lock lock(mutex_);
    return store_->since(cursor, everywhere_, false).points;
}

std::vector<double> units_of(const Front& front) {
    constexpr Int kPartsOfStride = 1000;
    std::vector<double> units;
    for (int k = 0; const Int range : front.ranges()) {
        const Int least = front.model().rows[k++].stride / kPartsOfStride;
        units.push_back(static_cast<double>(std::max({range, least, Int{1}})));
    }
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
