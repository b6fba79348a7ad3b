// Presolve: a smaller and tighter model with the same front, and the way back from it.
//
// Objectives keep their units and their values, so points, zones, shifts and checkpoints mean the
// same before and after. Only solutions have to be translated.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "model/model.hpp"
#include "presolve/postsolve.hpp"

namespace pymobb {

struct Presolved {
    /// The user's model as it is.
    explicit Presolved(std::shared_ptr<const Model> unchanged);

    std::shared_ptr<const Model> model;
    Postsolve postsolve;

    /// Each rule's name, and how many changes it made.
    std::vector<std::pair<std::string_view, int>> changes;

    /// In a checked build: for each point of the given solutions, a solution of `model`.
    std::vector<std::vector<Int>> solutions;
};

/// Its work is in proportion to the model. If `should_stop` cuts it short, the result still holds.
/// A checked build throws std::logic_error if a rule takes all given solutions of some point.
Presolved presolve(std::shared_ptr<const Model> model, const std::function<bool()>& should_stop,
                   std::span<const std::vector<Int>> solutions = {});

}  // namespace pymobb
