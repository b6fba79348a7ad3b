#include "presolve/presolve.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "control/checks.hpp"
#include "presolve/rules.hpp"

namespace pymobb {
namespace {

/// Work is in terms looked at. All rules together may pass over the model this often. One call of a
/// rule gets a few passes over what is left, and earns more by its changes.
constexpr std::int64_t kPasses = 100;
constexpr std::int64_t kPassesPerCall = 6;

/// Small models count as this large: in all, and for one call.
constexpr std::int64_t kLeastSize = 50'000;
constexpr std::int64_t kLeastSizePerCall = 3000;

/// A stage is repeated while it changes more than one in this many rows and columns.
constexpr int kWorthRepeating = 1000;

/// Rows in a cycle can move wide bounds by one unit a time, nearly for ever.
constexpr int kMostRounds = 50;

class Schedule {
public:
    Schedule(Draft& draft, const Model& model)
        : draft_(draft), size_(model.by_row.nonzeros() + model.n()) {}

    void run() {
        settle(Stage::kCostly);
        if (pass(Stage::kLast)) settle(Stage::kCostly);
    }

    [[nodiscard]] const std::array<int, kRules.size()>& changes() const { return changes_; }

private:
    int apply(std::size_t index) {
        if (left_ <= 0 || is_retired_[index] || draft_.is_infeasible() || draft_.should_stop())
            return 0;
        const std::int64_t allowance =
            std::min(left_, kPassesPerCall * std::max(size_, kLeastSizePerCall));
        draft_.allow(allowance, (left_ - allowance) / 2);
        const std::int64_t before = draft_.work_left();
        const int count = kRules[index].apply(draft_);
        left_ -= before - draft_.work_left();
        changes_[index] += count;
        is_retired_[index] = count == 0 && !draft_.spend() && kRules[index].stage == Stage::kCostly;
        if constexpr (kChecked) draft_.witnesses().verify(draft_, kRules[index].name);
        return count;
    }

    /// Applies each rule of a stage, and tidies after it. Says whether that changed much.
    bool pass(Stage stage) {
        if (stage != Stage::kLast && ++rounds_ > kMostRounds) return false;
        std::int64_t count = 0;
        for (std::size_t index = 0; index < kRules.size(); ++index) {
            if (kRules[index].stage != stage) continue;
            const int own = apply(index);
            if (own == 0) continue;
            count += own + apply(0);
            size_ = draft_.compact() + draft_.n();
        }
        return count * kWorthRepeating > draft_.n() + draft_.row_count() ||
               (count > 0 && size_ < kLeastSize);
    }

    void settle(Stage stage) {
        do {
            while (pass(Stage::kCheap)) {
            }
        } while (pass(stage));
    }

    Draft& draft_;
    std::int64_t size_;
    int rounds_ = 0;
    std::int64_t left_ = kPasses * std::max(size_, kLeastSize);
    std::array<int, kRules.size()> changes_{};

    /// A costly rule that has spent its whole allowance in vain would only cover that ground again.
    std::array<bool, kRules.size()> is_retired_{};
};

}  // namespace

Presolved::Presolved(std::shared_ptr<const Model> unchanged) : model(std::move(unchanged)) {
    postsolve.finish(model->n(), model->origin);
}

Presolved presolve(std::shared_ptr<const Model> model, const std::function<bool()>& should_stop,
                   std::span<const std::vector<Int>> solutions) {
    Draft draft(*model, solutions);
    draft.should_stop = should_stop;
    Schedule schedule(draft, *model);
    schedule.run();

    Presolved result(std::move(model));
    for (std::size_t index = 0; index < kRules.size(); ++index) {
        result.changes.emplace_back(kRules[index].name, schedule.changes()[index]);
    }
    if (std::ranges::max(schedule.changes()) > 0) {
        result.model = std::make_shared<const Model>(draft.finish(result.postsolve));
    }
    result.solutions = draft.witnesses().solutions();
    return result;
}

}  // namespace pymobb
