// The steps around an LP that the lazy bounds of integer and of mixed models share.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <ranges>

#include "bound/evidence.hpp"
#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

using Target = std::array<double, kMaxObjectives>;

inline constexpr double kNoTarget = std::numeric_limits<double>::infinity();

/// The target of an LP for a corner. An objective that cannot exceed the corner is left out, unless
/// all are such. It would hold t up and take all the weight of the halfspace, which then says
/// nothing of the others.
inline void aim_at(const Node& node, const Int* corner, Target& target) {
    const int p = node.model().p;
    const auto binds = [&](int k) { return corner[k] < node.domain.objective_span(k).upper; };
    const bool keeps_all = std::ranges::none_of(std::views::iota(0, p), binds);
    for (int k = 0; k < p; ++k)
        target[k] = keeps_all || binds(k) ? static_cast<double>(corner[k]) : kNoTarget;
}

/// Drops the zones that the bounds of the objectives refute. That is exact, where an LP is not.
inline void drop_zones_beyond_bounds(Node& node, const Zones& zones) {
    std::array<Int, kMaxObjectives> ideal;  // NOLINT(*-member-init): only p entries are used
    for (int k = 0; k < zones.p(); ++k) ideal[k] = node.domain.objective_span(k).lower;
    zones.keep_above(std::span(ideal).first(zones.p()), node.zones);
}

/// What an LP costs besides its pivots, with its certificate and a pass over the zones.
inline std::int64_t lp_work(const Node& node) {
    constexpr int kLeastWork = 1000;
    return kLeastWork + 4 * length(node.zones) + 8 * node.model().n() +
           node.model().by_row.nonzeros() / 2;
}

/// Derives the certificate of the LP just solved, and gives the node its halfspace. Says false if
/// it proves that the node has no solution.
inline bool certify(Context& context, Node& node, Certificate& certificate) {
    context.work += lp_work(node);
    certificate.derive(*node.lp, *node.relaxation, node.domain);
    if (certificate.proves_infeasibility()) return false;
    if constexpr (kChecked) certificate.raise(context.checks.bound_error);
    const Halfspace halfspace = certificate.halfspace();
    node.halfspaces.insert(node.halfspaces.end(), halfspace.begin(), halfspace.end());
    return true;
}

/// For an LP that has claimed more than it could prove.
inline void refactor(Node& node) {
    Basis basis;
    node.lp->basis(basis);
    node.lp->load(*node.relaxation, basis);
    node.lp->set_bounds(node.domain);
}

inline void note_solution(const Node& node, Evidence& evidence) {
    const auto x = node.lp->values().first(node.model().n());
    evidence.preimages.insert(evidence.preimages.end(), x.begin(), x.end());
}

}  // namespace pymobb
