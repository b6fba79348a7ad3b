// The choice of a branching variable.
//
// Only the fractional variables of the highest branching priority compete. Where none is fractional
// while the node is still open, some free variable is split instead.
#pragma once

#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

/// The children x <= last_below and x > last_below.
struct Branch {
    int column;
    Int last_below;
    bool up_first;
};

/// Priorities for a user who gave none. A variable comes last if it stands in just one constraint,
/// with a unit coefficient and none like it there, as a slack or a "covered" flag does. It then
/// takes a whole value by itself once the others have.
std::vector<double> natural_priorities(const Model& model);

class VariableSelector {
public:
    explicit VariableSelector(const Context& context) : context_(context) {}

    /// The node must have a free integer.
    Branch choose(Node& node, const Evidence& evidence);

private:
    struct Candidate {
        int column;
        double weight;
        double score;
    };

    [[nodiscard]] double priority(const Node& node, int column) const;
    Branch by_penalty(Node& node, const Evidence& evidence);
    [[nodiscard]] Branch hub_instead(const Node& node, std::span<const double> x,
                                     Branch best) const;
    Branch most_often_fractional(const Node& node, const Evidence& evidence);
    [[nodiscard]] Branch any_free(const Node& node) const;

    const Context& context_;
    std::vector<Candidate> candidates_;
};

}  // namespace pymobb
