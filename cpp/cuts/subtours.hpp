// Cuts against the cycles that an ordering forbids, and that its big Ms hardly forbid in an LP.
//
// Its arcs form no cycle (ordering.hpp). If a row also lets at most one arc leave each stop, or at
// most one enter, any set S of stops holds fewer than |S| chosen arcs (Dantzig, Fulkerson and
// Johnson, 1954).
#pragma once

#include <vector>

#include "cuts/separators.hpp"
#include "model/ordering.hpp"

namespace pymobb {

class Subtours {
public:
    /// Finds the arcs of the model that all nodes' models come from.
    explicit Subtours(const Model& root);

    void separate(Separation& separation) const;

private:
    [[nodiscard]] Constraint cut_within(const std::vector<char>& is_inside, int size,
                                        const Model& model) const;

    std::vector<OrderingArc> arcs_;  ///< At most one of those with the same tail is chosen.
    int stops_ = 0;
};

}  // namespace pymobb
