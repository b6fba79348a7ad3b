// The model that the fast search starts from: presolved, and with implied-bound cuts.
//
// If propagation shows that y = 1 forces x >= l, then x >= l y holds for all integer solutions but
// need not for the relaxation. Such a cut is added where it is violated at the optimum of one
// objective or of their sum. This takes apart big-M rows, whose relaxation is weak.
#pragma once

#include <memory>

#include "lp/lp.hpp"

namespace pymobb {

/// Keeps every efficient solution of the model.
std::shared_ptr<const Relaxation> strengthened_root(const Model& model, LpBackend& backend);

}  // namespace pymobb
