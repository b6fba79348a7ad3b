// A model under presolve, and the few changes that rules are made of.
//
// Like a Model, it keeps each column in [0, range] and each row's and objective's span within
// kMaxActivity. Under a rule, columns and rows keep their numbers: a column that has gone has range
// 0, and a row that has gone has no terms. Each change to a column records its own way back.
//
// What a rule may do: drop solutions, if each has one that stays and is at least as good in every
// objective.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "model/model.hpp"
#include "presolve/postsolve.hpp"
#include "presolve/witnesses.hpp"

namespace pymobb {

class Draft {
public:
    /// A checked build follows the given solutions through all changes.
    Draft(const Model& model, std::span<const std::vector<Int>> solutions);

    [[nodiscard]] int p() const { return p_; }
    [[nodiscard]] int n() const { return length(range_); }
    [[nodiscard]] int row_count() const { return length(rows_); }
    [[nodiscard]] Int range(int j) const { return range_[j]; }
    [[nodiscard]] const Kinds& kinds() const { return kinds_; }
    [[nodiscard]] bool is_continuous(int j) const { return kinds_.is_continuous(j); }
    [[nodiscard]] Point costs(int j) const { return record(costs_, j, p_); }
    [[nodiscard]] std::span<const Int> ranges() const { return range_; }

    /// Whether no objective gets worse as the column moves down (-1) or up (1).
    [[nodiscard]] bool is_content_with(int j, int direction) const {
        return std::ranges::all_of(costs(j), [=](Int cost) { return cost * direction <= 0; });
    }
    [[nodiscard]] bool is_free_of_cost(int j) const {
        return is_content_with(j, 1) && is_content_with(j, -1);
    }
    [[nodiscard]] Point offset() const { return offset_; }
    [[nodiscard]] bool is_infeasible() const { return is_infeasible_; }

    /// Terms are sorted by column. A side that is absent is at kUnbounded. The reference lasts
    /// until a row is added.
    [[nodiscard]] const Constraint& row(int i) const { return rows_[i].constraint; }
    [[nodiscard]] bool is_gone(int i) const { return row(i).terms.empty(); }

    /// The least and the greatest value of a row's terms.
    Interval activity(int i);

    /// The rows that hold a column, until the next change.
    std::span<const int> rows_of(int j);

    /// At least the number of those rows.
    [[nodiscard]] int row_estimate(int j) const { return length(rows_of_[j]); }
    [[nodiscard]] Int coefficient(int i, int j) const;

    /// Intersects the bounds of a column with [least, most], and then counts it from its new lower
    /// bound. Its fixed terms stay in the rows until those are tidied. The bounds of a continuous
    /// column are rounded outwards.
    void restrict(int j, Int least, Int most);

    /// Replaces a column by  constant + terms,  and keeps its bounds as a row. It declines, with
    /// false, if some span would grow too large. All of these columns must be integers.
    bool substitute(int j, Int constant, std::vector<Term> terms);

    /// Counts a column down from its upper bound instead.
    void reverse(int j);

    /// Makes a column stand for its sum with an equal one, which goes.
    void merge(int into, int j);

    /// The terms need not be sorted, but must be of different columns.
    void add_row(Constraint row);
    void remove_row(int i);

    /// Lets a rule change the sides and coefficients of a row, and drop its fixed terms.
    Constraint& edit(int i);

    void set_infeasible() { is_infeasible_ = true; }

    /// A row that has changed since it was last given out.
    std::optional<int> next_changed_row();

    /// Counts work, in terms looked at. Says whether there is any left, and the model may be
    /// feasible.
    bool spend(std::size_t work = 0);

    /// Allows so much work from now on, and up to `reserve` more for changes that are made.
    void allow(std::int64_t work, std::int64_t reserve = 0) {
        allowance_ = work;
        reserve_ = reserve;
    }
    [[nodiscard]] std::int64_t work_left() const { return allowance_ + reserve_; }

    /// Notes a change, so that a rule goes on for as long as it pays.
    void reward();

    /// Between two rules: renumbers the rows if many have gone. Returns the terms that are left.
    std::int64_t compact();

    /// Asked now and then by spend().
    std::function<bool()> should_stop = [] { return false; };

    /// The model of what is left. The draft is then used up.
    Model finish(Postsolve& postsolve);

    [[nodiscard]] Witnesses& witnesses() { return witnesses_; }

private:
    struct Row {
        Constraint constraint;
        std::optional<Interval> activity;
        bool is_queued = false;
    };

    void shift(int j, Int amount);
    void record_shift(int j);
    void retire(int j);
    [[nodiscard]] bool has_room(int j, Int constant, std::span<const Term> terms);
    void add_multiple(int i, int j, Int constant, std::span<const Term> terms);

    int p_;
    std::vector<Int> range_;
    Kinds kinds_;
    std::vector<Int> shifts_;  ///< By column: those that are not recorded yet, as one.
    std::vector<Int> costs_;   ///< By column and objective.
    std::vector<Int> offset_;
    std::vector<Int> cost_room_;  ///< By objective: how much its span may still grow.
    std::vector<Row> rows_;
    std::vector<std::vector<int>> rows_of_;  ///< May still list rows that have gone.
    std::deque<int> changed_;
    bool is_infeasible_ = false;
    std::int64_t allowance_ = 0;
    std::int64_t reserve_ = 0;
    std::size_t unwatched_ = 0;  ///< Work since should_stop was last asked.
    Postsolve postsolve_;
    Witnesses witnesses_;
    std::vector<Term> scratch_;
};

}  // namespace pymobb
