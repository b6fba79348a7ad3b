// How much work the heuristics may do.
//
// Each lives on a grant, which is a share of the tree's work, and on what it earns: a point pays
// in proportion to what a point has cost the tree.
#pragma once

#include <cstdint>

#include "control/checks.hpp"
#include "model/model.hpp"

namespace pymobb {

/// The grant soon dwindles. Both it and the earnings shrink with the tree's need for help.
class ScoutAllowance {
public:
    ScoutAllowance(const Model& model, const Checks& checks);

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

/// The grant is next to nothing where the tree's points are about as cheap as a move's.
class LocalAllowance {
public:
    explicit LocalAllowance(const Checks& checks) : is_eager_(kChecked && checks.is_eager) {}

    /// How much work the local search may do now, on a front of this size. Mostly none.
    [[nodiscard]] std::int64_t turn(int front_size) const;

    void book_tree(std::int64_t work, int front_size);
    void book_search(std::int64_t work, int points, int front_size);

private:
    bool is_eager_;
    double credit_ = 0;
    double tree_work_ = 0;
};

}  // namespace pymobb
