// The lazy lower bound (lazy.hpp) of a mixed model. Three things differ.
//
// - One halfspace may refute only a part of the lead's lid. The next LP then aims at the rest.
// - An LP solution with whole integers stands for a slice (slice.hpp).
// - A node without a free integer cannot be branched on. If its LPs neither refute a zone nor find
// a
//   point in it, which takes numerical trouble, the guarantee is widened until they do refute it.
#pragma once

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

/// As bound_lazily(). A node that stays open has a free integer.
Verdict bound_mixed(Context& context, Node& node, Halfspace hint, Evidence& evidence);

}  // namespace pymobb
