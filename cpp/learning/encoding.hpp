// A model as the conflict-driven solver sees it.
//
// Each objective gets a total, which is at least its value, so a box of objective space is one
// literal for each objective. Terms of equal weight are added up in a binary tree of counters.
// Clauses can then speak of "three of these" and need not list each way to pick three, which
// shortens some proofs exponentially (Bailleux and Boufkhad, 2003).
//
// A variable or a total that is too wide for a Bound is held as two digits.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "learning/solver.hpp"
#include "model/model.hpp"

namespace pymobb {

class Encoding {
public:
    /// Views of one weight in an objective, each counted from its least value.
    struct Count {
        int objective;
        Int weight;
        std::vector<int> parts;
    };

    /// Puts the columns and rows into an empty solver. In a checked build it follows the given
    /// solutions of the model into the solver's variables.
    Encoding(const Model& model, Solver& solver, std::span<const std::vector<Int>> solutions);

    /// Until add_totals(), some parts of a count may be replaced by their counter.
    [[nodiscard]] std::vector<Count>& counts() { return counts_; }

    /// A view that is at least the sum of the parts. That sum must be known to exceed the sum of
    /// their bounds at the root by `excess`.
    int add_counter(std::span<const int> parts, Bound excess = 0);

    /// Needed before limit().
    void add_totals();

    /// A literal that keeps objective k at most at this value, and that all such solutions allow.
    Literal limit(int k, Int value);

    /// The greatest value of objective k that a weakened form of limit(k, value) allows.
    [[nodiscard]] Int widened(int k, Int value, Literal weakened) const;

    /// Reads the solver's solution.
    void read(std::vector<Int>& x) const;

    /// Makes the solver try this solution's values first.
    void prefer(std::span<const Int> x);

    /// Whether the i-th of the followed solutions satisfies a clause.
    [[nodiscard]] bool satisfies(int i, std::span<const Literal> clause) const;

private:
    /// A number as the solver's variables:  low + base * high,  where there is a high one.
    struct Digits {
        int low;
        int high = -1;
        Int base = 0;
    };

    /// Objective k is  least + step * total.
    struct Total {
        Digits digits;
        Int least;
        Int step;
        Int range;
        std::map<Int, int> caps;  ///< Of a wide total: the 0-1 variable that keeps it within each.
    };

    template <class Value>
    int add_variable(Bound range, int most_steps, Role role, Bound first_value, Value value_in);
    template <class Value>
    Digits add_digits(Int range, int most_steps, Role role, bool starts_high, Value value_in);
    void add_columns(std::span<const std::vector<Int>> solutions);
    void add_rows();
    void list_counts(int k);
    int add_tree(std::span<const int> parts, int leaves);
    static void append(Digits digits, Int coefficient, std::vector<WeightedView>& terms);
    [[nodiscard]] Int least_sum(std::span<const WeightedView> terms) const;
    [[nodiscard]] Int sum_in(int i, std::span<const WeightedView> terms) const;

    const Model& model_;
    Solver& solver_;
    std::vector<Digits> columns_;
    std::vector<Count> counts_;
    std::vector<Int> overhangs_;  ///< By objective: how far two digits can go below its least.
    std::vector<Total> totals_;
    std::vector<Bound> ranges_;                 ///< By variable.
    std::vector<std::vector<Bound>> followed_;  ///< By solution and variable.
};

}  // namespace pymobb
