// Probing (section 5.1 of the paper): try each free 0-1 variable at each value, and fix it where
// the LP shows that one value leaves nothing to find.
//
//   naive        Two LPs a variable. A value is ruled out if it is infeasible within the box.
//   feasibility  The same, but rows are inspected, and a value of a known solution needs no LP.
//   dominance    The LP also minimises the sum of the objectives. A value is ruled out, too, if
//                that sum exceeds the sum of every corner that the node lists.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

class Prober {
public:
    explicit Prober(Context& context) : context_(context) {}

    /// Leaves the node's domain empty if it has no solution worth finding.
    void probe(Node& node, const Evidence& evidence);

private:
    void inspect(Node& node);
    bool is_possible(const Node& node, int column, int value);
    bool learn(const Model& model, std::span<const double> x);

    Context& context_;
    std::unique_ptr<Lp> lp_;
    Domain trial_;
    Certificate certificate_;

    std::vector<Int> box_;
    std::vector<double> target_;
    std::vector<double> ones_;
    double largest_sum_ = 0;  ///< Of the corners of the node's zones.

    /// For each column and value, whether a known solution shows that it cannot be ruled out.
    std::vector<std::array<bool, 2>> is_known_;
};

}  // namespace pymobb
