#include "learning/analysis.hpp"

#include <algorithm>
#include <functional>

namespace pymobb {
namespace {

/// Shortening a clause looks this far back, and through rows up to this length.
constexpr int kMostDepth = 60;
constexpr int kLongestRow = 30;

}  // namespace

void Analysis::reset() {
    for (const int event : marked_) notes_[event] = {};
    marked_.clear();
    earlier_.clear();
    notes_.resize(std::max<std::size_t>(notes_.size(), trail_.size()));
    level_stamps_.resize(std::max<std::size_t>(level_stamps_.size(), trail_.level() + 1));
    causes_.resize(kMostDepth + 1);
}

/// Marks the event of a true literal as needed. Returns it, if it was not needed before.
int Analysis::need(Literal literal) {
    ++work;
    const int event = trail_.event_of(literal);
    if (event == Trail::kNoEvent) return event;
    Note& note = notes_[event];
    if (note.mark == Mark::kNeeded) {
        note.bound = std::max(note.bound, literal.bound);
        return Trail::kNoEvent;
    }
    note = {literal.bound, Mark::kNeeded};
    marked_.push_back(event);
    return event;
}

int Analysis::glue_of(std::span<const Literal> clause, int assumed) {
    ++stamp_;
    int glue = 0;
    for (const Literal literal : clause) {
        const int event = trail_.is_false(literal) ? trail_.event_of(~literal) : Trail::kNoEvent;
        if (event == Trail::kNoEvent) continue;
        const int level = std::max(trail_[event].level, std::min(assumed, trail_.level()));
        glue += static_cast<int>(std::exchange(level_stamps_[level], stamp_) != stamp_);
    }
    return std::max(glue, 1);
}

const Lesson& Analysis::learn(int assumed) {
    reset();
    lesson_ = {std::move(lesson_.clause), 0, 0};
    lesson_.clause.clear();
    int last = Trail::kNoEvent;
    for (const Literal literal : propagator_.conflict())
        last = std::max(last, trail_.event_of(literal));
    if (last == Trail::kNoEvent) return lesson_;

    const int level = trail_[last].level;
    int open = 0;
    for (std::span<const Literal> causes = propagator_.conflict();; causes = causes_[0], --last) {
        for (const Literal cause : causes) {
            const int event = need(cause);
            if (event == Trail::kNoEvent) continue;
            order_.bump(cause);
            trail_[event].level == level ? void(++open) : earlier_.push_back(event);
        }
        while (notes_[last].mark != Mark::kNeeded) --last;
        if (--open == 0) break;
        propagator_.explain(last, notes_[last].bound, causes_[0]);
        if (const Reason reason = trail_[last].reason; reason.is_clause()) {
            Clauses& clauses = propagator_.clauses();
            const int glue = clauses.glue(reason.id());
            clauses.note_use(reason.id(),
                             glue > 2 ? glue_of(clauses.literals(reason.id()), assumed) : glue);
        }
    }
    write_lesson(last);
    lesson_.glue = glue_of(lesson_.clause, assumed);
    return lesson_;
}

/// Whether the needed events imply this bound of an event (Sörensson and Biere, 2009).
bool Analysis::is_implied(int event, Bound bound, int depth) {
    const Reason reason = trail_[event].reason;
    if (reason.is_decision() || depth > kMostDepth ||
        (reason.is_row() && propagator_.rows().size_of(reason.id()) > kLongestRow)) {
        return false;
    }
    propagator_.explain(event, bound, causes_[depth]);
    return std::ranges::all_of(causes_[depth], [&](Literal cause) {
        ++work;
        const int source = trail_.event_of(cause);
        if (source == Trail::kNoEvent) return true;
        Note& note = notes_[source];
        if (note.mark == Mark::kNeeded) return note.bound >= cause.bound;
        if (note.mark == Mark::kNone) {
            const bool follows = level_stamps_[trail_[source].level] == stamp_ &&
                                 is_implied(source, trail_[source].literal.bound, depth + 1);
            note.mark = follows ? Mark::kImplied : Mark::kNotImplied;
            marked_.push_back(source);
        }
        return note.mark == Mark::kImplied;
    });
}

void Analysis::write_lesson(int last) {
    ++stamp_;
    for (const int event : earlier_) level_stamps_[trail_[event].level] = stamp_;
    std::erase_if(earlier_,
                  [this](int event) { return is_implied(event, notes_[event].bound, 0); });

    // Latest first. Of two bounds on one view, the later implies the earlier.
    std::ranges::sort(earlier_, std::greater{});
    earlier_.insert(earlier_.begin(), last);
    for (const int event : earlier_) {
        if (notes_[event].mark == Mark::kImplied) continue;
        if (lesson_.clause.size() == 1) lesson_.level = trail_[event].level;
        lesson_.clause.push_back(~Literal{trail_[event].literal.view, notes_[event].bound});
        for (int e = trail_[event].previous; e != Trail::kNoEvent; e = trail_[e].previous) {
            if (notes_[e].mark == Mark::kNeeded) notes_[e].mark = Mark::kImplied;
        }
    }
}

void Analysis::trace(Literal literal, std::vector<std::pair<int, Bound>>& decisions) {
    reset();
    decisions.clear();
    for (int event = need(literal); event >= 0; --event) {
        if (notes_[event].mark != Mark::kNeeded) continue;
        if (trail_[event].reason.is_decision()) {
            decisions.emplace_back(event, notes_[event].bound);
            continue;
        }
        propagator_.explain(event, notes_[event].bound, causes_[0]);
        for (const Literal cause : causes_[0]) need(cause);
    }
}

}  // namespace pymobb
