// The non-dominated paths of a network, by multi-objective A* (Pulido, Mandow and Pérez de la Cruz,
// 2015).
//
// A label is a path from the source, valued by its costs plus the least that each can still grow.
// Labels are settled in lexicographic order of those values. So a settled one is final, and only
// the values after the first need comparing to tell whether a later one is dominated.
#pragma once

#include <cstdint>
#include <vector>

#include "diagram/network.hpp"

namespace pymobb {

class Paths {
public:
    /// For a model with p objectives and n columns.
    Paths(Network network, int p, int n);

    [[nodiscard]] bool is_done() const { return measured_ == network_.width() && open_.empty(); }

    /// Takes the next label. If that is the path to a new point, it writes it to x and says so.
    bool step(std::vector<Int>& x);

    /// In the units of LpBackend::work.
    [[nodiscard]] std::int64_t work() const { return work_; }
    [[nodiscard]] std::size_t bytes() const;

private:
    struct Label {
        int node;
        int column;  ///< Of its last arc,
        int before;  ///< and the label that this extends, or -1.
    };

    [[nodiscard]] std::span<const Int> values_of(int label) const {
        return record(values_, label, network_.width());
    }

    [[nodiscard]] auto comes_later() const;
    void measure_distances(int k);
    bool is_dominated(int node, std::span<const Int> values);
    void settle(int node, std::span<const Int> values);
    void open(Label label, std::span<const Int> values);

    Network network_;
    int p_;
    int n_;
    std::vector<Int> distances_;  ///< By node: the least of each cost on the way to the sink.
    int measured_ = 0;            ///< The costs for which those are known.
    std::vector<Label> labels_;
    std::vector<Int> values_;  ///< By label.
    std::vector<int> open_;    ///< A heap of labels.

    /// By node: the settled labels that no other one there dominates, the first value aside. At the
    /// sink the resources do not count either.
    std::vector<std::vector<Int>> settled_;

    std::size_t settled_bytes_ = 0;
    std::int64_t work_ = 0;
    std::vector<Int> next_;  ///< Scratch.
};

}  // namespace pymobb
