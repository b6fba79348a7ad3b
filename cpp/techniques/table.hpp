// The techniques. A line gives one its turns, its switch in Settings::without, its counters and the
// phase to which its time goes. Each `make` is in the technique's file, and gives null where it
// does not apply.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <string_view>

#include "techniques/technique.hpp"

namespace pymobb {

std::unique_ptr<Technique> make_branching(Site& site);
std::unique_ptr<Technique> make_learning(Site& site);
std::unique_ptr<Technique> make_dives(Site& site);
std::unique_ptr<Technique> make_neighbourhoods(Site& site);
std::unique_ptr<Technique> make_local_search(Site& site);
std::unique_ptr<Technique> make_refinement(Site& site);
std::unique_ptr<Technique> make_labelling(Site& site);

struct TechniqueLine {
    std::string_view name;
    std::unique_ptr<Technique> (*make)(Site&);
    Phase phase;
};

/// The first has no switch: without it and without learning, nothing would close a zone. One that
/// bids by a forecast asks for a share of the work of the lines above it.
inline constexpr std::array kTechniques{
    TechniqueLine{"tree", make_branching, Phase::kNodeSelection},
    TechniqueLine{"learning", make_learning, Phase::kLearning},
    TechniqueLine{"neighbourhoods", make_neighbourhoods, Phase::kHeuristics},
    TechniqueLine{"local_search", make_local_search, Phase::kHeuristics},
    TechniqueLine{"labelling", make_labelling, Phase::kDiagram},
    TechniqueLine{"refinement", make_refinement, Phase::kRefinement},
    TechniqueLine{"dives", make_dives, Phase::kHeuristics},
};
static_assert(kTechniques.size() <= Statistics::kMostLines);

consteval std::size_t line_of(std::string_view name) {
    return std::ranges::find(kTechniques, name, &TechniqueLine::name) - kTechniques.begin();
}

/// The steps of the tree that have a switch too.
inline constexpr std::array<std::string_view, 3> kOptionalSteps{"cuts", "diagrams", "restarts"};

}  // namespace pymobb
