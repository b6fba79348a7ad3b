// The scores of the best-bound rules (section 6 of the paper). The lowest score goes first.
#pragma once

#include <memory>
#include <vector>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

class NodeScorer {
public:
    explicit NodeScorer(Context& context);

    /// For a node that has just been bounded.
    double score(const Node& node, const Evidence& evidence);

    /// The score of the gap rule: minus the greatest distance from a corner of the node's live
    /// zones to its lower bound set. New points can only raise it.
    double gap_score(const Node& node);

private:
    double least_weighted_sum(const Node& node, const Evidence& evidence);

    Context& context_;
    std::vector<double> weights_;
    std::vector<double> unit_cuts_;
    std::unique_ptr<Lp> lp_;
};

}  // namespace pymobb
