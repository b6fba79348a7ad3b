// A complete lower bound set, as a node hands it to its children.
#pragma once

#include <memory>
#include <vector>

#include "bound/polyhedron.hpp"
#include "front/zones.hpp"

namespace pymobb {

struct BoundSet {
    Polyhedron polyhedron;

    /// In the user's variables. The tag of a confirmed vertex is its place here.
    std::vector<std::shared_ptr<const std::vector<double>>> preimages;

    /// The zones of the node that are older than this one are known to lie above the set.
    ZoneId first_untested = 0;

    /// Whether the set outgrew its limit, and was given up for the whole subtree.
    bool is_abandoned = false;

    /// Of all the above, when the set was finished. A pre-image that other sets shared counts in
    /// part.
    std::size_t size_in_bytes = 0;

    [[nodiscard]] std::size_t bytes() const { return size_in_bytes; }
};

}  // namespace pymobb
