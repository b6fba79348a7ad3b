#include "run/gap.hpp"

#include <algorithm>

#include "bound/halfspace_test.hpp"
#include "front/zones.hpp"

namespace pymobb {
namespace {

/// The zones of some of the points give a true guarantee too. These take milliseconds.
constexpr std::size_t kMostSampledZones = 3000;

/// The shift starts at this share of the ranges, and grows by this factor until it is proven.
constexpr double kLeastShare = 1e-6;
constexpr double kShareGrowth = 1.05;

std::vector<Int> sampled_zones(const Front& front) {
    const int p = front.model().p;
    std::uint64_t cursor = 0;
    const std::vector<Int> points = front.points_since(cursor);
    std::vector<Point> order = shuffled_points(points, p);
    for (int k = 0; k < p; ++k)
        order.insert(order.begin() + k,
                     std::ranges::min(order, {}, [k](Point point) { return point[k]; }));
    Zones zones(p);
    for (std::size_t i = 0; i < order.size() && zones.live_count() < kMostSampledZones; ++i) {
        zones.insert(order[i]);
    }
    std::vector<Int> corners = zones.live_corners();
    zones.sort_spatially(corners);
    return corners;
}

}  // namespace

void measure_gap(Point least_shift, Front& front) {
    const Model& model = front.model();
    const int p = model.p;
    const Shift proven = front.guarantee().shift().value_or(Shift(p, kMaxActivity));
    if (front.size() == 0 || std::ranges::max(proven) == 0) return;
    const std::vector<double> units = units_of(front);
    Shift shift(p);
    const auto move_to = [&](double share) {
        for (int k = 0; k < p; ++k) {
            const double part = share * units[k];
            const auto [least, most] = model.objective_span(k);
            const auto own = static_cast<Int>(std::min(part, static_cast<double>(most - least)));
            shift[k] = std::min(std::max({own, least_shift[k], Int{1}}), proven[k]);
        }
    };

    const std::vector<double> halfspaces = front.guarantee().root_bounds();
    HalfspaceTest test(halfspaces, p);
    std::vector<Int> moved(p);
    const auto is_empty = [&](Point corner) {
        for (int k = 0; k < p; ++k) {
            moved[k] = std::min(corner[k] - shift[k], model.objective_span(k).upper);
            if (moved[k] < model.objective_span(k).lower) return true;
        }
        return test.is_below(moved.data());
    };
    const std::vector<Int> corners = sampled_zones(front);
    double share = kLeastShare;
    move_to(share);
    for (std::size_t i = 0; i < corners.size() / p; ++i) {
        while (shift != proven && !is_empty(record(corners, i, p))) {
            if (share > kMaxActivity) return;  // The proven shift stands in the way.
            move_to(share *= kShareGrowth);
        }
    }
    front.prove(shift);
}

}  // namespace pymobb
