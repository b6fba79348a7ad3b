// The cuts that have served the nodes over one set of columns. An LP holds only those that bind,
// and finding another here is much quicker than deriving it again.
#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

/// The places of the cuts that x breaks most, but for those that point the way of a better one.
std::vector<int> best_cuts(std::span<const Constraint> cuts, const Model& model,
                           std::span<const double> x);

class CutPool {
public:
    void add(std::span<const Constraint> cuts);

    /// The best cuts against x. They are then the last to be forgotten.
    std::vector<Constraint> against(const Model& model, std::span<const double> x);

    [[nodiscard]] int nonzeros() const { return nonzeros_; }

private:
    std::vector<Constraint> cuts_;  ///< By their last use.
    int nonzeros_ = 0;
};

}  // namespace pymobb
