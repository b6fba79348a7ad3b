#include "front/upper_bound_set.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "control/checks.hpp"

namespace pymobb {
namespace {

constexpr double kSmallGain = 0.05;

/// A line is left out of a zone unless it lowers the lid by this share of the shift.
constexpr double kLeastDip = 0.25;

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
      zones_(front.has_segments() ? std::vector<Int>(2, 1) : steps_of(*root.model),
             front.has_segments()),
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
    std::vector<ZoneId> zones(corners.size() / zones_.width());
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
    if (zones_.has_lids()) return offer_line(model, std::array{std::vector(x.begin(), x.end())});
    if (!model.evaluate(x, activity_)) return false;
    const Point point = std::span(activity_).first(model.p);
    if (!insert(point)) return false;
    model.lift(x, lifted_, root_.model->kinds);
    keep(point, lifted_);
    return true;
}

/// Lines reach the zones by way of the front, which can tell quickest whether they are new.
bool UpperBoundSet::offer_line(const Model& model, std::span<const std::vector<Int>> solutions) {
    for (const std::vector<Int>& x : solutions) {
        if (!model.evaluate(x, activity_)) continue;
        model.lift<Int>(x, lifted_, root_.model->kinds);
        keep(std::span(activity_).first(model.p), lifted_);
    }
    publish(true);
    return catch_up();
}

bool UpperBoundSet::insert_line(std::vector<Place> places) {
    const Chain line(std::move(places));
    const Place down = place_of(shift_.data()) * -1;
    if (!zones_.insert(line.moved(down), line.moved(down * (1 - kLeastDip)))) return false;
    ++finds_.points;
    ++finds_.gain;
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
    front_.packing().pack(point, restored_, found_);
}

void UpperBoundSet::unpack(const Batch& batch, std::size_t i, std::vector<Int>& x) const {
    x.resize(front_.model().n());
    front_.packing().unpack<Int>(batch, i, x);
    root_.postsolve.project(x);
}

std::vector<std::vector<Int>> UpperBoundSet::solutions_near(std::span<const double> point,
                                                            int count) const {
    const Batch batch = front_.nearest(point, count);
    std::vector<std::vector<Int>> solutions(batch.points.size() / point.size());
    for (std::size_t i = 0; i < solutions.size(); ++i) unpack(batch, i, solutions[i]);
    return solutions;
}

bool UpperBoundSet::catch_up() {
    const std::int64_t before = finds_.points;
    for (const std::size_t end = log_.size(); read_ < end && !zones_.is_hurried(); ++read_) {
        const auto [point, note] = log_[read_];
        if (zones_.has_lids()) {
            std::vector line{place_of(point.data())};
            if (note.is_joined) line.insert(line.begin(), place_of(log_[read_ - 1].point.data()));
            while (read_ + 1 < end && log_[read_ + 1].note.is_joined)
                line.push_back(place_of(log_[++read_].point.data()));
            insert_line(std::move(line));
        } else if (read_ < task_start_ || note.source != &found_) {
            insert(point);
        }
    }
    return finds_.points > before;
}

}  // namespace pymobb
