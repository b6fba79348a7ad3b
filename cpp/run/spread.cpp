#include "run/spread.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

namespace pymobb {
namespace {

/// The sketch is proven to this share of the distance between neighbouring targets, and holds so
/// many points for each. A lone target counts as one of several, so that it is well balanced.
constexpr double kSketchShare = 0.3;
constexpr int kPointsPerTarget = 2;
constexpr int kLoneCount = 16;

/// In a mixed objective a box reaches so many shifts past its target, so that it sees a point that
/// ties with the target there and beats it elsewhere.
constexpr Int kReach = 2;

}  // namespace

Spread::Spread(const Settings& settings, Front& front, Round round, std::function<double()> work)
    : settings_(settings),
      coarse_(settings),
      front_(front),
      coarse_rounds_(coarse_, front),
      rounds_(settings, front),
      round_(std::move(round)),
      work_(std::move(work)),
      p_(front.model().p) {
    const int count = settings.spread == 1 ? kLoneCount : settings.spread;
    const double spacing = p_ == 1 ? 0 : std::pow(count, -1.0 / (p_ - 1));
    coarse_.relative_epsilon = std::max(settings.relative_epsilon, kSketchShare * spacing);
}

bool Spread::run() {
    const bool has_ends = settings_.spread >= p_;
    if (!sketch() || (has_ends && !is_whole() && !(settle_ends() && sketch()))) return false;
    if (is_whole()) return true;

    Points proven;
    for (int k = 0; k < p_ && has_ends; ++k) add_once(proven, Choice(front_).end(k));
    Points targets = Choice(front_).spread(settings_.spread);
    // Two targets may end at the same point, which leaves room for another.
    while (true) {
        front_.set_targets(targets);
        std::erase_if(targets,
                      [&](const auto& target) { return std::ranges::count(proven, target) > 0; });
        if (targets.empty()) return true;
        if (!settle(targets)) return false;
        for (std::vector<Int>& target : targets) add_once(proven, std::move(target));
        targets = proven;
        Choice(front_).fill(targets, settings_.spread);
    }
}

bool Spread::sketch() {
    while (!is_whole()) {
        std::optional<Shift> shift = coarse_rounds_.next(work_());
        if (!shift) {
            if (front_.size() >= kPointsPerTarget * settings_.spread ||
                Choice(front_).has_segment())
                break;
            shift = rounds_.next(work_());
        }
        if (shift && !round_(*shift, {})) return false;
    }
    return true;
}

/// Runs rounds in some boxes, from the front's guarantee down to the goal.
bool Spread::narrow(const std::function<Points(const Shift&)>& boxes) {
    Shift shift = front_.guarantee().shift().value_or(Shift(p_));
    for (bool is_last = false; !is_last;) {
        std::tie(shift, is_last) = rounds_.after(shift);
        if (!round_(shift, boxes(shift))) return false;
    }
    return true;
}

/// The corner of all that is no worse than an end in the first objectives of its order, and better
/// in the next.
std::vector<Int> Spread::beyond(Point end, int first, int level, Point shift) const {
    std::vector<Int> corner(p_, 2 * kMaxActivity);
    for (int earlier = 0; earlier < level; ++earlier) {
        const int k = (first + earlier) % p_;
        corner[k] = end[k] + shift[k] * (front_.model().rows[k].is_mixed ? kReach : 1);
    }
    corner[(first + level) % p_] = end[(first + level) % p_] - 1;
    return corner;
}

bool Spread::settle_ends() {
    if (p_ > 2 && front_.model().is_mixed()) return settle_ends_one_by_one();
    return narrow([this](const Shift& shift) {
        const Choice choice(front_);
        Points corners;
        for (int k = 0; k < p_; ++k) {
            const std::vector<Int> end = choice.end(k);
            for (int level = 0; level < p_; ++level)
                corners.push_back(beyond(end, k, level, shift));
        }
        return corners;
    });
}

/// Even a thin box of a surface holds no end of points, so later objectives must not count at all.
bool Spread::settle_ends_one_by_one() {
    for (int k = 0; k < p_; ++k) {
        for (int level = 0; level < p_; ++level) {
            Shift shift = rounds_.last();
            for (int later = level + 1; later < p_; ++later) shift[(k + later) % p_] = kMaxActivity;
            if (!round_(shift, {beyond(Choice(front_).end(k), k, level, shift)})) return false;
        }
    }
    return true;
}

bool Spread::settle(Points& targets) {
    const auto descend = [&] {
        const Choice choice(front_);
        for (std::vector<Int>& target : targets) target = choice.under(target);
    };
    const bool is_done = narrow([&](const Shift& shift) {
        descend();
        Points corners = targets;
        for (std::vector<Int>& corner : corners) {
            for (int k = 0; k < p_; ++k)
                corner[k] += front_.model().rows[k].is_mixed ? kReach * shift[k] : 0;
        }
        return corners;
    });
    descend();
    return is_done;
}

}  // namespace pymobb
