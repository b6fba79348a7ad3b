#include "heuristics/gaps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace pymobb {
namespace {

/// It remembers so many bounds and failures. The first bounds are far apart, and stay.
constexpr int kMostRemembered = 128;
constexpr int kLastingBounds = 32;

/// Of more zones it looks at an even sample.
constexpr int kMostGaps = 500;

/// Two places count as one within this share of their gap's width.
constexpr double kNear = 0.25;

constexpr int kGapZoneWork = 20;

}  // namespace

double Gaps::rate_of(Halfspace halfspace) const {
    return std::inner_product(units_.begin(), units_.end(), halfspace.begin(), 0.0);
}

double Gaps::width_at(Point place) const {
    const int p = length(place);
    double width = std::numeric_limits<double>::infinity();
    for (int k = 0; k < p; ++k) {
        const Int height = place[k] - context_.root.objective_span(k).lower;
        width = std::min(width, static_cast<double>(height) / units_[k]);
    }
    for (int i = 0; i < length(bounds_) / (p + 1); ++i) {
        const Halfspace halfspace = record(bounds_, i, p + 1);
        if (const double rate = rate_of(halfspace); rate > 0)
            width = std::min(width, slack(halfspace.data(), place.data(), p) / rate);
    }
    return width;
}

int Gaps::failures_near(const Gap& gap) const {
    const int p = length(gap.place);
    int count = 0;
    for (int i = 0; i < length(failures_) / p; ++i) {
        bool is_near = true;
        for (int k = 0; k < p; ++k) {
            const Int distance = std::abs(failures_[i * p + k] - gap.place[k]);
            is_near &= static_cast<double>(distance) <= kNear * gap.width * units_[k];
        }
        count += static_cast<int>(is_near);
    }
    return count;
}

Gap Gaps::gap_of(ZoneId zone) const {
    const Zones& zones = context_.zones();
    Gap gap;
    gap.corner.assign(zones.point(zone).begin(), zones.point(zone).end());
    gap.place = gap.corner;
    if (zones.is_slanted(zone)) {
        const auto [from, to] = zones.lid(zone);
        gap.place = {nearest(std::midpoint(from.x, to.x)), nearest(std::midpoint(from.y, to.y))};
    }
    for (int k = 0; k < zones.p(); ++k) {
        for (Int* value : {&gap.corner[k], &gap.place[k]}) {
            *value = std::min(*value + context_.upper_bounds.shift()[k],
                              context_.root.objective_span(k).upper);
        }
    }
    gap.width = width_at(gap.place);
    gap.failures = failures_near(gap);
    return gap;
}

std::optional<Gap> Gaps::widest(std::span<const ZoneId> zones) {
    const Front& front = context_.upper_bounds.front();
    units_ = units_of(front);
    context_.work +=
        kGapZoneWork * (static_cast<std::int64_t>(context_.zones().id_count()) + front.size());
    std::optional<Gap> best;
    for (int i = 0; i < length(zones); i += 1 + length(zones) / kMostGaps) {
        Gap gap = gap_of(zones[i]);
        context_.work += 3 * (kGapZoneWork + length(bounds_) + length(failures_));
        if (gap.promise() > (best ? best->promise() : 0)) best = std::move(gap);
    }
    return best;
}

void Gaps::add_bound(Halfspace halfspace) {
    const int width = length(halfspace);
    bounds_.insert(bounds_.end(), halfspace.begin(), halfspace.end());
    if (length(bounds_) <= kMostRemembered * width) return;
    const auto oldest = bounds_.begin() + std::ptrdiff_t{kLastingBounds} * width;
    bounds_.erase(oldest, oldest + width);
}

void Gaps::add_failure(Point place) {
    failures_.insert(failures_.end(), place.begin(), place.end());
    if (length(failures_) > kMostRemembered * length(place))
        failures_.erase(failures_.begin(), failures_.begin() + length(place));
}

}  // namespace pymobb
