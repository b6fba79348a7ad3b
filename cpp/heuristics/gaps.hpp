// Where the front is furthest above the relaxation, as far as the root's LPs have shown that.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "context/context.hpp"
#include "lp/certificate.hpp"

namespace pymobb {

/// A zone without the round's shift.
struct Gap {
    std::vector<Int> corner;
    std::vector<Int> place;  ///< The corner, or the middle of a slanted lid.
    double width = 1;        ///< From there down to the relaxation, as a share of the ranges.
    int failures = 0;        ///< Near it.

    [[nodiscard]] double promise() const { return width / (1 + failures) / (1 + failures); }
};

class Gaps {
public:
    explicit Gaps(Context& context) : context_(context) {}

    /// The gap of the most promise. It measures the ranges afresh.
    std::optional<Gap> widest(std::span<const ZoneId> zones);

    /// The ranges, as of the last widest().
    [[nodiscard]] const std::vector<double>& units() const { return units_; }

    /// What a step of all the ranges adds to the left side of a halfspace.
    [[nodiscard]] double rate_of(Halfspace halfspace) const;

    [[nodiscard]] double width_at(Point place) const;

    void add_bound(Halfspace halfspace);
    void add_failure(Point place);

private:
    [[nodiscard]] Gap gap_of(ZoneId zone) const;
    [[nodiscard]] int failures_near(const Gap& gap) const;

    Context& context_;
    std::vector<double> units_;
    std::vector<double> bounds_;
    std::vector<Int> failures_;
};

}  // namespace pymobb
