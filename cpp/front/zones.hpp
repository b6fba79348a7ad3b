// The search region, as zones (Klamroth, Lacour and Vanderpooten, 2015).
//
// A zone is the box z <= u below a local upper bound that is moved down by a step. The live zones
// cover exactly those points of the initial zones that no inserted point weakly dominates.
//
// A new point splits each zone that holds it into at most p children, less those that lie inside
// another live zone. Split zones stay, with links to their children, so all zones form a tree in
// which a child lies inside its parent. That tree is both the index that finds the zones at a point
// and the way in which a stale list of zones catches up.
//
// Where the front has segments, a zone is what lies under one piece of its boundary (chain.hpp).
// The piece is its *lid*, and runs across a box: from (low[0], corner[1]) to (corner[0], low[1]).
// Such a zone is given by four numbers, its corner and then its low corner.
//
// A child is dropped only in favour of a zone of the same set. Two sets that are searched apart
// must never rely on each other in this way: each could leave the same region to the other.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "front/chain.hpp"
#include "model/types.hpp"

namespace pymobb {

using ZoneId = std::uint32_t;

inline Piece lid_of(const Int* corner, const Int* low) {
    const Place top = place_of(corner);
    const Place bottom = place_of(low);
    return {{bottom.x, top.y}, {top.x, bottom.y}};
}

/// The four numbers of the zone under a piece.
inline std::array<Int, 4> zone_under(Piece lid) {
    const auto whole = [](double value) { return static_cast<Int>(std::ceil(value)); };
    return {whole(std::max(lid.from.x, lid.to.x)), whole(std::max(lid.from.y, lid.to.y)),
            whole(lid.from.x), whole(lid.to.y)};
}

class Zones {
public:
    /// Starts with one zone that holds everything.
    explicit Zones(int p) : Zones(std::vector<Int>(p, 1)) {}

    /// The same where all points and corners are whole steps apart, in each objective.
    explicit Zones(std::vector<Int> steps, bool has_lids = false);

    /// Starts again from the given corners, which get the ids 0, 1, ... Look-ups are quick if
    /// neighbours in the list are neighbours in space.
    void reset(std::span<const Int> corners);

    [[nodiscard]] int p() const { return p_; }
    [[nodiscard]] const Int* corner(ZoneId zone) const {
        return corners_.data() + static_cast<std::size_t>(zone) * p_;
    }
    [[nodiscard]] Point point(ZoneId zone) const { return {corner(zone), steps_.size()}; }
    [[nodiscard]] bool has_lids() const { return width_ > p_; }
    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] Piece lid(ZoneId zone) const { return lid_of(corner(zone), &lows_[2UL * zone]); }

    /// Whether a zone has a lid that is neither level nor upright.
    [[nodiscard]] bool is_slanted(ZoneId zone) const {
        if (!has_lids()) return false;
        const auto [from, to] = lid(zone);
        return from.x < to.x && from.y > to.y;
    }

    [[nodiscard]] Int step(int k) const { return steps_[k]; }
    [[nodiscard]] bool is_live(ZoneId zone) const { return links_[zone].count == kLive; }

    /// An ancestor of all live zones.
    [[nodiscard]] ZoneId root() const { return root_; }

    /// Whether a live descendant of `zone`, or that zone itself, holds the point.
    [[nodiscard]] bool holds(ZoneId zone, Point point) const;

    /// Removes all that the point weakly dominates. Says whether there was any.
    bool insert(Point point);

    /// The same for a chain, in those zones with lids that it undercuts even when `raised`.
    bool insert(const Chain& chain, const Chain& raised);

    /// Whether a chain passes under the lid of a live zone.
    [[nodiscard]] bool is_undercut_by(const Chain& chain) const;

    /// Drops a live zone in which nothing is left to find.
    void close(ZoneId zone) {
        links_[zone] = {0, 0};
        --live_count_;
    }

    [[nodiscard]] std::vector<ZoneId> live() const {
        std::vector<ZoneId> list{root_};
        refresh(list);
        return list;
    }

    [[nodiscard]] std::size_t live_count() const { return live_count_; }

    /// Ids are below this.
    [[nodiscard]] std::size_t id_count() const { return links_.size(); }

    /// With many objectives, zones can outnumber points by thousands to one, and then cost more
    /// than they prune. This says so, given how many points have come since reset(). It is always
    /// safe to leave a point out: the zones just cover more than they need to.
    [[nodiscard]] bool is_crowded(std::size_t points) const;

    /// Replaces each split zone of the list by its live descendants, in place.
    void refresh(std::vector<ZoneId>& list) const;

    /// Drops the listed zones that do not hold the point.
    void keep_above(Point point, std::vector<ZoneId>& list) const;

    /// The componentwise maximum of the listed corners.
    void enclose(std::span<const ZoneId> list, std::vector<Int>& box) const;

    [[nodiscard]] std::vector<Int> corners(std::span<const ZoneId> list) const;
    [[nodiscard]] std::vector<Int> live_corners() const;
    [[nodiscard]] std::size_t bytes() const { return heap_bytes(corners_, lows_, links_); }

    /// Asked during a long sort or split. If it says yes, the order is left rough or the zones
    /// whole, which only costs speed.
    std::function<bool()> is_hurried = [] { return false; };

    /// Reorders corners by repeated median splits: halves, quarters and so on of the list are
    /// compact.
    void sort_spatially(std::vector<Int>& corners) const;

    /// The same for a list of zones.
    void sort_spatially(std::vector<ZoneId>& list) const;

private:
    static constexpr int kLive = -1;

    /// The children of a zone. A live zone has its own id for `first`.
    struct Links {
        ZoneId first = 0;
        int count = kLive;
    };

    template <class Dimension, class Visit>
    bool visit_above(ZoneId from, const Int* point, Dimension p, Visit visit) const;

    template <class Value, class Dimension, class Convert>
    void list_rivals(std::vector<Value>& rivals, int stride, Dimension p, Convert convert);

    template <class Dimension>
    bool list_narrow_rivals(const Int* least, Dimension p);

    template <class Dimension>
    bool find_covered(const Int* least, Dimension p);

    template <class Dimension>
    bool split(const Int* point, Dimension p);

    void build_index(std::size_t begin);
    void reindex_if_worn();

    int p_;
    int width_;
    std::vector<Int> steps_;
    std::size_t live_count_ = 0;
    std::size_t initial_count_ = 0;
    mutable std::size_t visits_ = 0;  ///< By look-ups, since the index was built.
    ZoneId root_ = 0;
    std::vector<Int> corners_;
    std::vector<Int> lows_;
    std::vector<Links> links_;

    // Scratch.
    mutable std::vector<Links> queue_;
    mutable std::vector<ZoneId> tail_;
    std::vector<ZoneId> hit_;
    std::vector<ZoneId> touched_;
    std::vector<Int> rivals_;
    std::vector<std::int16_t> narrow_rivals_;
    std::vector<std::uint32_t> covered_;
};

/// The points of a list in a fixed random order. Inserted so, they keep the tree of zones shallow.
std::vector<Point> shuffled_points(std::span<const Int> points, int p);

/// Where sort_spatially() cuts a list of two or more corners.
std::size_t spatial_half(std::size_t count);

}  // namespace pymobb
