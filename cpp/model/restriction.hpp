// The bounds of a node in the user's variables, at two bits a binary variable. This is the form in
// which a node waits in a long queue or travels to another thread.
#pragma once

#include <cstdint>
#include <vector>

#include "model/domain.hpp"

namespace pymobb {

class Restriction {
public:
    /// Restricts nothing.
    Restriction() = default;
    Restriction(const Domain& domain, const Model& root);

    /// Imposes the bounds on a domain of a model that the original domain's was reduced from.
    void apply(Domain& domain, const Model& root) const;

    [[nodiscard]] bool is_none() const { return codes_.empty(); }
    [[nodiscard]] std::size_t bytes() const { return heap_bytes(codes_, general_); }

private:
    enum Code : std::uint8_t { kOpen, kAtLower, kAtUpper, kGeneral };

    std::vector<std::uint8_t> codes_;  ///< Four to a byte.
    std::vector<Interval> general_;    ///< The bounds behind each kGeneral, in order.
};

}  // namespace pymobb
