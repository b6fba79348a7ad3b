// Two objectives as one function.
//
// All that some points and segments dominate lies above one continuous boundary, which runs from
// the top left to the bottom right. Each line x - y = s meets it once, so it is a function of s,
// and adding a find is a pointwise minimum. A staircase is the case in which all pieces are flat.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

struct Place {
    double x;
    double y;

    [[nodiscard]] double s() const { return x - y; }
    Place operator+(Place other) const { return {x + other.x, y + other.y}; }
    Place operator-(Place other) const { return {x - other.x, y - other.y}; }
    Place operator*(double factor) const { return {x * factor, y * factor}; }
};

inline double dot(Place a, Place b) { return a.x * b.x + a.y * b.y; }

inline Place place_of(const Int* point) {
    return {static_cast<double>(point[0]), static_cast<double>(point[1])};
}

/// A straight part of a boundary, from its top left.
struct Piece {
    Place from;
    Place to;

    [[nodiscard]] Place along(double share) const { return from + (to - from) * share; }

    /// A coordinate that is constant comes out exactly.
    [[nodiscard]] Place at(double s) const {
        if (s <= from.s()) return from;
        if (s >= to.s()) return to;
        if (from.x == to.x) return {from.x, from.x - s};
        if (from.y == to.y) return {from.y + s, from.y};
        return along((s - from.s()) / (to.s() - from.s()));
    }
};

/// The boundary of what a polyline dominates. Leg i ends in place i. So the first leg is a ray from
/// above, and the last is a ray to the right.
class Chain {
public:
    static constexpr int kKept = -1;

    /// From left to right, x must not fall and y must not rise. There must be a place.
    explicit Chain(std::vector<Place> places) : places_(std::move(places)) {}

    [[nodiscard]] int size() const { return length(places_); }

    /// Below and to the left of all of it.
    [[nodiscard]] Place ideal() const { return {places_.front().x, places_.back().y}; }

    [[nodiscard]] Chain moved(Place offset) const {
        Chain other = *this;
        for (Place& place : other.places_) place = place + offset;
        return other;
    }

    /// Whether it passes under a piece somewhere.
    [[nodiscard]] bool undercuts(Piece piece) const {
        return any_stretch(piece, [](Piece theirs, Piece ours, int) {
            return depth(theirs.from, ours.from) > 0 || depth(theirs.to, ours.to) > 0;
        });
    }

    /// Calls emit(part, leg) for the parts of the lower of a piece and the chain, over the piece's
    /// values of s, in order. The leg of a part of the piece is kKept.
    template <class Emit>
    void lower(Piece piece, Emit emit) const {
        Place kept = piece.from;
        const auto put = [&](Piece part, int leg) {
            if (part.from.s() < part.to.s()) emit(part, leg);
        };
        any_stretch(piece, [&](Piece theirs, Piece ours, int leg) {
            const double first = depth(theirs.from, ours.from);
            const double last = depth(theirs.to, ours.to);
            if (first <= 0 && last <= 0) return false;
            if (first < 0) theirs.from = ours.from = crossing(theirs, ours, first / (first - last));
            if (last < 0) theirs.to = ours.to = crossing(theirs, ours, first / (first - last));
            put({kept, theirs.from}, kKept);
            put(ours, leg);
            kept = theirs.to;
            return false;
        });
        put({kept, piece.to}, kKept);
    }

private:
    /// How far one place lies under another with the same s.
    static double depth(Place above, Place below) {
        return std::min(above.x - below.x, above.y - below.y);
    }

    static Place crossing(Piece theirs, Piece ours, double share) {
        const Place place = theirs.along(share);
        return {ours.from.x == ours.to.x ? ours.from.x : place.x,
                ours.from.y == ours.to.y ? ours.from.y : place.y};
    }

    [[nodiscard]] Place at(int leg, double s) const {
        if (leg >= size())
            return {std::max(places_.back().y + s, places_.back().x), places_.back().y};
        if (leg > 0) return Piece{places_[leg - 1], places_[leg]}.at(s);
        return {places_[0].x, std::max(places_[0].x - s, places_[0].y)};
    }

    /// Cuts a piece where the legs end, and calls visit(its part, the leg's part, leg) for each,
    /// until that returns true.
    template <class Visit>
    bool any_stretch(Piece piece, Visit visit) const {
        double s = piece.from.s();
        auto leg =
            static_cast<int>(std::ranges::upper_bound(places_, s, {}, &Place::s) - places_.begin());
        for (;; ++leg) {
            const bool is_last = leg == size() || places_[leg].s() >= piece.to.s();
            const double end = is_last ? piece.to.s() : places_[leg].s();
            if (visit(Piece{piece.at(s), piece.at(end)}, Piece{at(leg, s), at(leg, end)}, leg))
                return true;
            if (is_last) return false;
            s = end;
        }
    }

    std::vector<Place> places_;
};

}  // namespace pymobb
