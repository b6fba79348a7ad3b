// Where cuts are tried, and whether they are kept.
//
// In a depth-first search a node waits while its sibling's subtree is searched, and its own will be
// about as large. So a node is cut if it has waited many times as long as an attempt takes. The
// attempt goes on while each round takes a good share of the lead's slack. It is undone if all of
// it gains little, and each such failure makes the next node wait longer.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bound/evidence.hpp"
#include "context/budget.hpp"
#include "context/context.hpp"
#include "cuts/table.hpp"

namespace pymobb {

class Cutter {
public:
    explicit Cutter(Context& context) : context_(context) {}

    /// Says whether an attempt begins on this node, which has just been bounded.
    bool begin(const Node& node, const Evidence& evidence);

    /// Gives the node another round of cuts, if that is worthwhile. It must then be bounded again.
    bool next_round(Node& node, const Evidence& evidence);

    /// Gives a node cuts against x, from its pool if that has enough. Says whether there were any.
    bool add_cuts(Node& node, std::span<const double> x, bool wants_fresh);

    /// Ends the attempt, and says whether its cuts are worth keeping.
    bool end(bool is_closed);

private:
    std::vector<Constraint> separate(const Node& node, std::span<const double> x);

    Context& context_;
    bool is_on_ = context_.settings.uses("cuts") && context_.settings.is_lazy();
    std::optional<Structure> structure_;  ///< Looked for at the first attempt.
    Budget budget_{0.2};
    double cost_ = 0;  ///< Of recent attempts.

    // The attempt in hand.
    std::int64_t start_ = 0;
    int rounds_ = 0;
    int poor_rounds_ = 0;
    std::vector<Int> lead_;
    double slack_ = 0;
    double left_ = 1;  ///< The share of the slack that the cuts have left.
};

}  // namespace pymobb
