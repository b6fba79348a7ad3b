#include "learning/order.hpp"

#include <algorithm>

#include "model/model.hpp"

namespace pymobb {
namespace {

constexpr double kMostActivity = 1e100;

}  // namespace

void Order::add_variable(Role role, Bound value) {
    const int variable = length(values_);
    values_.push_back(value);
    roles_.push_back(role);
    const Bound range = trail_.upper(view_of(variable));
    grains_.push_back(role == Role::kChoice ? static_cast<Bound>(grain_of(range)) : 1);
    if (grains_.back() > 1 || role == Role::kRemainder) wide_.emplace_back(variable, value > 0);
    while (length(steps_) < trail_.step_count()) {
        steps_.push_back({0, variable, 0, kDormant});
        if (role == Role::kChoice) insert(length(steps_) - 1);
    }
}

void Order::insert(int step) {
    heap_.emplace_back();
    sift_up(length(heap_) - 1, {steps_[step].activity, step});
}

void Order::sift_up(int place, Entry entry) {
    for (; place > 0 && heap_[(place - 1) / 2].activity < entry.activity; place = (place - 1) / 2) {
        heap_[place] = heap_[(place - 1) / 2];
        steps_[heap_[place].step].place = place;
        ++work;
    }
    heap_[place] = entry;
    steps_[entry.step].place = place;
}

void Order::pop() {
    const int top = heap_[0].step;
    const Entry last = heap_.back();
    heap_.pop_back();
    const int size = length(heap_);
    int place = 0;
    for (int child = 1; child < size; child = 2 * place + 1) {
        child +=
            static_cast<int>(child + 1 < size && heap_[child + 1].activity > heap_[child].activity);
        if (heap_[child].activity <= last.activity) break;
        heap_[place] = heap_[child];
        steps_[heap_[place].step].place = place;
        place = child;
        ++work;
    }
    if (size > 0) {
        heap_[place] = last;
        steps_[last.step].place = place;
    }
    steps_[top].place = kOut;
}

void Order::bump(Literal literal) {
    const Role role = roles_[variable_of(literal.view)];
    if (role == Role::kTotal || role == Role::kRemainder) return;
    const int index = trail_.step_of(literal);
    Step& step = steps_[index];
    step.threshold = literal.threshold();
    step.activity += increment_;
    if (step.place == kDormant) step.place = kOut;
    if (step.place != kOut) sift_up(step.place, {step.activity, index});
    if (step.activity < kMostActivity) return;
    for (Step& each : steps_) each.activity /= kMostActivity;
    for (Entry& each : heap_) each.activity /= kMostActivity;
    increment_ /= kMostActivity;
}

void Order::release_above(int level) {
    for (int e = trail_.size() - 1; e >= trail_.end_of(level); --e) {
        const Trail::Event& event = trail_[e];
        const auto [view, bound] = event.literal;
        Bound& value = values_[variable_of(view)];
        value = is_negated(view) ? std::min(value, -bound) : std::max(value, bound);
        const auto [first, last] = trail_.steps_crossed(event);
        for (int step = first; step <= last; ++step) {
            if (steps_[step].place == kOut) insert(step);
        }
    }
}

std::optional<Literal> Order::next() {
    for (; !heap_.empty(); pop()) {
        const Step& step = steps_[heap_[0].step];
        auto [first, last] = trail_.open_thresholds(step.variable, heap_[0].step);
        const Bound grain = grains_[step.variable];
        const auto in_grains = [grain](Bound value) { return value & -grain; };
        first = in_grains(first + grain - 1);
        last = in_grains(last);
        if (first > last) continue;
        const Bound value = values_[step.variable];
        const bool is_open = first <= step.threshold && step.threshold <= last;
        const Bound threshold =
            in_grains(is_open ? step.threshold : std::clamp(value, first, last));
        const Literal above = no_less(step.variable, threshold);
        is_finishing_ = false;
        return value >= threshold ? above : ~above;
    }
    for (const auto& [variable, is_wanted_high] : wide_) {
        const Bound lower = trail_.lower(view_of(variable));
        const Bound upper = trail_.upper(view_of(variable));
        if (lower == upper) continue;
        is_finishing_ = true;
        const Bound kept = is_halving_ ? (upper - lower) / 2 : 0;
        return is_wanted_high ? no_less(variable, upper - kept) : no_more(variable, lower + kept);
    }
    return {};
}

int Order::settled_level(int level) {
    const double rival = next() && !heap_.empty() ? heap_[0].activity : 0;
    while (level < trail_.level() &&
           steps_[trail_.step_of(trail_[trail_.end_of(level)].literal)].activity > rival) {
        ++level;
    }
    return level;
}

}  // namespace pymobb
