// How much work the scout may do.
//
// It lives on a grant, which is a share of the tree's work and soon dwindles, and on what it earns:
// each point pays what a point has cost the tree. Both shrink with the tree's need for help.
#pragma once

#include <cstdint>

#include "control/checks.hpp"
#include "model/model.hpp"

namespace pymobb {

class Allowance {
public:
    Allowance(const Model& model, const Checks& checks);

    [[nodiscard]] bool is_due() const;

    /// How much work the scout may do without a break.
    [[nodiscard]] std::int64_t turn() const;

    /// A step of the tree, and Context::need_for_help() after it.
    void book_tree(std::int64_t work, double need);

    /// By how many points the tree has changed the size of the front.
    void book_growth(int points);

    void book_scout(std::int64_t work, int points);

private:
    bool is_eager_;
    double grant_work_;  ///< What halves the first grant.
    double credit_ = 0;
    double need_ = 1;
    double tree_work_ = 0;
    double tree_points_ = 0;
    double scout_work_ = 0;
    double scout_points_ = 0;
};

}  // namespace pymobb
