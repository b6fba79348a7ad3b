// Smaller models for subtrees, with exactly the integer solutions of the domain that they replace.
#pragma once

#include <vector>

#include "model/domain.hpp"
#include "model/model.hpp"

namespace pymobb {

struct Reduction {
    Model model;
    std::vector<int> kept_rows;  ///< For each row of `model`, the row that it came from.
};

/// Drops the fixed variables and the rows that can no longer be broken, and moves lower bounds to
/// zero. With `strengthen` it also cuts oversized coefficients down, big-M ones above all;
/// without, the linear relaxation stays the same. The domain must not be empty.
Reduction reduce(const Domain& domain, bool strengthen);

}  // namespace pymobb
