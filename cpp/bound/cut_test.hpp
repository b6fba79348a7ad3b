// The dominance test against many cuts at once: a zone goes if its corner is below any of them.
#pragma once

#include <span>

#include "lp/certificate.hpp"

namespace pymobb {

/// Tests corners against a list of cuts. The cut that was last broken is tried first, as corners
/// that follow each other tend to be close.
class CutTest {
public:
    CutTest(std::span<const double> cuts, int p) : cuts_(cuts), p_(p) {}

    bool is_below(const Int* corner) {
        return with_dimension(p_, [&](auto p) {
            if (cuts_.empty()) return false;
            if (slack(&cuts_[suspect_], corner, p) < 0) return true;
            for (std::size_t start = 0; start < cuts_.size(); start += p + 1) {
                if (!(slack(&cuts_[start], corner, p) < 0)) continue;
                suspect_ = start;
                return true;
            }
            return false;
        });
    }

private:
    std::span<const double> cuts_;
    int p_;
    std::size_t suspect_ = 0;
};

}  // namespace pymobb
