// The separators. A line gives one its place in each round of cuts, and its counter.
#pragma once

#include <array>
#include <string_view>

#include "bound/node.hpp"
#include "control/statistics.hpp"
#include "cuts/machines.hpp"
#include "cuts/subtours.hpp"

namespace pymobb {

/// What separators find in the root once, for all nodes.
struct Structure {
    explicit Structure(const Model& root) : subtours(root), machines(root) {}

    Subtours subtours;
    Machines machines;
};

struct SeparatorLine {
    std::string_view name;
    void (*separate)(Separation&, const Node&, const Structure&);
};

inline constexpr auto kSeparators = std::to_array<SeparatorLine>({
    {"subtour", [](auto& at, auto&, auto& root) { root.subtours.separate(at); }},
    {"machine", [](auto& at, auto&, auto& root) { root.machines.separate(at); }},
    {"clique", [](auto& at, auto&, auto&) { separate_cliques(at); }},
    {"knapsack", [](auto& at, auto&, auto&) { separate_covers(at); }},
    {"flow", [](auto& at, auto&, auto&) { separate_flows(at); }},
    {"gomory",
     [](auto& at, auto& node, auto&) { separate_gomory(at, *node.lp, *node.relaxation); }},
});
static_assert(kSeparators.size() <= Statistics::kMostLines);

}  // namespace pymobb
