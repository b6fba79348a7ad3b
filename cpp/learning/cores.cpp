#include "learning/cores.hpp"

#include <algorithm>
#include <utility>

namespace pymobb {
namespace {

/// Smaller counts have too few shapes to matter.
constexpr int kLeastParts = 4;

/// A count stays as it is once a core takes more conflicts than this.
constexpr int kPatience = 2000;

}  // namespace

void Cores::assume_least() {
    literals_.clear();
    if (count_ != kAnySolution) {
        for (const int view : encoding_.counts()[count_].parts) {
            literals_.push_back(~Literal{view, solver_.trail().root_lower(view) + 1});
        }
    }
    solver_.assume(literals_);
    conflicts_at_core_ = solver_.conflicts();
}

void Cores::take_core() {
    const Trail& trail = solver_.trail();
    std::vector<int> views;
    literals_.clear();
    for (const Literal assumption : solver_.core()) {
        if (trail.root_lower(assumption.view) >= assumption.bound) continue;
        literals_.push_back(~assumption);
        views.push_back(opposite(assumption.view));
    }
    if (views.empty()) return end_pass(true);
    // A bound that rose during the search may meet the core already.
    const auto is_met = [&](Literal literal) {
        return trail.root_lower(literal.view) >= literal.bound;
    };
    if (views.size() > 1 && std::ranges::none_of(literals_, is_met)) {
        std::vector<int> sorted = views;
        std::ranges::sort(sorted);
        std::erase_if(encoding_.counts()[count_].parts,
                      [&](int view) { return std::ranges::binary_search(sorted, view); });
        waiting_.push_back(encoding_.add_counter(views, 1));
    }
    solver_.add_clause(literals_);
}

void Cores::end_pass(bool is_last) {
    std::vector<Encoding::Count>& counts = encoding_.counts();
    if (count_ != kAnySolution) {
        std::ranges::copy(waiting_, std::back_inserter(counts[count_].parts));
    }
    if (is_last || waiting_.empty()) {
        do {
            ++count_;
        } while (!is_done() && length(counts[count_].parts) < kLeastParts);
    }
    waiting_.clear();
}

Solver::Result Cores::search(std::int64_t work_limit) {
    if (!std::exchange(has_assumed_, true)) assume_least();
    const Solver::Result result = solver_.search(work_limit);
    if (result == Solver::Result::kRefuted) {
        take_core();
    } else if (result == Solver::Result::kSolution) {
        end_pass(false);
    } else if (count_ != kAnySolution && solver_.conflicts() - conflicts_at_core_ > kPatience) {
        end_pass(true);
    } else {
        return result;
    }
    has_assumed_ = false;
    return result;
}

}  // namespace pymobb
