// The small model around an LP's solution and some known ones.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "lp/certificate.hpp"
#include "model/domain.hpp"

namespace pymobb {

/// Narrows each variable to the values between that in an LP's solution x and those in the guides,
/// which are solutions in the presolved model's columns. The `spare` variables with the least
/// reduced cost may go one grain further.
void narrow_to_neighbourhood(Domain& domain, std::span<const double> x,
                             const Certificate& certificate,
                             std::span<const std::vector<Int>> guides, int spare,
                             std::minstd_rand& random);

}  // namespace pymobb
