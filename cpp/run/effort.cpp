#include "run/effort.hpp"

#include <algorithm>
#include <cmath>
#include "context/context.hpp"

namespace pymobb {
namespace {

/// Progress fades as the search gets older, which it is taken to be this much at its start.
constexpr double kFirstAge = 1e6;

/// Neither side is ever shut out: a model can be easy for one in some zones only.
constexpr double kLeastRatio = 0.01;
constexpr double kMostRatio = 25;
constexpr double kNeglectedRatio = 0.1;
constexpr double kLeastNeed = 0.25;

/// A turn is this share of the smaller account, within bounds.
constexpr double kTurnShare = 1.0 / 8;
constexpr double kShortestTurn = 2e5;
constexpr double kLongestTurn = 3e7;

/// The learner's first turn also sets it up. A huge model gets it on credit.
constexpr double kLeastFee = 8e5;
constexpr double kFeePerNonzero = 200;
constexpr double kMostFee = 1e7;

}  // namespace

Effort::Effort(Learning learning, const Model& model, const Checks& checks)
    : learning_(learning),
      fixed_turn_(kChecked ? checks.turn : 0),
      entry_fee_(fixed_turn_ > 0
                     ? 0
                     : kLeastFee + std::min(kFeePerNonzero * model.by_row.nonzeros(), kMostFee)) {}

bool Effort::is_learners_turn(double need) const {
    if (learning_ != Learning::kAuto) return learning_ == Learning::kOnly;
    const double ratio = ratio_ > 1 ? ratio_ : ratio_ * std::max(need, kLeastNeed);
    return (learner_.work == 0 ? entry_fee_ : learner_.work) < ratio * tree_.work;
}

bool Effort::favours_learner() const {
    return learning_ == Learning::kOnly || (learning_ == Learning::kAuto && ratio_ > 1);
}

bool Effort::neglects_learner() const {
    return learning_ == Learning::kAuto && ratio_ < kNeglectedRatio;
}

std::int64_t Effort::turn() const {
    if (learning_ == Learning::kOff) return INT64_MAX;
    if (fixed_turn_ > 0) return fixed_turn_;
    const double smaller = (tree_.work + learner_.work) * std::min(ratio_, 1.0);
    return static_cast<std::int64_t>(std::clamp(kTurnShare * smaller, kShortestTurn, kLongestTurn));
}

void Effort::book_tree(std::int64_t work, double progress) {
    book(tree_, static_cast<double>(work) / kCountedShare, progress);
}

void Effort::book_learner(std::int64_t work, double progress) {
    book(learner_, static_cast<double>(work), progress);
}

void Effort::book(Account& account, double work, double progress) {
    account.work += work;
    if (fixed_turn_ > 0) return;
    const double kept = 1 - work / (kFirstAge + tree_.work + learner_.work);
    tree_.progress *= kept;
    learner_.progress *= kept;
    account.progress += progress;
    ratio_ = std::clamp((learner_.progress + 1) / (tree_.progress + 1), kLeastRatio, kMostRatio);
}

}  // namespace pymobb
