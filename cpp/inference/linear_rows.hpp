// Linear rows over views:  sum of weight * view <= side,  with positive weights.
//
// A row's slack is its side less the sum at the lower bounds. It is broken at a negative slack, and
// else keeps each view within slack / weight of its lower bound. A row explains itself only when a
// conflict asks, and then with the weakest bounds that suffice. All of it is exact.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "inference/trail.hpp"

namespace pymobb {

struct WeightedView {
    int view;
    Int weight;
};

/// Rows in a cycle can move wide variables by one unit a time. So a row may skip small moves once
/// the trail is very long, unless its reader relies on all of them.
enum class Pace : std::uint8_t { kMayLag, kEager };

class LinearRows {
public:
    explicit LinearRows(Trail& trail) : trail_(trail) {}

    /// Makes room for the trail's new variables.
    void grow() { uses_.resize(2 * static_cast<std::size_t>(trail_.variable_count())); }

    /// At the root, with all events noted. No variable may come twice, and the terms' sizes and the
    /// side may each add up to 2^62.
    void add(std::span<const WeightedView> terms, Int side, Pace pace);

    /// Takes an event into the slacks.
    void note(const Trail::Event& event) {
        const Int rise = event.literal.bound - event.before;
        for (const auto [row, weight] : uses_[event.literal.view]) {
            State& state = states_[row];
            state.slack -= weight * rise;
            if (state.slack < state.swing && !state.is_queued) enqueue(row);
            ++work;
        }
    }

    /// Takes a noted event out again.
    void undo(const Trail::Event& event) {
        const Int rise = event.literal.bound - event.before;
        for (const auto [row, weight] : uses_[event.literal.view])
            states_[row].slack += weight * rise;
    }

    [[nodiscard]] bool has_queue() const { return head_ < queue_.size(); }
    void clear_queue();

    /// Pushes what the next queued row infers. If it is broken, it returns false and leaves true
    /// literals that break it in `conflict`.
    bool propagate_next(std::vector<Literal>& conflict);

    /// Appends literals, true before the event, from which the row infers this one.
    void explain(int row, int event, Literal literal, std::vector<Literal>& causes);

    [[nodiscard]] int size_of(int row) const { return starts_[row + 1] - starts_[row]; }
    [[nodiscard]] std::size_t bytes() const;

    std::int64_t work = 0;  ///< Terms looked at.

private:
    struct Entry {
        int view;
        Int weight;
        Int swing;  ///< The weight times the range.
    };

    struct Use {
        int row;
        Int weight;
    };

    struct State {
        Int slack;
        Int swing;  ///< With at least this much slack, the row infers nothing.
        bool is_queued;
        Pace pace;
    };

    [[nodiscard]] std::span<const Entry> entries(int row) const {
        return std::span(entries_).subspan(starts_[row], size_of(row));
    }
    void enqueue(int row);

    Trail& trail_;
    std::vector<Entry> entries_;  ///< Within a row, by falling swing.
    std::vector<int> starts_{0};
    std::vector<Int> sides_;
    std::vector<State> states_;
    std::vector<std::vector<Use>> uses_;  ///< By view.
    std::vector<int> queue_;
    std::size_t head_ = 0;

    struct Raised {
        Literal literal;
        Int weight;
    };
    std::vector<Raised> raised_;
};

}  // namespace pymobb
