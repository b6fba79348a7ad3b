// A short depth-first search for the least weighted sum of the objectives within a box.
//
// The tree's LP aims at a corner, so its solution lies between two vertices and stays fractional
// until little is free. A weighted sum ends at a vertex, and soon at an integer one. A dive only
// finds points: nothing relies on what it closes.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <random>
#include <span>
#include <vector>

#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

class Dive {
public:
    /// It rounds the largest fraction up, or the value nearest to an integer to that.
    enum class Rounding : std::uint8_t { kUp, kNearest };

    Dive(Context& context, std::minstd_rand& random);

    /// Sets what is to be minimised, and forgets the best solution. The weights should make a sum
    /// of about the size of one.
    void aim(std::vector<double> weights, std::vector<Int> box);

    /// Solves a node's LP for that aim, or pauses it after about so much work.
    LpStatus solve(Node& node, std::int64_t work) const;

    /// The weighted sum at the solution of a node's LP, counted from the box's corner.
    [[nodiscard]] double value(const Node& node) const;

    /// Begins within some bounds of a node. It gives up after so many dead ends.
    void start(const Node& node, const Domain& domain, Rounding rounding, int dead_ends);

    [[nodiscard]] bool is_over() const { return open_.empty() || dead_ends_ < 0 || branches_ < 0; }

    /// Processes a node, or pauses its LP after about so much work.
    void step(std::int64_t work);

    /// In the root's columns. Until there is one it is empty, and its value infinite.
    [[nodiscard]] const std::vector<Int>& best() const { return best_; }
    [[nodiscard]] double best_value() const { return best_value_; }

    [[nodiscard]] std::size_t bytes() const;

private:
    std::optional<int> choose();
    bool take_solution();
    void branch(int column, double room);

    Context& context_;
    std::minstd_rand& random_;
    std::vector<double> weights_;
    std::vector<Int> box_;
    std::vector<Int> best_;
    double best_value_ = 0;

    Node node_;
    std::deque<Domain> open_;
    Certificate certificate_;
    Rounding rounding_ = Rounding::kUp;
    int dead_ends_ = 0;          ///< That it has left,
    std::int64_t branches_ = 0;  ///< and likewise. Wide variables could take one for each unit.
};

}  // namespace pymobb
