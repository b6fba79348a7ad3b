// The way back from a presolved model to the user's variables: what each change did to a column,
// to be undone last first.
#pragma once

#include <span>
#include <variant>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

class Postsolve {
public:
    /// The column was  constant + terms.  The terms may name the column itself, as it is
    /// afterwards.
    struct Definition {
        Int constant;
        std::vector<Term> terms;
    };

    /// The column was added to another, whose own range was this.
    struct Merger {
        int into;
        Int range;
    };

    using Change = std::variant<Definition, Merger>;

    void record(int column, Change change) { steps_.push_back({column, std::move(change)}); }

    /// Names the columns that are left, out of n.
    void finish(int n, std::vector<int> kept);

    /// Turns a solution of the presolved model into one of the user's, with the same point.
    void restore(std::span<const Int> x, std::vector<Int>& solution) const;

    /// The other way, in place. A solution that presolve has dropped may break a row or a bound.
    void project(std::vector<Int>& x) const;

    /// Gives each column that is left the highest number of the user's variables that it stands
    /// for.
    [[nodiscard]] std::vector<double> inherit(std::vector<double> numbers) const;

private:
    struct Step {
        int column;
        Change change;
    };

    std::vector<Step> steps_;
    std::vector<int> kept_;
    int n_ = 0;
};

}  // namespace pymobb
