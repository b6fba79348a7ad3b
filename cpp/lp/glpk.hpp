// GLPK's dual simplex as an LP back end. Its sparse factors suit bases that are too large for a
// dense inverse.
//
// An LP here is only bounds, a basis and the last answer. It is written into the thread's one GLPK
// problem when it is solved, and the matrix stays there while LPs of the same load() follow.
#pragma once

#include <memory>

#include "lp/lp.hpp"

namespace pymobb {

/// Whether the GLPK that is linked keeps its state by thread, without which we cannot use it.
bool glpk_is_reentrant();

/// The back end must be made, used and destroyed on one thread of our own (glpk_session.hpp).
std::unique_ptr<LpBackend> make_glpk_backend();

}  // namespace pymobb
