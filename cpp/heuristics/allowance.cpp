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

/// A turn of the scout is this share of its work so far. All turns are within these bounds.
constexpr double kScoutTurnShare = 1.0 / 16;
constexpr double kShortestHelp = 2e5;
constexpr double kLongestHelp = 1e7;

/// It cannot save up more than this share of all work, and this much more. Nor can it ever do more
/// than so many times the tree's.
constexpr double kSavingsShare = 0.15;
constexpr double kSpareSavings = 1e6;
constexpr double kMostScoutRatio = 4;

/// The local search gets this share while a point costs the tree this much, and else far less.
constexpr double kLocalGrant = 0.3;
constexpr double kDearPoint = 1e5;

/// Its points come early, and so save more than their own price.
constexpr double kLocalReward = 2;

/// It starts after so much work of the tree. A turn must be worth a few passes over the front.
constexpr double kLocalStart = 2e6;
constexpr double kLocalTurnPerPoint = 40;

/// With nothing left to try, it goes into debt by this share of the tree's work.
constexpr double kLocalRest = 0.005;

}  // namespace

ScoutAllowance::ScoutAllowance(const Model& model, const Checks& checks)
    : is_eager_(kChecked && checks.is_eager),
      grant_work_(kGrantWork + kGrantWorkPerNonzero * model.by_row.nonzeros()) {}

bool ScoutAllowance::is_due() const {
    if (is_eager_) return scout_work_ <= tree_work_;
    return credit_ > kShortestHelp && scout_work_ < kMostScoutRatio * tree_work_;
}

std::int64_t ScoutAllowance::turn() const {
    const double work = std::clamp(kScoutTurnShare * scout_work_, kShortestHelp, kLongestHelp);
    return static_cast<std::int64_t>(work);
}

void ScoutAllowance::book_tree(std::int64_t work, double need) {
    need_ = need;
    const double youth =
        grant_work_ / (grant_work_ + tree_work_) * kGrantPoints / (kGrantPoints + tree_points_);
    credit_ +=
        static_cast<double>(work) * (kLeastGrant + need_ * (kLastingGrant + kFirstGrant * youth));
    tree_work_ += static_cast<double>(work);
}

void ScoutAllowance::book_growth(int points) {
    tree_points_ = std::max(tree_points_ + points, 0.0);
}

void ScoutAllowance::book_scout(std::int64_t work, int points) {
    scout_work_ += static_cast<double>(work);
    scout_points_ += points;
    const double price = need_ * tree_work_ / (tree_points_ + scout_points_ + 1);
    credit_ = std::min(credit_ + price * points - static_cast<double>(work),
                       kSavingsShare * (tree_work_ + scout_work_) + kSpareSavings);
}

std::int64_t LocalAllowance::turn(int front_size) const {
    if (is_eager_) return credit_ > 0 ? static_cast<std::int64_t>(kShortestHelp) : 0;
    if (tree_work_ < kLocalStart || credit_ < kShortestHelp + kLocalTurnPerPoint * front_size)
        return 0;
    return static_cast<std::int64_t>(
        std::min(credit_, kLongestHelp + kLocalTurnPerPoint * front_size));
}

void LocalAllowance::book_tree(std::int64_t work, int front_size) {
    tree_work_ += static_cast<double>(work);
    const double dearness = std::min(tree_work_ / (front_size + 1) / kDearPoint, 1.0);
    credit_ += static_cast<double>(work) * (is_eager_ ? 1 : kLocalGrant * dearness * dearness);
}

void LocalAllowance::book_search(std::int64_t work, int points, int front_size) {
    if (work < turn(front_size) && points == 0) {
        credit_ = -kLocalRest * tree_work_;
        return;
    }
    credit_ += kLocalReward * points * tree_work_ / (front_size + 1) - static_cast<double>(work);
}

}  // namespace pymobb
