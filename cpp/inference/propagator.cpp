#include "inference/propagator.hpp"

#include <algorithm>
#include <array>

namespace pymobb {
namespace {

/// A row that allows at most one of this many literals is quicker as its pairs.
constexpr int kMostPairwise = 5;

/// The work of an event, of a watch and of a term, as measured.
constexpr int kEventWork = 40;
constexpr int kWatchWork = 4;
constexpr int kTermWork = 4;

}  // namespace

int Propagator::add_variable(Bound range, int most_steps) {
    const int variable = trail_.add_variable(range, most_steps);
    clauses_.grow();
    rows_.grow();
    return variable;
}

void Propagator::add_clause(std::span<const Literal> literals) {
    scratch_.clear();
    for (const Literal literal : literals) {
        if (trail_.is_true(literal)) return;
        if (!trail_.is_false(literal)) scratch_.push_back(literal);
    }
    if (scratch_.empty()) {
        is_contradictory_ = true;
    } else if (scratch_.size() == 1) {
        trail_.push(scratch_[0], Reason::decision());
    } else {
        clauses_.add(scratch_, Clauses::kPermanent);
    }
}

void Propagator::add_row(std::span<const WeightedView> terms, Int side, Pace pace) {
    // A term "rests" when it is under its upper bound.
    std::vector<Literal> rests;
    Int excess = -side;
    Int slack = side;
    Int lightest = kUnbounded;
    bool is_binary = true;
    for (const auto [view, weight] : terms) {
        const Int range = trail_.upper(view) - trail_.lower(view);
        excess += weight * trail_.upper(view);
        slack -= weight * trail_.lower(view);
        if (range == 0) continue;
        rests.push_back(~Literal{view, trail_.upper(view)});
        lightest = std::min(lightest, weight);
        is_binary &= range == 1;
    }
    if (excess <= 0) return;
    const auto fits_alone = [&](WeightedView term) { return term.weight <= slack; };
    if (excess <= lightest) {
        add_clause(rests);
    } else if (is_binary && length(rests) <= kMostPairwise && slack / 2 < lightest &&
               std::ranges::all_of(terms, fits_alone)) {
        for (int a = 0; a < length(rests); ++a) {
            for (int b = 0; b < a; ++b) add_clause(std::array{rests[a], rests[b]});
        }
    } else if (noted_ == trail_.size() || propagate()) {
        rows_.add(terms, side, pace);
    }
}

void Propagator::decide(Literal literal) {
    trail_.open_level();
    if (!trail_.is_true(literal)) trail_.push(literal, Reason::decision());
}

void Propagator::learn(std::span<const Literal> clause, int glue) {
    trail_.push(clause[0], clause.size() == 1 ? Reason::decision() : clauses_.add(clause, glue));
}

bool Propagator::propagate() {
    bool holds = !is_contradictory_;
    while (holds) {
        if (noted_ < trail_.size()) {
            ++events_;
            rows_.note(trail_[noted_]);
            holds = clauses_.propagate(trail_[noted_++], conflict_);
        } else if (rows_.has_queue()) {
            holds = rows_.propagate_next(conflict_);
        } else {
            break;
        }
    }
    if (trail_.level() == 0) {
        is_contradictory_ = !holds;
        trail_.forget_events();
        noted_ = 0;
    }
    return holds;
}

void Propagator::explain(int event, Bound bound, std::vector<Literal>& causes) {
    const Reason reason = trail_[event].reason;
    const int view = trail_[event].literal.view;
    causes.clear();
    if (reason.is_literal()) {
        causes.push_back(reason.cause());
    } else if (reason.is_row()) {
        rows_.explain(reason.id(), event, {view, bound}, causes);
    } else {
        for (const Literal literal : clauses_.literals(reason.id())) {
            if (literal.view != view) causes.push_back(~literal);
        }
    }
}

void Propagator::backtrack(int level) {
    if (level >= trail_.level()) return;
    for (const int end = trail_.end_of(level); noted_ > end;) rows_.undo(trail_[--noted_]);
    rows_.clear_queue();
    trail_.backtrack(level);
}

std::int64_t Propagator::work() const {
    return kEventWork * events_ + kWatchWork * clauses_.work + kTermWork * rows_.work;
}

std::size_t Propagator::bytes() const { return trail_.bytes() + clauses_.bytes() + rows_.bytes(); }

}  // namespace pymobb
