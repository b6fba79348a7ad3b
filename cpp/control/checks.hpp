// What a checked build (PYMOBB_CHECKED, which the C++ tests use) takes. Other builds ignore it.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace pymobb {

#ifdef PYMOBB_CHECKED
inline constexpr bool kChecked = true;
#else
inline constexpr bool kChecked = false;
#endif

struct Checks {
    /// A solution for each point of the true front. See audit.hpp.
    std::vector<std::vector<Int>> solutions;

    /// Plants a fault, to show that the audit works: lazy cuts are raised by this much.
    double cut_error = 0;
};

}  // namespace pymobb
