#include "model/domain.hpp"

#include <algorithm>
#include <cstdlib>

namespace pymobb {
namespace {

/// Wide general integers can creep by one unit a sweep; branching is then the quicker way.
constexpr int kMaxSweeps = 8;

/// A continuous column's bounds move only if that takes one part in so many of its range.
constexpr Int kLeastGain = 8;

/// floor(a / b) for a >= 0 and b > 0. A 64-bit division takes up to a hundred cycles.
Int quotient(Int a, Int b) {
    if (a < b) return 0;
    if (b == 1) return a;
    return a <= UINT32_MAX ? static_cast<std::uint32_t>(a) / static_cast<std::uint32_t>(b) : a / b;
}

}  // namespace

void Domain::reset(const Model& model) {
    model_ = &model;
    bounds_.resize(model.n());
    free_count_ = 0;
    for (int j = 0; j < model.n(); ++j) {
        bounds_[j] = {0, model.range[j]};
        free_count_ += static_cast<int>(is_free(j));
    }
    activity_.resize(model.row_count());
    empty_ = false;
    for (int i = 0; i < model.row_count(); ++i) {
        activity_[i] = model.rows[i].activity;
        empty_ |= model.rows[i].sides.lower > model.rows[i].sides.upper;
    }
}

void Domain::restrict(int j, Int lower, Int upper) {
    Interval& bounds = bounds_[j];
    const Int raised = std::max(lower - bounds.lower, Int{0});
    const Int lowered = std::max(bounds.upper - upper, Int{0});
    if (raised == 0 && lowered == 0) return;
    if (bounds.lower + raised > bounds.upper - lowered) {
        empty_ = true;
        return;
    }
    bounds = {bounds.lower + raised, bounds.upper - lowered};
    free_count_ -= static_cast<int>(bounds.lower == bounds.upper);
    Int room = 0;
    for (const auto [i, a] : model_->by_column[j]) {
        const Int plus = std::max(a, Int{0});
        const Int minus = plus - a;
        Interval& activity = activity_[i];
        activity.lower += plus * raised + minus * lowered;
        activity.upper -= plus * lowered + minus * raised;
        const Interval sides = model_->rows[i].sides;
        room |= (sides.upper - activity.lower) | (activity.upper - sides.lower);
    }
    empty_ |= room < 0;
}

bool Domain::confine(int j, Int lower, Int upper) {
    const auto [least, most] = bounds_[j];
    const Interval bounds = outwards(std::max(lower, least), std::min(upper, most));
    if (most - least - (bounds.upper - bounds.lower) <= (most - least) / kLeastGain) return false;
    restrict(j, bounds.lower, bounds.upper);
    return true;
}

bool Domain::has_choice() const {
    for (int j = 0; j < model_->n(); ++j) {
        if (is_free(j) && !model_->is_continuous(j)) return true;
    }
    return false;
}

bool Domain::is_sound() const {
    std::vector<Interval> sums(activity_.size());
    for (int j = 0; j < model_->n(); ++j) {
        for (const auto [i, a] : model_->by_column[j]) {
            sums[i].lower += a * (a > 0 ? lower(j) : upper(j));
            sums[i].upper += a * (a > 0 ? upper(j) : lower(j));
        }
    }
    return sums == activity_;
}

bool Domain::propagate_row(int i, Interval sides) {
    const Int up = sides.upper - activity_[i].lower;
    const Int down = activity_[i].upper - sides.lower;
    const Int room = std::min(up, down);
    empty_ |= room < 0;
    if (empty_) return false;
    bool changed = false;
    for (const auto [j, a] : model_->by_row[i]) {
        const auto [lower, upper] = bounds_[j];
        const Int size = std::abs(a);
        if (size * (upper - lower) <= room) continue;
        if (model_->is_continuous(j)) {
            const auto reach = [size](Int slack) { return (slack + size - 1) / size; };
            changed |=
                confine(j, upper - reach(a > 0 ? down : up), lower + reach(a > 0 ? up : down));
            continue;
        }
        const auto steps = [size](Int slack) { return quotient(slack, size); };
        restrict(j, upper - steps(a > 0 ? down : up), lower + steps(a > 0 ? up : down));
        changed = true;
    }
    return changed;
}

int Domain::propagate(Point box) {
    const int free_before = free_count_;
    const auto visit = [this](int i, Interval sides) {
        // No variable swings further than the whole row does, which rules out most rows at once.
        const auto [least, most] = activity_[i];
        const Int swing = std::min(model_->rows[i].swing, most - least);
        return std::min(sides.upper - least, most - sides.lower) < swing && propagate_row(i, sides);
    };
    bool changed = true;
    for (int sweep = 0; sweep < kMaxSweeps && changed && !empty_; ++sweep) {
        changed = false;
        for (int k = 0; k < model_->p; ++k) {
            changed |= visit(k, {model_->rows[k].sides.lower, box[k] - model_->offset[k]});
        }
        for (int i = model_->p; i < model_->row_count(); ++i) {
            changed |= visit(i, model_->rows[i].sides);
        }
    }
    return free_before - free_count_;
}

}  // namespace pymobb
