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

/// A one-sided row that can be broken by at most `excess` holds as soon as any variable with a
/// larger coefficient leaves its worst bound, and still does if that coefficient is `excess`. This
/// clips such coefficients of integers, and leaves other rows alone.
void clip_row(std::span<Term> row, std::span<const Int> range, const Kinds& kinds,
              Interval activity, Interval& sides);

/// Drops the fixed variables and the rows that can no longer be broken, and moves lower bounds to
/// zero. With `strengthen` it also clips oversized coefficients, big-M ones above all;
/// without, the linear relaxation stays the same. The domain must not be empty.
Reduction reduce(const Domain& domain, bool strengthen);

}  // namespace pymobb
