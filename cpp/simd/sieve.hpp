// The inner loop of enumeration: among all ways to pick one option from each block within a budget
// of cost, find those that may satisfy all rows and lie in a zone.
//
// Each row side, the halfspace and each objective is a 32-bit "lane". An option uses up some of the
// room in each lane, and a solution needs room >= 0 in all. The caller rounds so that lanes never
// reject a true solution, and checks exactly those that pass.
//
// The cheapest blocks are multiplied out into a table, sorted by cost. The others are walked depth
// first, and each step tests the affordable part of the table, eight entries at a time. A step is
// skipped if, in some lane, even the best completion within the budget runs out of room.
#pragma once

#include <cstdint>

namespace pymobb::simd {

using Lane = std::int32_t;

/// Costs are whole numbers, and the budget is kBudget - 1.
inline constexpr int kBudget = 4096;

/// Completions are bounded for this many levels of remaining budget.
inline constexpr int kBudgetLevels = 16;

/// The options of all blocks together use less than this in a lane, and rooms start within twice
/// it.
inline constexpr Lane kLaneLimit = 1 << 28;

/// More than any room: pads the table and the zones.
inline constexpr Lane kNoRoom = 1 << 30;

struct Sieve {
    int width;       ///< The number of lanes, padded. First come the rows,
    int bound_lane;  ///< then the halfspace,
    int p;           ///< and then the objectives.
    int filter;      ///< How many lanes the scan of the table tests.
    const Lane* room;

    /// A lane in which a solution leaves at most `key_window` of room for each unit of budget that
    /// it leaves, plus `key_margin`; or -1. The table is then sorted by that lane instead of by
    /// cost.
    int key_lane;
    double key_window;
    int key_margin;

    /// Options, by block and then by cost, as changes from the block's free default. Blocks are
    /// sorted by their cheapest option.
    int blocks;
    const int* first_option;
    const int* cost;
    const Lane* use;

    /// The room that each zone needs in the halfspace and the objectives, as in groups.hpp.
    int top_level;
    const Lane* const* need;

    int table_limit;
    Lane* scratch;  ///< At least scratch_size() long.

    /// Takes the options of a solution that passed, and says whether to go on.
    bool (*found)(void* context, const int* options, int count);
    void* context;

    std::int64_t work;  ///< Counts steps, weighted by their cost, up to
    std::int64_t work_limit;
};

constexpr long scratch_size(int width, int blocks, int table_limit) {
    return (table_limit + 80L) * (2 * width + 6) +
           (blocks + 2L) * (width * (kBudgetLevels + 1) + 2);
}

#ifdef PYMOBB_ISA
namespace PYMOBB_ISA {
/// Says whether it got through: false if the work ran out or `found` said to stop.
bool sift(Sieve& sieve);
}  // namespace PYMOBB_ISA
#endif

}  // namespace pymobb::simd
