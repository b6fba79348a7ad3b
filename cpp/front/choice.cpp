#include "front/choice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "front/outline.hpp"

namespace pymobb {
namespace {

constexpr double kFarthest = std::numeric_limits<double>::infinity();
constexpr int kBisections = 50;

/// Evening out may compare so many numbers, in at most so many sweeps.
constexpr double kEveningWork = 2e7;
constexpr int kMostSweeps = 20;

}  // namespace

void add_once(Points& points, std::vector<Int> point) {
    if (std::ranges::find(points, point) == points.end()) points.push_back(std::move(point));
}

Choice::Choice(const Front& front) : p_(front.model().p), is_outline_(front.has_segments()) {
    const std::vector<Interval> extent = front.extent();
    for (int k = 0; k < p_; ++k) {
        const double tolerance = front.tolerance(k, extent[k]);
        const auto range = static_cast<double>(extent[k].upper - extent[k].lower);
        ideal_.push_back(extent[k].lower);
        scales_.push_back(range > tolerance ? 1 / range : 0);
        ties_.push_back(front.has_segments() ? 0 : static_cast<Int>(tolerance));
    }
    if (front.has_segments()) {
        front.with_envelope([&](const Envelope& envelope) {
            const Place margin{tolerance_of(extent[0]) / 2, tolerance_of(extent[1]) / 2};
            for (const Stop& stop : outline_of(envelope, margin, front.packing().integer_words())) {
                points_.insert(points_.end(),
                               {std::llround(stop.place.x), std::llround(stop.place.y)});
                is_joined_.push_back(static_cast<char>(stop.is_joined));
            }
        });
        return;
    }
    std::uint64_t cursor = 0;
    points_ = front.points_since(cursor);
    is_joined_.resize(size());
    if (p_ != 2) return;
    std::vector<std::pair<Int, Int>> pairs(size());
    for (int i = 0; i < size(); ++i) pairs[i] = {point(i)[0], point(i)[1]};
    std::ranges::sort(pairs);
    points_.clear();
    for (const auto& [x, y] : pairs) points_.insert(points_.end(), {x, y});
}

bool Choice::has_segment() const { return std::ranges::max(is_joined_) > 0; }

double Choice::distance(Point a, Point b) const {
    double squares = 0;
    for (int k = 0; k < p_; ++k) {
        const double step = static_cast<double>(a[k] - b[k]) * scales_[k];
        squares += step * step;
    }
    return std::sqrt(squares);
}

/// A place on the segment that leads to point i.
std::vector<Int> Choice::on_segment(int i, double share) const {
    const Place place =
        Piece{place_of(point(i - 1).data()), place_of(point(i).data())}.along(share);
    return {std::llround(place.x), std::llround(place.y)};
}

std::vector<Int> Choice::end(int k) const {
    std::vector<int> rest(size());
    std::iota(rest.begin(), rest.end(), 0);
    for (int level = 0; level < p_; ++level) {
        const int j = (k + level) % p_;
        const auto value = [&](int i) { return point(i)[j]; };
        const Int most = value(std::ranges::min(rest, {}, value)) + ties_[j];
        std::erase_if(rest, [&](int i) { return value(i) > most; });
    }
    return {point(rest[0]).begin(), point(rest[0]).end()};
}

std::vector<Int> Choice::under(Point point) const {
    // Whatever dominates comes first, however little it gains in the objective that decides.
    std::pair least(true, kFarthest);
    std::vector<Int> best;
    const auto consider = [&](Point other) {
        std::pair loss(false, -kFarthest);
        for (int k = 0; k < p_; ++k) {
            loss.first |= other[k] > point[k] + ties_[k] && !is_outline_;
            if (scales_[k] > 0)
                loss.second =
                    std::max(loss.second, static_cast<double>(other[k] - point[k]) * scales_[k]);
        }
        if (loss < least) best.assign(other.begin(), other.end());
        least = std::min(least, loss);
    };
    const auto lead = [&](int i) {
        return static_cast<double>(this->point(i)[0] - point[0]) * scales_[0] -
               static_cast<double>(this->point(i)[1] - point[1]) * scales_[1];
    };
    for (int i = 0; i < size(); ++i) {
        consider(this->point(i));
        if (is_joined_[i] != 0 && lead(i - 1) < 0 && lead(i) > 0)
            consider(on_segment(i, lead(i - 1) / (lead(i - 1) - lead(i))));
    }
    return best;
}

Points Choice::spread(int count) const {
    if (p_ == 2 && count >= 2) return along_chain(count);
    Points chosen;
    for (int k = 0; k < p_ && count >= p_; ++k) add_once(chosen, end(k));
    if (chosen.empty()) chosen.push_back(under(ideal_));
    const int fixed = length(chosen);
    fill(chosen, count);
    even_out(chosen, fixed);
    return chosen;
}

void Choice::fill(Points& chosen, int count) const {
    std::vector<double> gaps(size(), kFarthest);
    for (int turn = 0; turn < count && length(chosen) < count; ++turn) {
        for (int i = 0; i < size(); ++i)
            gaps[i] = std::min(gaps[i], distance(point(i), chosen[turn]));
        if (turn + 1 < length(chosen)) continue;
        const auto widest = std::ranges::max_element(gaps);
        if (*widest == 0) return;
        const Point next = point(static_cast<int>(widest - gaps.begin()));
        chosen.emplace_back(next.begin(), next.end());
    }
}

/// Walks from end to end in steps of at least some length, and finds the longest that gives enough.
Points Choice::along_chain(int count) const {
    std::vector<double> marks(size());
    for (int i = 1; i < size(); ++i) marks[i] = marks[i - 1] + distance(point(i - 1), point(i));
    const auto walk = [&](double step) {
        Points chosen{end(0)};
        for (double at = step; length(chosen) < count - 1 && at < marks.back();) {
            const auto i = static_cast<int>(std::ranges::lower_bound(marks, at) - marks.begin());
            if (is_joined_[i] == 0) at = marks[i];
            if (at + step > marks.back()) break;
            chosen.push_back(is_joined_[i] == 0
                                 ? std::vector(point(i).begin(), point(i).end())
                                 : on_segment(i, (at - marks[i - 1]) / (marks[i] - marks[i - 1])));
            at += step;
        }
        add_once(chosen, end(1));
        return chosen;
    };
    double longest = marks.back();
    double shortest = std::ldexp(longest, -kBisections / 2);
    for (int turn = 0; turn < kBisections; ++turn) {
        const double step = std::midpoint(shortest, longest);
        (length(walk(step)) == count ? shortest : longest) = step;
    }
    Points chosen = walk(shortest);
    fill(chosen, count);
    return chosen;
}

/// Moves all but the first few to the middle of the box around the points nearest to them, in
/// sweeps, and keeps the sweep that leaves the farthest point nearest.
void Choice::even_out(Points& chosen, int fixed) const {
    const int count = length(chosen);
    const double sweeps = std::min<double>(kEveningWork / length(points_) / count, kMostSweeps);
    Points trial = chosen;
    double least_radius = kFarthest;
    for (int sweep = 0; sweep < sweeps && count > fixed; ++sweep) {
        std::vector<std::vector<int>> cells(count);
        double radius = 0;
        for (int i = 0; i < size(); ++i) {
            const auto gap = [&](const std::vector<Int>& centre) {
                return distance(point(i), centre);
            };
            const auto owner = std::ranges::min_element(trial, {}, gap);
            radius = std::max(radius, gap(*owner));
            cells[owner - trial.begin()].push_back(i);
        }
        if (radius <= least_radius) chosen = trial;
        least_radius = std::min(radius, least_radius);
        const Points before = trial;
        for (int c = fixed; c < count; ++c) {
            if (cells[c].empty()) continue;
            std::vector<Int> middle(p_);
            for (int k = 0; k < p_; ++k) {
                const auto value = [&](int i) { return point(i)[k]; };
                const auto [low, high] = std::ranges::minmax(cells[c], {}, value);
                middle[k] = std::midpoint(value(low), value(high));
            }
            const int i =
                std::ranges::min(cells[c], {}, [&](int j) { return distance(point(j), middle); });
            trial[c].assign(point(i).begin(), point(i).end());
        }
        if (trial == before) return;
    }
}

}  // namespace pymobb
