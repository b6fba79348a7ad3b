#include <algorithm>
#include <cmath>
#include <optional>

#include "cuts/mixed_rounding.hpp"
#include "cuts/rounding.hpp"
#include "cuts/separators.hpp"

namespace pymobb {
namespace {

constexpr int kLongestPath = 6;
constexpr int kMostDivisors = 6;

/// A switch that is as near as a plain bound gives the better cut.
constexpr double kTie = 1e-6;

/// A quantity is a variable with more than two values. A switch is a 0-1 variable that bounds one,
/// in a row of just those two.
template <class Sum>
class PathFinder {
public:
    explicit PathFinder(Separation& separation)
        : separation_(separation),
          model_(separation.model),
          sum_(separation),
          distance_(model_.n()),
          switch_row_(model_.n(), -1) {
        for (int j = 0; j < model_.n(); ++j) {
            if (model_.range[j] > 1) find_nearest_bound(j);
        }
    }

    [[nodiscard]] bool is_tight(int row) const {
        return !model_.rows[row].is_cut && length(model_.by_row[row]) > 2 &&
               separation_.is_tight(row);
    }

    void follow(int row) {
        sum_.truncate(0);
        if (!sum_.add(row, 1)) return;
        do {
            round();
        } while (sum_.size() < kLongestPath && extend());
    }

private:
    void find_nearest_bound(int j) {
        distance_[j] =
            std::min(separation_.x[j], static_cast<double>(model_.range[j]) - separation_.x[j]);
        for (const auto [i, a] : model_.by_column[j]) {
            const auto terms = model_.by_row[i];
            if (i < model_.p || length(terms) != 2) continue;
            if (std::abs(a) != 1 && !model_.is_continuous(j)) continue;
            const double room = separation_.slack(i) / static_cast<double>(std::abs(a));
            const int other = terms[0].index + terms[1].index - j;
            if (model_.range[other] != 1 || room > distance_[j] + kTie) continue;
            distance_[j] = room;
            switch_row_[j] = i;
        }
    }

    bool cancel(int j, int row) {
        return sum_.cancel(j, row,
                           std::ranges::find(model_.by_column[j], row, &Term::index)->value);
    }

    /// Cancels the quantity that is furthest from its bounds, as that one weakens the cut most.
    bool extend() {
        std::optional<Term> best;
        double furthest = Separation::kMargin;
        for (const int j : sum_.columns()) {
            if (sum_.coefficient(j) == 0 || distance_[j] <= furthest) continue;
            for (const auto [i, a] : model_.by_column[j]) {
                if (i < model_.p || !is_tight(i) || sum_.has(i) || !sum_.can_cancel(j, a)) continue;
                best = {j, i};
                furthest = distance_[j];
                break;
            }
        }
        return best && cancel(best->index, static_cast<int>(best->value));
    }

    /// Rounds the path with its quantities counted from their switches.
    void round() {
        const int rows = sum_.size();
        for (int place = 0; place < length(sum_.columns()); ++place) {
            const int j = sum_.columns()[place];
            if (switch_row_[j] >= 0 && sum_.coefficient(j) != 0) cancel(j, switch_row_[j]);
        }
        divisors_.clear();
        for (const int j : sum_.columns()) {
            const auto size = std::abs(sum_.coefficient(j));
            if (size > 1 && separation_.is_fractional(j) && length(divisors_) < kMostDivisors &&
                std::ranges::find(divisors_, size) == divisors_.end()) {
                divisors_.push_back(size);
            }
        }
        separation_.work += 4 * length(sum_.columns());
        if (!divisors_.empty()) sum_.round(divisors_);
        sum_.truncate(rows);
    }

    Separation& separation_;
    const Model& model_;
    Sum sum_;
    std::vector<double> distance_;  ///< Of each quantity from its nearest bound,
    std::vector<int> switch_row_;   ///< and the row of that bound, or -1.
    std::vector<typename Sum::Number> divisors_;
};

template <class Sum>
void follow_paths(Separation& separation) {
    PathFinder<Sum> finder(separation);
    for (int i = separation.model.p; i < separation.model.row_count(); ++i) {
        if (finder.is_tight(i)) finder.follow(i);
    }
}

}  // namespace

void separate_flows(Separation& separation) {
    separation.model.is_mixed() ? follow_paths<MixedRowSum>(separation)
                                : follow_paths<RowSum>(separation);
}

}  // namespace pymobb
