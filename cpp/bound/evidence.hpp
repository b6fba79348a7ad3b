// What bounding has learnt about the node in hand, for the rules that then decide on it.
#pragma once

#include <cstdint>
#include <vector>

#include "lp/certificate.hpp"

namespace pymobb {

/// The result of a step: the node stays open, is fathomed for a cause, or must come back for
/// the rest of an LP.
enum class Verdict : std::uint8_t {
    kOpen,
    kInfeasible,
    kOptimal,
    kDominated,
    kEnumerated,
    kPaused
};

struct Evidence {
    /// Points of the lower bound set, p numbers each, and their pre-images in the node's columns.
    /// There may be none, if the LP failed.
    std::vector<double> vertices;
    std::vector<double> preimages;

    /// The bound at the lead zone, and the slack under it of each zone in the node's list. Set only
    /// where Settings::needs_lead().
    Certificate certificate;
    std::vector<double> slacks;
    double lead_slack = 0;
};

}  // namespace pymobb
