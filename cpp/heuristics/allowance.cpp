#include "heuristics/allowance.hpp"

#include <algorithm>

namespace pymobb {
namespace {

/// The grant is always this share of the tree's work, for the sake of the floor.
constexpr double kLeastGrant = 0.003;

/// Beyond that it is a lasting share and a first one. The first is halved by so much work,
/// which is more on a large model, and by so many points.
constexpr double kLastingGrant = 0.03;
constexpr double kFirstGrant = 0.3;
constexpr double kGrantWork = 4e6;
constexpr double kGrantWorkPerNonzero = 1000;
constexpr double kGrantPoints = 30;

/// A turn is this share of the scout's work so far, within bounds.
constexpr double kScoutTurnShare = 1.0 / 16;
constexpr double kShortestScoutTurn = 2e5;
constexpr double kLongestScoutTurn = 1e7;

/// It cannot save up more than this share of all work, and this much more. Nor can it ever do more
/// than so many times the tree's.
constexpr double kSavingsShare = 0.15;
constexpr double kSpareSavings = 1e6;
constexpr double kMostScoutRatio = 4;

}  // namespace

Allowance::Allowance(const Model& model, const Checks& checks)
    : is_eager_(kChecked && checks.is_eager),
      grant_work_(kGrantWork + kGrantWorkPerNonzero * model.by_row.nonzeros()) {}

bool Allowance::is_due() const {
    if (is_eager_) return scout_work_ <= tree_work_;
    return credit_ > kShortestScoutTurn && scout_work_ < kMostScoutRatio * tree_work_;
}

std::int64_t Allowance::turn() const {
    const double work =
        std::clamp(kScoutTurnShare * scout_work_, kShortestScoutTurn, kLongestScoutTurn);
    return static_cast<std::int64_t>(work);
}

void Allowance::book_tree(std::int64_t work, double need) {
    need_ = need;
    const double youth =
        grant_work_ / (grant_work_ + tree_work_) * kGrantPoints / (kGrantPoints + tree_points_);
    credit_ +=
        static_cast<double>(work) * (kLeastGrant + need_ * (kLastingGrant + kFirstGrant * youth));
    tree_work_ += static_cast<double>(work);
}

void Allowance::book_growth(int points) { tree_points_ = std::max(tree_points_ + points, 0.0); }

void Allowance::book_scout(std::int64_t work, int points) {
    scout_work_ += static_cast<double>(work);
    scout_points_ += points;
    const double price = need_ * tree_work_ / (tree_points_ + scout_points_ + 1);
    credit_ = std::min(credit_ + price * points - static_cast<double>(work),
                       kSavingsShare * (tree_work_ + scout_work_) + kSpareSavings);
}

}  // namespace pymobb
