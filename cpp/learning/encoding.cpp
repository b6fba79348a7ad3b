#include "learning/encoding.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "control/checks.hpp"

namespace pymobb {
namespace {

/// More steps tell more bounds apart, and make a long move slower.
constexpr int kColumnSteps = 32;
constexpr int kCounterSteps = 256;
constexpr int kTotalSteps = 256;

/// A count of more parts than this has several on each twig of its tree, up to the second number.
/// Each counter costs time whenever the count's bound moves.
constexpr int kMostTwigs = 16;
constexpr int kMostLeaves = 16;

/// Only terms up to this range are counted.
constexpr Bound kWidestCounted = 16;

}  // namespace

Encoding::Encoding(const Model& model, Solver& solver, std::span<const std::vector<Int>> solutions)
    : model_(model), solver_(solver), followed_(kChecked ? solutions.size() : 0) {
    add_columns(solutions);
    for (int k = 0; k < model.p; ++k) list_counts(k);
    add_rows();
}

/// `value_in(i)` is the variable's value in the i-th followed solution.
template <class Value>
int Encoding::add_variable(Bound range, int most_steps, Role role, Bound first_value,
                           Value value_in) {
    for (int i = 0; i < length(followed_); ++i)
        followed_[i].push_back(static_cast<Bound>(value_in(i)));
    ranges_.push_back(range);
    return solver_.add_variable(range, most_steps, role, first_value);
}

template <class Value>
Encoding::Digits Encoding::add_digits(Int range, int most_steps, Role role, bool starts_high,
                                      Value value_in) {
    const auto add = [&](Int top, Role own, auto digit_in) {
        const auto bound = static_cast<Bound>(top);
        return add_variable(bound, most_steps, own, starts_high ? bound : 0, digit_in);
    };
    if (range <= kMaxBound) return {add(range, role, value_in)};
    const Int base = std::min<Int>(grain_of(range), kMaxBound);
    const Role fine = role == Role::kChoice ? Role::kRemainder : role;
    const Digits digits{add(base - 1, fine, [&](int i) { return value_in(i) % base; }),
                        add(range / base, role, [&](int i) { return value_in(i) / base; }), base};
    std::vector<WeightedView> terms;
    append(digits, 1, terms);
    solver_.add_row(terms, range, Pace::kEager);
    return digits;
}

void Encoding::append(Digits digits, Int coefficient, std::vector<WeightedView>& terms) {
    const Int weight = std::abs(coefficient);
    terms.push_back({view_of(digits.low, coefficient < 0), weight});
    if (digits.high >= 0)
        terms.push_back({view_of(digits.high, coefficient < 0), weight * digits.base});
}

/// Within the ranges that the variables began with.
Int Encoding::least_sum(std::span<const WeightedView> terms) const {
    Int sum = 0;
    for (const auto [view, weight] : terms)
        sum -= is_negated(view) ? weight * ranges_[variable_of(view)] : 0;
    return sum;
}

Int Encoding::sum_in(int i, std::span<const WeightedView> terms) const {
    Int sum = 0;
    for (const auto [view, weight] : terms) {
        sum += (is_negated(view) ? -weight : weight) * followed_[i][variable_of(view)];
    }
    return sum;
}

void Encoding::add_columns(std::span<const std::vector<Int>> solutions) {
    const std::vector<double> costs = model_.mean_costs();
    for (int j = 0; j < model_.n(); ++j) {
        columns_.push_back(add_digits(model_.range[j], kColumnSteps, Role::kChoice, costs[j] < 0,
                                      [&](int i) { return solutions[i][j]; }));
    }
}

void Encoding::add_rows() {
    std::vector<WeightedView> terms;
    for (int i = model_.p; i < model_.row_count(); ++i) {
        const Model::Row& row = model_.rows[i];
        for (const int sign : {1, -1}) {
            if (!(sign > 0 ? row.has_upper() : row.has_lower())) continue;
            terms.clear();
            for (const auto [j, a] : model_.by_row[i]) append(columns_[j], sign * a, terms);
            solver_.add_row(terms, sign > 0 ? row.sides.upper : -row.sides.lower, Pace::kMayLag);
        }
    }
}

void Encoding::list_counts(int k) {
    const Int step = model_.objective_step(k);
    std::vector<WeightedView> terms;
    for (const auto [j, a] : model_.by_row[k]) append(columns_[j], a / step, terms);
    overhangs_.push_back(model_.rows[k].activity.lower / step - least_sum(terms));
    const auto is_wide = [this](WeightedView term) {
        return ranges_[variable_of(term.view)] > kWidestCounted;
    };
    std::ranges::stable_sort(
        terms, {}, [&](WeightedView term) { return std::pair(is_wide(term), term.weight); });
    for (int t = 0; t < length(terms); ++t) {
        if (t == 0 || terms[t].weight != terms[t - 1].weight || is_wide(terms[t])) {
            counts_.push_back({k, terms[t].weight, {}});
        }
        counts_.back().parts.push_back(terms[t].view);
    }
}

int Encoding::add_counter(std::span<const int> parts, Bound excess) {
    const Trail& trail = solver_.trail();
    Int known = excess;
    for (const int view : parts)
        known += trail.root_lower(view) - least_sum(std::array{WeightedView{view, 1}});
    const int counter = add_tree(parts, std::clamp(length(parts) / kMostTwigs, 2, kMostLeaves));
    if (parts.size() > 1)
        solver_.add_clause(std::array{Literal{counter, static_cast<Bound>(known)}});
    return counter;
}

/// Halves the parts until so many are left, and adds those up in one row.
int Encoding::add_tree(std::span<const int> parts, int leaves) {
    if (parts.size() == 1) return parts[0];
    std::vector<WeightedView> terms;
    if (length(parts) <= leaves) {
        for (const int view : parts) terms.push_back({view, 1});
    } else {
        terms = {{add_tree(parts.first(parts.size() / 2), leaves), 1},
                 {add_tree(parts.subspan(parts.size() / 2), leaves), 1}};
    }
    const Int least = least_sum(terms);
    Bound range = 0;
    for (const WeightedView term : terms) range += ranges_[variable_of(term.view)];
    const int counter = add_variable(range, kCounterSteps, Role::kCounter, 0,
                                     [&](int i) { return sum_in(i, terms) - least; });
    terms.push_back({view_of(counter, true), 1});
    solver_.add_row(terms, least, Pace::kEager);
    return view_of(counter);
}

void Encoding::add_totals() {
    std::vector<std::vector<WeightedView>> sums(model_.p);
    for (const auto& [k, weight, parts] : std::exchange(counts_, {})) {
        sums[k].push_back({add_counter(parts), weight});
    }
    for (int k = 0; k < model_.p; ++k) {
        const auto [least, most] = model_.objective_span(k);
        const Int step = model_.objective_step(k);
        const Int side = least_sum(sums[k]) + overhangs_[k];
        const Int range = (most - least) / step;
        const Digits digits = add_digits(range, kTotalSteps, Role::kTotal, false,
                                         [&](int i) { return sum_in(i, sums[k]) - side; });
        append(digits, -1, sums[k]);
        solver_.add_row(sums[k], side, Pace::kEager);
        totals_.push_back({digits, least, step, range, {}});
    }
}

Literal Encoding::limit(int k, Int value) {
    Total& total = totals_[k];
    const Digits digits = total.digits;
    const Int most =
        value < total.least ? -1 : std::min((value - total.least) / total.step, total.range);
    if (digits.high < 0) return no_more(digits.low, static_cast<Bound>(most));
    if (most < 0 || most == total.range) return no_more(digits.high, most < 0 ? -1 : kMaxBound);

    const auto [place, is_new] = total.caps.try_emplace(most);
    if (is_new) {
        std::vector<WeightedView> terms;
        append(digits, 1, terms);
        place->second =
            add_variable(1, 1, Role::kChoice, 0, [&](int i) { return sum_in(i, terms) <= most; });
        const Literal is_off = no_more(place->second, 0);
        const auto high = static_cast<Bound>(most / digits.base);
        const auto low = static_cast<Bound>(most % digits.base);
        solver_.add_clause(std::array{is_off, no_more(digits.high, high)});
        solver_.add_clause(
            std::array{is_off, no_more(digits.high, high - 1), no_more(digits.low, low)});
    }
    return no_less(place->second, 1);
}

Int Encoding::widened(int k, Int value, Literal weakened) const {
    const Total& total = totals_[k];
    if (solver_.trail().root_lower(weakened.view) >= weakened.bound) return kUnbounded;
    if (total.digits.high >= 0) return value;
    return total.least + total.step * (1 - Int{weakened.bound}) - 1;
}

void Encoding::read(std::vector<Int>& x) const {
    const Trail& trail = solver_.trail();
    x.clear();
    for (const auto [low, high, base] : columns_) {
        x.push_back(trail.lower(view_of(low)) + (high < 0 ? 0 : base * trail.lower(view_of(high))));
    }
}

void Encoding::prefer(std::span<const Int> x) {
    for (int j = 0; j < model_.n(); ++j) {
        const auto [low, high, base] = columns_[j];
        solver_.prefer(low, static_cast<Bound>(high < 0 ? x[j] : x[j] % base));
        if (high >= 0) solver_.prefer(high, static_cast<Bound>(x[j] / base));
    }
}

bool Encoding::satisfies(int i, std::span<const Literal> clause) const {
    return std::ranges::any_of(clause, [&](Literal literal) {
        return sum_in(i, std::array{WeightedView{literal.view, 1}}) >= literal.bound;
    });
}

}  // namespace pymobb
