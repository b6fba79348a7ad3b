#include "front/upper_bound_set.hpp"

#include <algorithm>
#include <numeric>

#include "control/checks.hpp"

namespace pymobb {
namespace {

constexpr double kSmallGain = 0.05;

std::vector<Int> steps_of(const Model& model) {
    std::vector<Int> steps(model.p);
    for (int k = 0; k < model.p; ++k) steps[k] = model.objective_step(k);
    return steps;
}

}  // namespace

UpperBoundSet::UpperBoundSet(const Presolved& root, Front& front, PointLog& log)
    : root_(root),
      front_(front),
      log_(log),
      zones_(steps_of(*root.model)),
      overflow_(root.model->p) {}

Int UpperBoundSet::round_down(int k, Int value) const {
    const Int step = zones_.step(k);
    const Int offset = root_.model->offset[k];
    return step == 1 ? value : offset + floor_quotient(value - offset, step) * step;
}

std::vector<ZoneId> UpperBoundSet::start(std::span<const Int> corners, Point shift,
                                         std::size_t points_seen) {
    moved_.assign(corners.begin(), corners.end());
    for (int k = 0; k < zones_.p(); ++k) {
        const Int worst = root_.model->objective_span(k).upper;
        for (std::size_t i = k; i < moved_.size(); i += zones_.p()) {
            moved_[i] = round_down(k, std::min(moved_[i], worst));
        }
    }
    zones_.reset(moved_);
    if (overflow_.size() > 0) overflow_ = Archive(zones_.p());
    points_ = 0;
    shift_.assign(shift.begin(), shift.end());
    moved_.resize(shift.size());
    read_ = points_seen;
    task_start_ = log_.size();
    is_shifted_ = std::ranges::max(shift) > 0;
    std::vector<ZoneId> zones(corners.size() / shift.size());
    std::iota(zones.begin(), zones.end(), 0);
    return zones;
}

bool UpperBoundSet::insert(Point point) {
    for (int k = 0; k < zones_.p(); ++k)
        moved_[k] = round_down(k, point[k] - shift_[k] + zones_.step(k) - 1);
    const bool closes_gap = !is_shifted_ || zones_.holds(zones_.root(), point);
    const bool is_new = zones_.is_crowded(points_)
                            ? zones_.holds(zones_.root(), moved_) && overflow_.insert(moved_)
                            : !is_overflow(moved_) && zones_.insert(moved_);
    if (!is_new) return false;
    ++points_;
    ++finds_.points;
    finds_.gain += closes_gap ? 1 : kSmallGain;
    return true;
}

bool UpperBoundSet::refine(ZoneId zone) {
    const auto slot = overflow_.find_below(zones_.point(zone));
    return slot && zones_.insert(overflow_.point(*slot));
}

bool UpperBoundSet::offer(const Model& model, std::span<const Int> x) {
    if (!model.evaluate(x, activity_)) return false;
    const Point point = std::span(activity_).first(model.p);
    if (!insert(point)) return false;
    model.lift(x, lifted_);
    keep(point, lifted_);
    return true;
}

void UpperBoundSet::add(std::span<const Int> x) {
    const std::vector<Int> point = root_.model->point_of(x);
    insert(point);
    keep(point, x);
}

void UpperBoundSet::keep(Point point, std::span<const Int> x) {
    root_.postsolve.restore(x, restored_);
    ensure("a solution meets the user's rows, and has its point", [&] {
        std::vector<Int> activity;
        return front_.model().evaluate(restored_, activity) &&
               std::ranges::equal(point, std::span(activity).first(point.size()));
    });
    front_.pack(point, restored_, found_);
}

void UpperBoundSet::unpack(const Batch& batch, std::size_t i, std::vector<Int>& x) const {
    x.resize(front_.model().n());
    front_.unpack<Int>(batch, i, x);
    root_.postsolve.project(x);
}

std::vector<std::vector<Int>> UpperBoundSet::solutions_near(std::span<const double> point,
                                                            int count) const {
    const Batch batch = front_.nearest(point, count);
    std::vector<std::vector<Int>> solutions(batch.points.size() / point.size());
    for (std::size_t i = 0; i < solutions.size(); ++i) unpack(batch, i, solutions[i]);
    return solutions;
}

void UpperBoundSet::catch_up() {
    for (const std::size_t end = log_.size(); read_ < end && !zones_.is_hurried(); ++read_) {
        const auto [point, source] = log_[read_];
        if (read_ < task_start_ || source != &found_) insert(point);
    }
}

}  // namespace pymobb
