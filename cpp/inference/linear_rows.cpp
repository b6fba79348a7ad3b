#include "inference/linear_rows.hpp"

#include <algorithm>
#include <functional>

namespace pymobb {
namespace {

/// With this many events for each step, rows lag: they skip moves of less than this part of a range
/// that is not narrow. Decisions then make those moves in large ones.
constexpr int kEventsPerStep = 16;
constexpr Int kLeastMoveDivisor = 8;
constexpr Int kNarrow = 64;

/// A literal of no variable. What implies it is a conflict.
constexpr Literal kNever{-1, 0};

}  // namespace

void LinearRows::add(std::span<const WeightedView> terms, Int side, Pace pace) {
    const int row = length(sides_);
    Int slack = side;
    for (const auto [view, weight] : terms) {
        entries_.push_back({view, weight, weight * (trail_.upper(view) - trail_.lower(view))});
        uses_[view].push_back({row, weight});
        slack -= weight * trail_.lower(view);
    }
    const auto own = std::span(entries_).subspan(starts_.back());
    std::ranges::stable_sort(own, std::greater{}, &Entry::swing);
    starts_.push_back(length(entries_));
    sides_.push_back(side);
    states_.push_back({slack, own.empty() ? 0 : own[0].swing, false, pace});
    enqueue(row);
}

void LinearRows::enqueue(int row) {
    states_[row].is_queued = true;
    queue_.push_back(row);
}

void LinearRows::clear_queue() {
    for (; has_queue(); ++head_) states_[queue_[head_]].is_queued = false;
    queue_.clear();
    head_ = 0;
}

bool LinearRows::propagate_next(std::vector<Literal>& conflict) {
    const int row = queue_[head_++];
    if (!has_queue()) clear_queue();
    states_[row].is_queued = false;
    const Int slack = states_[row].slack;
    if (slack < 0) {
        conflict.clear();
        explain(row, trail_.size(), kNever, conflict);
        return false;
    }
    const bool is_creeping =
        states_[row].pace == Pace::kMayLag && trail_.size() / kEventsPerStep > trail_.step_count();
    for (const auto [view, weight, swing] : entries(row)) {
        ++work;
        if (swing <= slack) break;
        const Int range = trail_.upper(view) - trail_.lower(view);
        if (weight * range <= slack) continue;
        const Int reach = slack < weight ? 0 : weight == 1 ? slack : slack / weight;
        if (is_creeping && range > kNarrow && range - reach < range / kLeastMoveDivisor) continue;
        trail_.push(~Literal{view, static_cast<Bound>(trail_.lower(view) + reach + 1)},
                    Reason::row(row));
    }
    return true;
}

void LinearRows::explain(int row, int event, Literal literal, std::vector<Literal>& causes) {
    // Were the literal false, the row would be broken with `spare` to spare.
    const Literal denial = ~literal;
    Int spare = -sides_[row] - 1;
    raised_.clear();
    for (const auto [view, weight, swing] : entries(row)) {
        const Bound bound = view == denial.view ? denial.bound : trail_.lower_before(view, event);
        spare += weight * bound;
        if (view != denial.view && bound > trail_.root_lower(view)) {
            raised_.push_back({{view, bound}, weight});
        }
    }
    work += 2 * static_cast<std::int64_t>(size_of(row));

    // The lightest go first. What is then left to spare weakens the others.
    int kept = length(raised_);
    for (int i = length(raised_) - 1; i >= 0; --i) {
        const auto [cause, weight] = raised_[i];
        const Int share = weight * (cause.bound - trail_.root_lower(cause.view));
        if (share <= spare) {
            spare -= share;
        } else {
            raised_[--kept] = raised_[i];
        }
    }
    for (const auto [cause, weight] : std::span(raised_).subspan(kept)) {
        const Int drop = spare < weight ? 0 : spare / weight;
        spare -= drop * weight;
        causes.push_back({cause.view, static_cast<Bound>(cause.bound - drop)});
    }
}

std::size_t LinearRows::bytes() const {
    return heap_bytes(entries_, starts_, sides_, states_, uses_) + entries_.size() * sizeof(Use);
}

}  // namespace pymobb
