#include "run/guarantee.hpp"

#include <algorithm>
#include <ranges>

#include "bound/cut_test.hpp"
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

std::optional<Shift> guarantee(const Front& front, const std::optional<Shift>& proven) {
    if (front.size() == 0 || (proven && std::ranges::max(*proven) == 0)) return proven;
    const Model& model = front.model();
    const int p = model.p;
    std::vector<double> units(p);
    const std::vector<Int> ranges = front.ranges();
    for (int k = 0; k < p; ++k)
        units[k] = static_cast<double>(std::max(ranges[k], model.rows[k].stride));

    const std::vector<double> cuts = front.floor().cuts();
    CutTest test(cuts, p);
    Shift shift(p, 1);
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
    for (std::size_t i = 0; i < corners.size() / p; ++i) {
        while (!is_empty(record(corners, i, p))) {
            share *= kShareGrowth;
            for (int k = 0; k < p; ++k) {
                const auto [least, most] = model.objective_span(k);
                const double part = std::min(share * units[k], static_cast<double>(kMaxActivity));
                shift[k] =
                    std::clamp(static_cast<Int>(part), Int{1}, std::max(most - least, Int{1}));
            }
        }
    }
    const auto is_worse = [&](int k) {
        return static_cast<double>((*proven)[k]) > std::max(share * units[k], 1.0);
    };
    return !proven || std::ranges::any_of(std::views::iota(0, p), is_worse) ? shift : proven;
}

}  // namespace pymobb
