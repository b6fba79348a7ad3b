// The bounds of all variables, and the events that led to them, in order and each with its reason.
//
// A variable's thresholds 1 to `range` are grouped into a few "steps". Watches and activities are
// kept by step, so a narrow variable behaves just as its Boolean order encoding would, and a wide
// one costs no more than a narrow one.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "inference/literal.hpp"
#include "model/types.hpp"

namespace pymobb {

/// Why a literal holds: another literal that implies it, a clause, a row, or a decision.
class Reason {
public:
    static Reason decision() { return {kDecision, 0}; }
    static Reason literal(Literal cause) { return {cause.view, cause.bound}; }
    static Reason clause(int id) { return {kClause, id}; }
    static Reason row(int id) { return {kRow, id}; }

    [[nodiscard]] bool is_decision() const { return kind_ == kDecision; }
    [[nodiscard]] bool is_literal() const { return kind_ >= 0; }
    [[nodiscard]] bool is_clause() const { return kind_ == kClause; }
    [[nodiscard]] bool is_row() const { return kind_ == kRow; }
    [[nodiscard]] Literal cause() const { return {kind_, value_}; }
    [[nodiscard]] int id() const { return value_; }

private:
    static constexpr int kDecision = -1;
    static constexpr int kClause = -2;
    static constexpr int kRow = -3;

    Reason(int kind, int value) : kind_(kind), value_(value) {}

    int kind_;
    int value_;
};

class Trail {
public:
    static constexpr int kNoEvent = -1;

    struct Event {
        Literal literal;
        Bound before;  ///< The bound that it replaced,
        int previous;  ///< and the event that set that one.
        int level;
        Reason reason;
    };

    /// Adds a variable in [0, range], with at most so many steps.
    int add_variable(Bound range, int most_steps) {
        const auto top = static_cast<unsigned>(std::max(range - 1, 0));
        const int shift = static_cast<int>(std::bit_width(top / most_steps));
        const int variable = variable_count();
        steps_.push_back({step_count_, shift});
        step_count_ += static_cast<int>(top >> shift) + 1;
        for (const Bound bound : {0, -range}) {
            lower_.push_back(bound);
            histories_.push_back({bound, kNoEvent});
        }
        return variable;
    }

    [[nodiscard]] int variable_count() const { return length(steps_); }
    [[nodiscard]] int step_count() const { return step_count_; }

    /// The step that holds a threshold of a variable.
    [[nodiscard]] int step_of(int variable, Bound threshold) const {
        return steps_[variable].first + ((threshold - 1) >> steps_[variable].shift);
    }
    [[nodiscard]] int step_of(Literal literal) const {
        return step_of(variable_of(literal.view), literal.threshold());
    }

    /// The first and last step that an event crossed.
    [[nodiscard]] std::pair<int, int> steps_crossed(const Event& event) const {
        const int from = step_of({event.literal.view, event.before + 1});
        const int to = step_of(event.literal);
        return {std::min(from, to), std::max(from, to)};
    }

    /// The first and last threshold in a step of a variable that its bounds leave open.
    [[nodiscard]] std::pair<Bound, Bound> open_thresholds(int variable, int step) const {
        const auto [first, shift] = steps_[variable];
        return {std::max((step - first) << shift, lower(view_of(variable))) + 1,
                std::min((step - first + 1) << shift, upper(view_of(variable)))};
    }

    [[nodiscard]] Bound lower(int view) const { return lower_[view]; }
    [[nodiscard]] Bound upper(int view) const { return -lower_[opposite(view)]; }
    [[nodiscard]] bool is_true(Literal literal) const {
        return lower(literal.view) >= literal.bound;
    }
    [[nodiscard]] bool is_false(Literal literal) const {
        return upper(literal.view) < literal.bound;
    }

    /// The lower bound that holds without any decision.
    [[nodiscard]] Bound root_lower(int view) const { return histories_[view].root; }

    /// The lower bound as it was just before an event.
    [[nodiscard]] Bound lower_before(int view, int event) const {
        Bound bound = lower(view);
        for (int e = histories_[view].latest; e >= event; e = events_[e].previous) {
            bound = events_[e].before;
        }
        return bound;
    }

    /// The event that made a true literal so, or none if it holds at the root.
    [[nodiscard]] int event_of(Literal literal) const {
        auto [root, e] = histories_[literal.view];
        if (root >= literal.bound) return kNoEvent;
        while (events_[e].before >= literal.bound) e = events_[e].previous;
        return e;
    }

    [[nodiscard]] int size() const { return length(events_); }
    const Event& operator[](int event) const { return events_[event]; }

    [[nodiscard]] int level() const { return length(level_starts_); }

    /// How many events there are up to and including a level below the present one.
    [[nodiscard]] int end_of(int level) const { return level_starts_[level]; }

    void open_level() { level_starts_.push_back(size()); }

    /// The literal must be neither true nor false.
    void push(Literal literal, Reason reason) {
        History& history = histories_[literal.view];
        events_.push_back({literal, lower_[literal.view], history.latest, level(), reason});
        history.latest = size() - 1;
        lower_[literal.view] = literal.bound;
        if (level_starts_.empty()) history.root = literal.bound;
    }

    /// Undoes all events above a level below the present one.
    void backtrack(int level) {
        for (const int end = end_of(level); size() > end; events_.pop_back()) {
            const Event& event = events_.back();
            lower_[event.literal.view] = event.before;
            histories_[event.literal.view].latest = event.previous;
        }
        level_starts_.resize(level);
    }

    /// At the root, keeps the bounds and drops their events, which nothing needs to explain.
    void forget_events() {
        for (const Event& event : events_) histories_[event.literal.view].latest = kNoEvent;
        events_.clear();
    }

    [[nodiscard]] std::size_t bytes() const {
        return heap_bytes(lower_, histories_, steps_, events_);
    }

private:
    struct History {
        Bound root;
        int latest;
    };

    struct Steps {
        int first;
        int shift;  ///< Each step holds 2^shift thresholds.
    };

    std::vector<Bound> lower_;        ///< By view.
    std::vector<History> histories_;  ///< By view.
    std::vector<Steps> steps_;        ///< By variable.
    int step_count_ = 0;
    std::vector<Event> events_;
    std::vector<int> level_starts_;
};

}  // namespace pymobb
