// What an optional step may spend: cuts, a diagram or a harvest in a node, an LP in the learner.
//
// It earns a share of the work around it, which follows its recent rate of success.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

namespace pymobb {

class Budget {
public:
    /// For a step that may take `most_share` of the work if it always pays.
    explicit Budget(double most_share, double credit = 0)
        : most_share_(most_share), credit_(credit) {}

    /// What it has saved up, once so much work has been done in all.
    double credit(std::int64_t now) {
        return credit_ += share() * static_cast<double>(now - std::exchange(paid_until_, now));
    }

    /// What it may take to spare the search `stake`. It may borrow that, or many small attempts
    /// would leave nothing for a large one.
    double offer(std::int64_t now, double stake) {
        const double due = share() * stake;
        return std::clamp(credit(now) + due, 0.0, due);
    }

    void spend(double work) { credit_ -= work; }
    void judge(bool has_paid) {
        success_ += kLearningRate * (static_cast<int>(has_paid) - success_);
    }

private:
    static constexpr double kLeastShare = 0.01;
    static constexpr double kLearningRate = 0.15;

    [[nodiscard]] double share() const { return kLeastShare + most_share_ * success_; }

    double most_share_;
    double credit_;
    double success_ = 0.5;
    std::int64_t paid_until_ = 0;
};

}  // namespace pymobb
