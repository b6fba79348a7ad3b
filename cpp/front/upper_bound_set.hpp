// One thread's view of the upper bound set: the zones of its task, kept up with its own new points
// and with those of the other threads.
//
// A round with shift s looks only for points that beat the front by more than s. So the zones here
// are moved down by s, and so is each point that splits them. Both are then rounded to
// values that the objectives of the presolved model can take.
#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "front/archive.hpp"
#include "front/front.hpp"
#include "front/point_log.hpp"
#include "front/zones.hpp"
#include "presolve/presolve.hpp"

namespace pymobb {

class UpperBoundSet {
public:
    UpperBoundSet(const Presolved& root, Front& front, PointLog& log);

    /// Another view of the same front.
    [[nodiscard]] UpperBoundSet sibling() const { return {root_, front_, log_}; }

    /// Begins a task on corners that are moved down already. Lists their zones.
    std::vector<ZoneId> start(std::span<const Int> corners, Point shift, std::size_t points_seen);

    [[nodiscard]] Point shift() const { return shift_; }

    /// How much of the log the zones reflect.
    [[nodiscard]] std::size_t points_seen() const { return read_; }

    [[nodiscard]] const Zones& zones() const { return zones_; }
    [[nodiscard]] Front& front() const { return front_; }

    /// The points that were new here, and their worth. One that beats the front by the shift closes
    /// a gap that the round is after, and is worth 1. Any other is worth little.
    struct Finds {
        std::int64_t points = 0;
        double gain = 0;
    };
    [[nodiscard]] Finds finds() const { return finds_; }

    /// See Guarantee::add_root_bound.
    void add_root_bound(std::span<const double> halfspace) {
        front_.guarantee().add_root_bound(halfspace);
    }

    /// See Zones::close.
    void close(ZoneId zone) { zones_.close(zone); }

    [[nodiscard]] bool has_overflow() const { return overflow_.size() > 0; }

    /// Whether a point is ruled out although a live zone may still hold it.
    [[nodiscard]] bool is_overflow(Point point) const {
        return has_overflow() && overflow_.find_below(point).has_value();
    }

    /// Splits a live zone, crowded or not, if a point that was left out lies in it. Says whether it
    /// did.
    bool refine(ZoneId zone);

    /// Takes a solution of a reduced model if it is feasible and new, and says so.
    bool offer(const Model& model, std::span<const Int> x);

    /// The same for solutions with the same integers, from left to right, and the segments between.
    bool offer_line(const Model& model, std::span<const std::vector<Int>> solutions);

    /// Takes a feasible solution of the root, even one that lies in none of these zones.
    void add(std::span<const Int> x);

    /// The same for the front alone: it splits no zone.
    void pass_on(std::span<const Int> x) {
        ++finds_.points;
        keep(root_.model->point_of(x), x);
    }

    /// The same for a solution of the user's model.
    void pass_on_restored(std::span<const Int> x) {
        ++finds_.points;
        front_.packing().pack(front_.model().point_of(x), x, found_);
    }

    /// Splits the zones by a point whose solution is kept elsewhere. Says whether it was new here.
    bool insert(Point point);

    /// Writes solution i of a batch in the root's columns. It need not be feasible there.
    void unpack(const Batch& batch, std::size_t i, std::vector<Int>& x) const;

    /// The same for the front's nearest points, nearest first.
    [[nodiscard]] std::vector<std::vector<Int>> solutions_near(std::span<const double> point,
                                                               int count) const;

    [[nodiscard]] bool has_news() const { return !found_.points.empty(); }

    /// Hands new points to the front. Without `wait` it keeps them if the front is busy.
    void publish(bool wait) { front_.merge(found_, log_, wait); }

    /// See Zones::is_hurried.
    void hurry_when(std::function<bool()> test) { zones_.is_hurried = std::move(test); }

    /// Splits the zones by what other threads have published. Says whether any was split.
    bool catch_up();

private:
    void keep(Point point, std::span<const Int> x);
    bool insert_line(std::vector<Place> places);
    [[nodiscard]] Int round_down(int k, Int value) const;

    const Presolved& root_;
    Front& front_;
    PointLog& log_;
    Zones zones_;
    Archive overflow_;  ///< The points, moved down, that came when the zones were crowded.
    std::vector<Int> shift_;
    bool is_shifted_ = false;
    Finds finds_;
    Batch found_;
    std::size_t points_ = 0;  ///< New to this task.
    std::size_t read_ = 0;
    std::size_t task_start_ = 0;  ///< Our own entries from here on are in the zones already.

    std::vector<Int> activity_;
    std::vector<Int> moved_;
    std::vector<Int> lifted_;
    std::vector<Int> restored_;
};

}  // namespace pymobb
