// A complete lower bound set, as a node hands it to its children.
#pragma once

#include <memory>
#include <vector>

#include "bound/polyhedron.hpp"

namespace pymobb {

struct BoundSet {
    Polyhedron polyhedron;

    /// In the user's variables. The tag of a confirmed vertex is its place here.
    std::vector<std::shared_ptr<const std::vector<double>>> preimages;

    /// Counts a pre-image in part where other sets share it.
    [[nodiscard]] std::size_t bytes() const {
        std::size_t total = sizeof(*this) + polyhedron.bytes() + heap_bytes(preimages);
        for (const auto& x : preimages)
            total += heap_bytes(*x) / static_cast<std::size_t>(x.use_count());
        return total;
    }
};

}  // namespace pymobb
