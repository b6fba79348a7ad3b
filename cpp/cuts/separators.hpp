// Ways to find rows that a fractional solution breaks. Each cut holds for all integer solutions of
// the model, whatever a node's bounds and zones are. It is derived in integers, or with a
// bound on the rounding errors.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lp/lp.hpp"
#include "model/model.hpp"

namespace pymobb {

/// A solution to cut off, and the cuts found so far. Each has just an upper side.
struct Separation {
    /// Closer than this to an integer or a side counts as at it.
    static constexpr double kMargin = 0.01;

    Separation(const Model& rows, std::span<const double> values);

    /// Never so for a wide column, whose rounding would gain next to nothing.
    [[nodiscard]] bool is_fractional(int j) const;

    /// Whether a row is nearer to its upper side, and how far it is from the nearer one.
    [[nodiscard]] bool is_near_upper(int i) const;
    [[nodiscard]] double slack(int i) const;
    [[nodiscard]] bool is_tight(int i) const;

    const Model& model;
    std::vector<double> x;
    std::vector<double> activity;
    std::vector<Constraint> cuts;
    std::int64_t work = 0;  ///< In the units of LpBackend::work.
};

/// Gomory's mixed-integer cuts, from the rows of the tableau that have a fractional value.
void separate_gomory(Separation& separation, const Lp& lp, const Relaxation& relaxation);

/// Mixed-integer rounding of tight rows, added up along the quantities that they share (after
/// Marchand and Wolsey, 2001). Where switches bound those quantities, these are flow covers.
void separate_flows(Separation& separation);

/// Sets of 0-1 variables, or their complements, of which no row allows any two.
void separate_cliques(Separation& separation);

/// Lifted covers of the tight rows of 0-1 variables.
void separate_covers(Separation& separation);

}  // namespace pymobb
