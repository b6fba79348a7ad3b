// How one thread divides its work between the tree and the learner.
//
// Nobody can tell from a model which of the two suits it. They start even, and then the work
// follows the recent progress: zones closed, points found, and the tree's closed nodes. More work
// brings more progress, so the quicker side soon has nearly all of it. Work is counted and not
// timed, so a search repeats.
#pragma once

#include <cstdint>

#include "control/checks.hpp"
#include "control/settings.hpp"
#include "model/model.hpp"

namespace pymobb {

class Effort {
public:
    Effort(Learning learning, const Model& model, const Checks& checks);

    /// A learner that lags gets still less beside a tree that enumerates: see
    /// Context::need_for_help().
    [[nodiscard]] bool is_learners_turn(double need) const;
    [[nodiscard]] bool favours_learner() const;

    /// Whether the learner has so small a share that it is not worth telling what the tree closes.
    [[nodiscard]] bool neglects_learner() const;

    /// How much work either side may do without a break.
    [[nodiscard]] std::int64_t turn() const;

    void book_tree(std::int64_t work, double progress);
    void book_learner(std::int64_t work, double progress);

private:
    struct Account {
        double work = 0;
        double progress = 0;
    };

    void book(Account& account, double work, double progress);

    Learning learning_;
    std::int64_t fixed_turn_;  ///< See Checks::turn.
    double entry_fee_;         ///< What the learner must have saved up for its first turn.
    Account tree_;
    Account learner_;
    double ratio_ = 1;  ///< The learner's work for each unit of the tree's.
};

}  // namespace pymobb
