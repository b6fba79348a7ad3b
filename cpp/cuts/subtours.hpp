// Cuts against the cycles that an ordering forbids, and that its big Ms hardly forbid in an LP.
//
// Tours, routes and trees are often written with a rank, a time or a load u at each stop, and rows
// by which an arc x from i to j forces u_j > u_i. Chosen arcs then form no cycle. If a row also
// lets at most one arc leave each stop, or at most one enter, any set S of stops holds fewer than
// |S| chosen arcs (Dantzig, Fulkerson and Johnson, 1954).
#pragma once

#include <vector>

#include "cuts/separators.hpp"

namespace pymobb {

class Subtours {
public:
    /// Finds the arcs of the model that all nodes' models come from.
    explicit Subtours(const Model& root);

    void separate(Separation& separation) const;

private:
    struct Arc {
        int column;
        int tail;
        int head;
    };

    static std::vector<Arc> ordering_arcs(const Model& root);
    static std::vector<Arc> exclusive_arcs(const Model& root, std::vector<Arc> arcs);
    [[nodiscard]] Constraint cut_within(const std::vector<char>& is_inside, int size,
                                        const Model& model) const;

    std::vector<Arc> arcs_;  ///< At most one of those with the same tail is chosen.
    int stops_ = 0;
};

}  // namespace pymobb
