// A model whose solutions are tours: from a depot, once through each stop, and back.
//
// Its ranks (ordering.hpp) keep a diagram by variables from being small. But all that matters of a
// partial tour is the set of its stops and the last of them (Held and Karp, 1962).
//
// Each solution is such a tour, whatever other rows there are. So the diagram's front is the
// model's, if each of its tours can be completed to a solution.
#pragma once

#include <optional>
#include <vector>

#include "diagram/diagram.hpp"

namespace pymobb {

class Tour {
public:
    /// None if the model is no tour, or has too many stops for a diagram.
    static std::optional<Tour> of(const Model& model);

    [[nodiscard]] const Model& model() const { return *model_; }

    /// At most so many are in its layers.
    [[nodiscard]] double arc_count() const;

    /// Layer l chooses the l-th leg.
    [[nodiscard]] std::vector<Layer> layers() const;

    /// Gives the other columns the least values that the legs of x leave them, and says whether
    /// that is feasible.
    bool complete(std::vector<Int>& x) const;

private:
    Tour(const Model& model, int stops);

    /// The column of a leg, or -1. The depot comes after the stops.
    [[nodiscard]] int leg(int from, int to) const { return legs_[from * (stops_ + 1) + to]; }

    bool add_leg(int from, int to, int column);
    [[nodiscard]] std::vector<int> legs_at(int stop, bool is_leaving) const;
    [[nodiscard]] std::optional<int> choice_among(const std::vector<int>& columns) const;
    bool link_to_depot(int stop, bool is_leaving);

    const Model* model_;
    int stops_;
    std::vector<int> legs_;
    std::vector<char> is_leg_;  ///< By column.
};

}  // namespace pymobb
