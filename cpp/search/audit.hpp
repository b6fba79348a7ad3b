// In a checked build, fails at the very step that discards a point of a known front.
//
// Before a step, the audit notes the known solutions that the node holds in its zones. After it,
// each must be held by a node that is left, unless the upper bound set has taken its point from
// that zone.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

class Audit {
public:
    /// Notes what the node holds.
    Audit(const Context& context, const Node& node) : context_(context) {
        if constexpr (kChecked) note(node);
    }

    /// The node, with these zones, goes on after the step.
    void keep(const Node& node, std::span<const ZoneId> zones) {
        if constexpr (kChecked) release(node, zones);
    }

    /// Throws std::logic_error, naming the step and the point, if something was lost.
    void finish(std::string_view step) const {
        if constexpr (kChecked) verify(step);
    }

private:
    struct Claim {
        const std::vector<Int>* solution;
        std::vector<Int> point;
        ZoneId zone;
    };

    void note(const Node& node);
    void release(const Node& node, std::span<const ZoneId> zones);
    void verify(std::string_view step) const;

    const Context& context_;
    std::vector<Claim> claims_;
};

}  // namespace pymobb
