// A model as a decision diagram: a layered graph whose paths from end to end are its solutions.
//
// Each layer decides one variable. Two partial solutions lead to the same node if they leave each
// row the same room, and so have the same completions. The diagram is small where the variables
// have an order in which few rows are under way at a time, as in packings, coverings and plans over
// time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "diagram/numbering.hpp"
#include "model/model.hpp"

namespace pymobb {

/// Gives a column a value, on the way from a node of one level to one of the next.
struct LayerArc {
    int tail;
    int head;
    int column;
    int value;
};

using Layer = std::vector<LayerArc>;

/// Covers the rounding of up to a million additions, relative to the total size of their terms.
inline constexpr double kBudgetRoundoff = 1e-9;

/// Only the solutions whose variables cost at most the slack are wanted (certificate.hpp).
struct CostLimit {
    std::vector<double> reduced_costs;  ///< Empty if all are wanted.
    double slack = 0;
};

/// Builds the layers from the top. A node's state is the activity of each row that is under way.
class DiagramBuilder {
public:
    explicit DiagramBuilder(const Model& model, CostLimit budget = {});

    /// What the constructor takes, in the units of LpBackend::work.
    static double set_up_work(const Model& model);

    [[nodiscard]] bool is_done() const { return length(layers_) == model_.n(); }

    /// The most arcs that the next layer can have, and its work.
    [[nodiscard]] double next_arcs() const;
    [[nodiscard]] double next_work() const;

    void add_layer();

    /// Once it is done. Every node then lies on a path, no two nodes have the same completions, and
    /// the arcs of a layer are sorted by their heads. An infeasible model has no arcs.
    std::vector<Layer> reduced() &&;

    [[nodiscard]] std::size_t arc_count() const { return arc_count_; }
    [[nodiscard]] std::size_t bytes() const {
        return level_.bytes() + arc_count_ * sizeof(LayerArc);
    }

private:
    int free_slot();
    bool advance(int i, Int change, std::span<Int> state) const;

    const Model& model_;
    CostLimit budget_;
    std::vector<int> order_;
    std::vector<Layer> layers_;
    std::size_t arc_count_ = 0;

    std::vector<Interval> rest_;  ///< By row: what the variables to come can add.
    std::vector<int> slot_;       ///< By row: its place in a state.
    std::vector<int> free_slots_;
    int slots_ = 0;
    Numbering level_{1};
    std::vector<double> least_costs_{0};  ///< For each node of the level.
};

}  // namespace pymobb
