// Enumerates a node by its diagram, in place of a subtree.
//
// The sieve lists solutions one by one, and cannot follow many equations. A diagram merges the
// partial solutions that leave the rows alike, and drops those that are dominated there. It is far
// slower to set up, so it is tried only where a node has waited long (see cutter.hpp), and for a
// share of that wait which follows its success.
#pragma once

#include "bound/node.hpp"
#include "context/budget.hpp"
#include "context/context.hpp"

namespace pymobb {

class SubtreeDiagram {
public:
    explicit SubtreeDiagram(Context& context) : context_(context) {}

    /// Says whether all solutions of the node within `slack` of the certificate have been offered,
    /// or ones that are as good.
    bool run(const Node& node, const Certificate& certificate, double slack);

private:
    bool attempt(const Node& node, const Certificate& certificate, double slack, double work);

    Context& context_;
    bool is_on_ = context_.settings.uses("diagrams") && context_.settings.needs_lead();
    Budget budget_{0.2, -3e6};  ///< A short search never pays off this debt.
};

}  // namespace pymobb
