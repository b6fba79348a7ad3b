// A model that sends one unit of flow through a network, at costs that are not negative.
//
// Any such flow holds a path that is no dearer in any objective, and that takes no more of any
// resource. So the front is that of the paths, if the non-dominated ones meet the model's other
// rows.
#pragma once

#include <optional>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

struct Network {
    static std::optional<Network> of(const Model& model);

    /// The objectives, and then the resources: rows that limit a sum of positive terms. If there
    /// are more than a few, none counts as one.
    [[nodiscard]] int width() const { return length(limits); }

    int source = -1;
    int sink = -1;
    Sparse<int> leaving;      ///< By node: the column of each arc, with its head.
    Sparse<int> entering;     ///< The same with its tail.
    std::vector<Int> costs;   ///< By column, `width` of them.
    std::vector<Int> limits;  ///< On their sums.
};

}  // namespace pymobb
