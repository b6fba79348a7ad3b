// The rules of presolve. Each has a file, which says why it loses no point.
//
// A rule goes once over the draft, for as long as Draft::spend() allows, and counts its changes.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "presolve/draft.hpp"

namespace pymobb {

int propagate_rows(Draft& draft);
int clip_coefficients(Draft& draft);
int merge_repeated_rows(Draft& draft);
int merge_equivalent_flags(Draft& draft);
int follow_preferences(Draft& draft);
int substitute_definitions(Draft& draft);
int drop_dominated_rows(Draft& draft);
int merge_twins(Draft& draft);
int probe(Draft& draft);
int merge_equal_columns(Draft& draft);
int order_symmetries(Draft& draft);
int grow_cliques(Draft& draft);
int straighten_choices(Draft& draft);

/// Rules run in stages. Those of a stage wait until the earlier ones have little left to do.
enum class Stage : std::uint8_t {
    kCheap,
    kCostly,
    kLast,  ///< These hide the clauses, or the 0-1 columns, that other rules look for.
};

struct Rule {
    std::string_view name;
    int (*apply)(Draft&);
    Stage stage;
};

inline constexpr std::array kRules{
    Rule{"propagation", propagate_rows, Stage::kCheap},
    Rule{"coefficients", clip_coefficients, Stage::kCheap},
    Rule{"repeated_rows", merge_repeated_rows, Stage::kCheap},
    Rule{"equivalences", merge_equivalent_flags, Stage::kCheap},
    Rule{"preferences", follow_preferences, Stage::kCheap},
    Rule{"definitions", substitute_definitions, Stage::kCheap},
    Rule{"dominated_rows", drop_dominated_rows, Stage::kCostly},
    Rule{"twins", merge_twins, Stage::kCostly},
    Rule{"probing", probe, Stage::kCostly},
    Rule{"choices", straighten_choices, Stage::kLast},
    Rule{"equal_columns", merge_equal_columns, Stage::kLast},
    Rule{"symmetry", order_symmetries, Stage::kLast},
    Rule{"cliques", grow_cliques, Stage::kLast},
};

/// Replaces column j by what makes row i equal `value`, unless that would fill other rows. Its
/// coefficient there must be 1 or -1. Says whether it did, which it does not in a mixed row.
bool solve_for(Draft& draft, int i, int j, Int value);

}  // namespace pymobb
