#include "model/reduction.hpp"

#include <algorithm>
#include <cstdlib>
#include <span>

namespace pymobb {

void clip_row(std::span<Term> row, std::span<const Int> range, const Kinds& kinds,
              Interval activity, Interval& sides) {
    const bool has_upper = activity.upper > sides.upper;
    const bool has_lower = activity.lower < sides.lower;
    if (has_upper == has_lower) return;
    const Int excess = has_upper ? activity.upper - sides.upper : sides.lower - activity.lower;
    Int& side = has_upper ? sides.upper : sides.lower;
    for (auto& [j, a] : row) {
        if (std::abs(a) <= excess || kinds.is_continuous(j)) continue;
        const Int clipped = std::clamp(a, -excess, excess);
        if ((a > 0) == has_upper) side -= (a - clipped) * range[j];
        a = clipped;
    }
}

Reduction reduce(const Domain& domain, bool strengthen) {
    const Model& from = domain.model();
    Reduction reduction;
    Model& to = reduction.model;
    to.p = from.p;
    to.base = from.base;
    to.offset = from.offset;
    to.origin.reserve(domain.free_count());
    to.range.reserve(domain.free_count());

    std::vector<int> column(from.n(), -1);
    std::vector<int> kept;
    int nonzeros = 0;
    for (int j = 0; j < from.n(); ++j) {
        to.base[from.origin[j]] += domain.lower(j);
        if (!domain.is_free(j)) continue;
        column[j] = to.n();
        to.origin.push_back(from.origin[j]);
        to.range.push_back(domain.upper(j) - domain.lower(j));
        nonzeros += length(from.by_column[j]);
        if (from.is_mixed()) kept.push_back(j);
    }
    to.kinds = from.kinds.of(kept);

    reduction.kept_rows.reserve(from.row_count());
    for (int i = 0; i < from.row_count(); ++i) {
        if (i < from.p || domain.is_live(i)) reduction.kept_rows.push_back(i);
    }
    to.rows.reserve(reduction.kept_rows.size());
    to.by_row.reserve(length(reduction.kept_rows), nonzeros);
    for (const int i : reduction.kept_rows) {
        Int constant = 0;
        for (const auto [j, a] : from.by_row[i]) {
            constant += a * domain.lower(j);
            if (column[j] >= 0) to.by_row.add(column[j], a);
        }
        const auto moved = [constant](Interval interval) {
            return Interval{interval.lower - constant, interval.upper - constant};
        };
        Interval sides = moved(from.rows[i].sides);
        if (i < from.p) to.offset[i] += constant;
        if (strengthen) {
            clip_row(to.by_row.open_line(), to.range, to.kinds, moved(domain.activity(i)), sides);
        }
        to.close_row(sides, from.rows[i].is_cut);
    }
    to.close();
    return reduction;
}

}  // namespace pymobb
