#include "front/upper_bound_set.hpp"

namespace pymobb {

void UpperBoundSet::start(std::span<const Int> corners, Point shift, std::size_t points_seen) {
    zones_.reset(corners);
    if (overflow_.size() > 0) overflow_ = Archive(zones_.p());
    points_ = 0;
    shift_.assign(shift.begin(), shift.end());
    moved_.resize(shift.size());
    read_ = points_seen;
    task_start_ = log_.size();
}

bool UpperBoundSet::insert(Point point) {
    for (int k = 0; k < zones_.p(); ++k) moved_[k] = point[k] - shift_[k];
    const bool is_new = zones_.is_crowded(points_)
                            ? zones_.holds(zones_.root(), moved_) && overflow_.insert(moved_)
                            : !is_overflow(moved_) && zones_.insert(moved_);
    points_ += static_cast<int>(is_new);
    return is_new;
}

bool UpperBoundSet::refine(ZoneId zone) {
    const auto slot = overflow_.find_below(Point(zones_.corner(zone), zones_.p()));
    return slot && zones_.insert(overflow_.point(*slot));
}

bool UpperBoundSet::offer(const Model& model, std::span<const Int> x) {
    if (!model.evaluate(x, activity_)) return false;
    const Point point = std::span(activity_).first(model.p);
    if (!insert(point)) return false;
    model.lift(x, lifted_);
    front_.pack(point, lifted_, found_);
    return true;
}

void UpperBoundSet::catch_up() {
    for (const std::size_t end = log_.size(); read_ < end && !zones_.is_hurried(); ++read_) {
        const auto [point, source] = log_[read_];
        if (read_ < task_start_ || source != &found_) insert(point);
    }
}

}  // namespace pymobb
