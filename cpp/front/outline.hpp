// An envelope as its user sees it: points of which none dominates another, and segments between
// neighbours.
//
// Where one part of the envelope meets the next, a segment may have an open end, and rounding may
// leave a point that is all but dominated. So a part begins only where it has gained a margin in y
// on all to its left, and ends where it still has one in x on all to its right. Each place of the
// envelope is then within the margin of one of the outline.
#pragma once

#include <vector>

#include "front/envelope.hpp"

namespace pymobb {

/// A mix of two vertices of an envelope, with this share of the second.
struct Stop {
    const Vertex* first = nullptr;
    const Vertex* second = nullptr;
    double share = 0;
    Place place{};
    bool is_joined = false;  ///< Whether a segment leads here from the stop before.
};

/// From left to right. Solutions have the same integers if so many of their first words are equal.
std::vector<Stop> outline_of(const Envelope& envelope, Place margin, int integer_words);

/// The packed solution at a stop.
std::vector<std::uint64_t> solution_at(const Stop& stop, int integer_words);

}  // namespace pymobb
