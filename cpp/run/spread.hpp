// A search for a few points, evenly spread and each proven non-dominated.
//
// Coarse rounds give a sketch of the whole front, with a guarantee. Further rounds search only some
// boxes: first those beyond each lexicographic optimum, and then those under the points chosen from
// the sketch, the *targets*. Once the box under a target has been searched at the last shift, all
// points that are left in it are non-dominated. All boxes of a round share its tree.
#pragma once

#include <functional>

#include "front/choice.hpp"
#include "run/rounds.hpp"

namespace pymobb {

class Spread {
public:
    /// Runs a round: in the boxes under some corners, or everywhere if there are none. Says whether
    /// it got through.
    using Round = std::function<bool(const Shift&, const Points&)>;

    Spread(const Settings& settings, Front& front, Round round, std::function<double()> work);

    /// Says whether it got through. The front has the targets, unless it meets the goal as a whole.
    bool run();

private:
    bool sketch();
    bool settle_ends();
    bool settle_ends_one_by_one();
    bool settle(Points& targets);
    bool narrow(const std::function<Points(const Shift&)>& boxes);
    [[nodiscard]] std::vector<Int> beyond(Point end, int first, int level, Point shift) const;
    [[nodiscard]] bool is_whole() const { return meets_goal(settings_, front_); }

    const Settings& settings_;
    Settings coarse_;
    Front& front_;
    Rounds coarse_rounds_;
    Rounds rounds_;
    Round round_;
    std::function<double()> work_;
    int p_;
};

}  // namespace pymobb
