// The front of a diagram, by dynamic programming (Bergman, Bodur, Cardonha and Cire, 2022).
//
// A label is the objective values of a path from the top. Paths to one node have the same
// completions, so a node keeps only labels that no other of its own weakly dominates. Those of the
// last node are the front. There are no zones, so many objectives cost little more than a few.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "diagram/diagram.hpp"
#include "simd/groups.hpp"

namespace pymobb {

/// Only the points z <= box with weights.z <= ceiling are wanted. The weights are not negative.
struct Reach {
    std::vector<Int> box;
    std::vector<double> weights;
    double ceiling;
};

class Labelling {
public:
    /// Whether the model's objective values fit a label.
    static bool suits(const Model& model);

    Labelling(const Model& model, std::vector<Layer> layers,
              const std::optional<Reach>& reach = {});

    [[nodiscard]] bool is_done() const { return layer_ == length(layers_); }

    /// Takes the labels along one more arc, and says how much work that was.
    std::int64_t step();

    /// Once it is done: a solution for each point of the front.
    [[nodiscard]] int size() const;
    void solution(int i, std::vector<Int>& x) const;

    /// Between layers, one that it has yet to come to may move to another labelling.
    [[nodiscard]] bool is_between_layers() const { return arc_ == 0; }
    Layer give_last_layer();
    void add_layer(Layer layer);

    /// The labels of a node of the last finished level, in a row. Each has p values, less the
    /// offsets, then their sum, and its last move or -1.
    [[nodiscard]] std::span<const simd::Lane> labels(int node) const { return tails_[node]; }
    [[nodiscard]] static int width_for(int p) { return p + 2; }
    [[nodiscard]] int node_count() const { return length(tails_); }
    [[nodiscard]] std::int64_t label_count() const { return label_count_; }
    [[nodiscard]] int longest_list() const { return longest_list_; }

    /// Sets the variables of the path that ends in a move.
    void follow(int move, std::span<Int> x) const;

    [[nodiscard]] std::size_t arc_count() const { return arc_count_; }
    [[nodiscard]] std::size_t bytes() const;

private:
    using Labels = std::vector<simd::Lane>;

    /// A variable that is not 0 on a path, and the one before it.
    struct Move {
        int column;
        int value;
        int before;
    };

    using Costs = std::array<simd::Lane, kMaxObjectives + 1>;

    [[nodiscard]] Costs costs_of(const LayerArc& arc) const;
    void measure_rooms(const Reach& reach);
    void extend(const LayerArc& arc);
    void drop_dominated(Labels& labels, const Labels& rivals);
    void sort_spatially(Labels& labels);
    void next_layer();

    const Model& model_;
    int width_;
    std::vector<Layer> layers_;
    std::size_t arc_count_ = 0;
    int layer_ = 0;
    int arc_ = 0;
    std::vector<Labels> tails_;
    std::vector<Labels> heads_;
    std::vector<double> weights_;

    /// If there is a reach: for each layer and head, the most that a label's p values and their
    /// weighted sum can be, given the best completion in each.
    std::vector<std::vector<double>> rooms_;

    std::deque<Move> moves_;
    std::int64_t label_count_ = 1;
    int longest_list_ = 1;
    std::size_t tail_bytes_ = 0;
    std::size_t head_bytes_ = 0;
    std::int64_t work_ = 0;

    // Scratch.
    Labels incoming_;
    simd::GroupIndex index_;
};

}  // namespace pymobb
