// In a checked build, follows known solutions through presolve, and fails at the very rule that
// takes the last one of some point. Other builds hold none.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

class Draft;

class Witnesses {
public:
    Witnesses(const Model& model, std::span<const std::vector<Int>> solutions);

    /// Restates each solution, as a change to the columns demands.
    template <class Change>
    void change(Change change) {
        for (Witness& witness : witnesses_) change(witness.x);
    }

    template <class Test>
    void keep(Test test) {
        std::erase_if(witnesses_, [&](const Witness& witness) { return !test(witness.x); });
    }

    /// Drops the solutions that the draft no longer allows, or gives another point. Throws
    /// std::logic_error, naming the rule and the point, if a point is left without one.
    void verify(const Draft& draft, std::string_view rule);

    /// Keeps just these columns.
    void project(std::span<const int> columns);

    /// One for each point.
    [[nodiscard]] std::vector<std::vector<Int>> solutions() const;

private:
    struct Witness {
        std::vector<Int> x;
        std::vector<Int> point;
    };

    std::vector<Witness> witnesses_;
    std::vector<std::vector<Int>> points_;
};

}  // namespace pymobb
