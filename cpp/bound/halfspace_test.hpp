// The dominance test against many halfspaces at once: a zone goes if its corner is below any of
// them.
#pragma once

#include <span>

#include "lp/certificate.hpp"

namespace pymobb {

/// Tests corners against a list of halfspaces. The halfspace that was last broken is tried first,
/// as corners that follow each other tend to be close.
class HalfspaceTest {
public:
    HalfspaceTest(std::span<const double> halfspaces, int p) : halfspaces_(halfspaces), p_(p) {}

    bool is_below(const Int* corner) {
        return with_dimension(p_, [&](auto p) {
            if (halfspaces_.empty()) return false;
            if (slack(&halfspaces_[suspect_], corner, p) < 0) return true;
            for (std::size_t start = 0; start < halfspaces_.size(); start += p + 1) {
                if (!(slack(&halfspaces_[start], corner, p) < 0)) continue;
                suspect_ = start;
                return true;
            }
            return false;
        });
    }

private:
    std::span<const double> halfspaces_;
    int p_;
    std::size_t suspect_ = 0;
};

}  // namespace pymobb
