// How much work the scout may do.
//
// It lives on a grant, which is a share of the tree's work and soon dwindles, and on what it earns:
// each point pays what a point has cost the tree. Both shrink to nothing where the tree closes its
// nodes by enumeration, which finds good points more cheaply.
#pragma once

#include <cstdint>

#include "control/checks.hpp"
#include "control/statistics.hpp"
#include "model/model.hpp"

namespace pymobb {

class Allowance {
public:
    Allowance(const Model& model, const Checks& checks);

    [[nodiscard]] bool is_due() const;

    /// How much work the scout may do without a break.
    [[nodiscard]] std::int64_t turn() const;

    /// A step of the tree, and the counts of its thread after it.
    void book_tree(std::int64_t work, const Statistics& statistics);

    /// By how many points the tree has changed the size of the front.
    void book_growth(int points);

    void book_scout(std::int64_t work, int points);

private:
    bool is_eager_;
    double grant_work_;  ///< What halves the first grant.
    double credit_ = 0;
    double need_ = 1;  ///< From 0 to 1: how little the tree enumerates.
    double steps_ = 0;
    double tree_work_ = 0;
    double tree_points_ = 0;
    double scout_work_ = 0;
    double scout_points_ = 0;
};

}  // namespace pymobb
