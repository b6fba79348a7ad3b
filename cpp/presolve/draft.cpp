#include "presolve/draft.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

namespace pymobb {
namespace {

/// About a millisecond.
constexpr std::size_t kWorkPerStopCheck = 100'000;

/// The work that one change earns.
constexpr std::int64_t kReward = 2000;

void move_sides(Interval& sides, Int amount) {
    if (sides.lower > -kUnbounded) sides.lower += amount;
    if (sides.upper < kUnbounded) sides.upper += amount;
}

Wide magnitude(Wide value) { return value < 0 ? -value : value; }

}  // namespace

Draft::Draft(const Model& model, std::span<const std::vector<Int>> solutions)
    : p_(model.p),
      range_(model.range),
      kinds_(model.kinds),
      shifts_(model.n()),
      costs_(static_cast<std::size_t>(model.n()) * p_),
      offset_(model.offset),
      rows_of_(model.n()),
      witnesses_(model, solutions) {
    for (int k = 0; k < p_; ++k) {
        for (const auto [j, a] : model.by_row[k]) record(costs_, j, p_)[k] = a;
        const auto [least, most] = model.rows[k].activity;
        cost_room_.push_back(kMaxActivity - (most - least));
    }
    rows_.reserve(model.row_count());
    for (int j = 0; j < n(); ++j) rows_of_[j].reserve(model.by_column[j].size());
    for (int i = p_; i < model.row_count(); ++i) {
        const Model::Row& row = model.rows[i];
        add_row({{model.by_row[i].begin(), model.by_row[i].end()},
                 {row.has_lower() ? row.sides.lower : -kUnbounded,
                  row.has_upper() ? row.sides.upper : kUnbounded}});
    }
}

Interval Draft::activity(int i) {
    std::optional<Interval>& known = rows_[i].activity;
    if (known) return *known;
    Interval sum{0, 0};
    for (const auto [j, a] : row(i).terms) (a < 0 ? sum.lower : sum.upper) += a * range_[j];
    spend(row(i).terms.size());
    return *(known = sum);
}

std::span<const int> Draft::rows_of(int j) {
    spend(rows_of_[j].size());
    std::erase_if(rows_of_[j], [this](int i) { return is_gone(i); });
    return rows_of_[j];
}

Int Draft::coefficient(int i, int j) const {
    const auto term = std::ranges::lower_bound(row(i).terms, j, {}, &Term::index);
    return term != row(i).terms.end() && term->index == j ? term->value : 0;
}

Constraint& Draft::edit(int i) {
    Row& row = rows_[i];
    row.activity.reset();
    if (!std::exchange(row.is_queued, true)) changed_.push_back(i);
    return row.constraint;
}

std::optional<int> Draft::next_changed_row() {
    if (changed_.empty()) return {};
    const int i = changed_.front();
    changed_.pop_front();
    rows_[i].is_queued = false;
    return i;
}

void Draft::add_row(Constraint row) {
    is_infeasible_ |= row.terms.empty() && !row.is_met_by({});
    if (!std::ranges::is_sorted(row.terms)) std::ranges::sort(row.terms);
    for (const auto [j, a] : row.terms) rows_of_[j].push_back(row_count());
    rows_.push_back({std::move(row), {}, false});
    edit(row_count() - 1);
}

void Draft::remove_row(int i) {
    reward();
    rows_[i] = {{{}, {-kUnbounded, kUnbounded}}, {}, rows_[i].is_queued};
}

/// Makes the column `amount` less than it was.
void Draft::shift(int j, Int amount) {
    for (const int i : rows_of(j)) move_sides(edit(i).sides, -coefficient(i, j) * amount);
    for (int k = 0; k < p_; ++k) offset_[k] += costs(j)[k] * amount;
    const Int counted = amount * kinds_.unit(j);
    shifts_[j] += counted;
    witnesses_.change([=](std::vector<Int>& x) { x[j] -= counted; });
}

/// Due before any other record that names the column.
void Draft::record_shift(int j) {
    if (shifts_[j] != 0)
        postsolve_.record(j, Postsolve::Definition{std::exchange(shifts_[j], 0), {{j, 1}}});
}

void Draft::reverse(int j) {
    shift(j, range_[j]);
    for (const int i : rows_of(j))
        std::ranges::lower_bound(edit(i).terms, j, {}, &Term::index)->value *= -1;
    for (Int& cost : record(costs_, j, p_)) cost = -cost;
    postsolve_.record(j, Postsolve::Definition{std::exchange(shifts_[j], 0), {{j, -1}}});
    witnesses_.change([=](std::vector<Int>& x) { x[j] = -x[j]; });
}

/// Takes a column out of the objectives and forgets its rows.
void Draft::retire(int j) {
    range_[j] = 0;
    rows_of_[j] = {};
    std::ranges::fill(record(costs_, j, p_), 0);
}

void Draft::restrict(int j, Int least, Int most) {
    const Interval given{std::max(least, Int{0}), std::min(most, range_[j])};
    const auto [lower, upper] = is_continuous(j) ? outwards(given.lower, given.upper) : given;
    is_infeasible_ |= lower > upper;
    if (lower > upper || upper - lower == range_[j]) return;
    reward();
    if (lower > 0) shift(j, lower);
    for (const int i : rows_of(j)) edit(i);
    range_[j] = upper - lower;
    if (range_[j] == 0) retire(j);
}

/// The spans of rows are bounded term by term, and those of objectives are followed exactly.
bool Draft::has_room(int j, Int constant, std::span<const Term> terms) {
    Wide span = 0;
    for (const auto [y, factor] : terms) span += magnitude(factor) * range_[y];
    if (span > kMaxActivity || std::abs(constant) > kMaxActivity) return false;
    for (const int i : rows_of(j)) {
        const auto [least, most] = activity(i);
        const Wide size = magnitude(coefficient(i, j));
        if (most - least + size * (span + std::abs(constant) - range_[j]) > kMaxActivity)
            return false;
    }
    std::vector<Int> room = cost_room_;
    for (int k = 0; k < p_; ++k) {
        const Wide cost = costs(j)[k];
        Wide growth = magnitude(cost) * (std::abs(constant) - range_[j]);
        for (const auto [y, factor] : terms) {
            growth += (magnitude(costs(y)[k] + cost * factor) - magnitude(costs(y)[k])) * range_[y];
        }
        if (growth > room[k]) return false;
        room[k] -= static_cast<Int>(growth);
    }
    cost_room_ = std::move(room);
    return true;
}

void Draft::add_multiple(int i, int j, Int constant, std::span<const Term> terms) {
    const Int a = coefficient(i, j);
    Constraint& row = edit(i);
    move_sides(row.sides, -a * constant);
    scratch_.clear();
    auto own = row.terms.begin();
    const auto copy_before = [&](int end) {
        for (; own != row.terms.end() && own->index < end; ++own) {
            if (own->index != j) scratch_.push_back(*own);
        }
    };
    for (const auto [y, factor] : terms) {
        copy_before(y);
        const bool is_there = own != row.terms.end() && own->index == y;
        const Int sum = a * factor + (is_there ? own++->value : 0);
        if (!is_there) rows_of_[y].push_back(i);
        if (sum != 0) scratch_.push_back({y, sum});
        if (sum == 0) spend(std::erase(rows_of_[y], i) + rows_of_[y].size() / 8);
    }
    copy_before(n());
    row.terms.assign(scratch_.begin(), scratch_.end());
    is_infeasible_ |= row.terms.empty() && !row.is_met_by({});
    spend(scratch_.size() / 4 + terms.size());
}

bool Draft::substitute(int j, Int constant, std::vector<Term> terms) {
    std::erase_if(terms, [this](Term term) { return range_[term.index] == 0; });
    std::ranges::sort(terms, {}, &Term::index);
    if (!has_room(j, constant, terms)) return false;
    reward();
    for (const int i : rows_of(j)) add_multiple(i, j, constant, terms);
    for (int k = 0; k < p_; ++k) {
        const Int cost = costs(j)[k];
        offset_[k] += cost * constant;
        for (const auto [y, factor] : terms) record(costs_, y, p_)[k] += cost * factor;
    }
    Interval reach{constant, constant};
    for (const auto [y, factor] : terms)
        (factor < 0 ? reach.lower : reach.upper) += factor * range_[y];
    if (reach.lower < 0 || reach.upper > range_[j])
        add_row({terms, {-constant, range_[j] - constant}});
    witnesses_.keep(
        [&](const std::vector<Int>& x) { return x[j] == constant + value_of(terms, x); });
    witnesses_.change([=](std::vector<Int>& x) { x[j] = 0; });
    for (const auto [y, factor] : terms) record_shift(y);
    postsolve_.record(
        j, Postsolve::Definition{constant + std::exchange(shifts_[j], 0), std::move(terms)});
    retire(j);
    return true;
}

void Draft::merge(int into, int j) {
    record_shift(into);
    record_shift(j);
    postsolve_.record(j, Postsolve::Merger{into, range_[into]});
    witnesses_.change([=](std::vector<Int>& x) { x[into] += std::exchange(x[j], 0); });
    range_[into] += range_[j];
    for (const int i : rows_of(j)) edit(i);
    retire(j);
}

void Draft::reward() {
    const std::int64_t work = std::min(reserve_, kReward);
    reserve_ -= work;
    allowance_ += work;
}

std::int64_t Draft::compact() {
    std::int64_t terms = 0;
    int gone = 0;
    for (int i = 0; i < row_count(); ++i) {
        terms += length(row(i).terms);
        gone += static_cast<int>(is_gone(i));
    }
    if (gone <= row_count() / 4) return terms;
    std::erase_if(rows_, [](const Row& row) { return row.constraint.terms.empty(); });
    changed_.clear();
    for (std::vector<int>& rows : rows_of_) rows.clear();
    for (int i = 0; i < row_count(); ++i) {
        if (rows_[i].is_queued) changed_.push_back(i);
        for (const auto [j, a] : row(i).terms) {
            if (range_[j] > 0) rows_of_[j].push_back(i);
        }
    }
    return terms;
}

bool Draft::spend(std::size_t work) {
    allowance_ -= static_cast<std::int64_t>(work);
    unwatched_ += work;
    if (unwatched_ > kWorkPerStopCheck) {
        unwatched_ = 0;
        if (should_stop()) allow(0);
    }
    return allowance_ > 0 && !is_infeasible_;
}

Model Draft::finish(Postsolve& postsolve) {
    std::vector<int> kept;
    std::vector<int> column(n(), -1);
    std::vector<Int> range;
    for (int j = 0; j < n() && !is_infeasible_; ++j) {
        if (range_[j] == 0) continue;
        column[j] = length(kept);
        kept.push_back(j);
        range.push_back(range_[j]);
    }
    Sparse<Int> matrix;
    for (int k = 0; k < p_; ++k) {
        for (const int j : kept) {
            if (costs(j)[k] != 0) matrix.add(column[j], costs(j)[k]);
        }
        matrix.close_line();
    }
    std::vector<Interval> sides;
    for (int i = 0; i < row_count() && !is_infeasible_; ++i) {
        if (is_gone(i)) continue;
        for (const auto [j, a] : row(i).terms) {
            if (column[j] >= 0) matrix.add(column[j], a);
        }
        matrix.close_line();
        sides.push_back(row(i).sides);
    }
    if (is_infeasible_) {  // 0 = 1
        matrix.close_line();
        sides.push_back({1, 1});
    }
    Model model = make_model(p_, matrix, sides, std::move(range), kinds_.of(kept));
    model.offset = offset_;
    witnesses_.project(kept);
    for (int j = 0; j < n(); ++j) record_shift(j);
    postsolve_.finish(n(), std::move(kept));
    postsolve = std::move(postsolve_);
    return model;
}

}  // namespace pymobb
