#include <algorithm>
#include <numeric>

#include "cuts/cover_cuts.hpp"
#include "cuts/separators.hpp"

namespace pymobb {
namespace {

/// The work of sorting and lifting, for each variable.
constexpr int kLiftingWork = 30;

void cover_row(Separation& separation, int i) {
    const Model& model = separation.model;
    const Model::Row& row = model.rows[i];
    const Int sign = separation.is_near_upper(i) ? 1 : -1;
    const Int capacity = row.room(sign);
    std::vector<Term> literals;  // With 1 for a variable, and -1 for its complement.
    std::vector<Int> weights;
    std::vector<double> values;
    for (const auto [j, a] : model.by_row[i]) {
        if (model.range[j] != 1 || std::abs(a) > capacity) continue;
        literals.push_back({j, a * sign > 0 ? 1 : -1});
        weights.push_back(std::abs(a));
        values.push_back(a * sign > 0 ? separation.x[j] : 1 - separation.x[j]);
    }
    separation.work += kLiftingWork * length(literals);

    std::vector<int> cover(literals.size());
    std::iota(cover.begin(), cover.end(), 0);
    std::ranges::sort(cover, {}, [&](int l) { return std::pair(-values[l], -weights[l]); });
    Int load = 0;
    const auto last =
        std::ranges::find_if(cover, [&](int l) { return (load += weights[l]) > capacity; });
    if (last == cover.end()) return;
    cover.erase(last + 1, cover.end());

    Constraint cut{{}, {-kUnbounded, length(cover) - 1}};
    const std::vector<Int> coefficients = lift_cover(weights, capacity, cover);
    for (int l = 0; l < length(literals); ++l) {
        if (coefficients[l] == 0) continue;
        cut.terms.push_back({literals[l].index, literals[l].value * coefficients[l]});
        if (literals[l].value < 0) cut.sides.upper -= coefficients[l];
    }
    separation.cuts.push_back(std::move(cut));
}

}  // namespace

void separate_covers(Separation& separation) {
    const Model& model = separation.model;
    for (int i = model.p; i < model.row_count(); ++i) {
        const Model::Row& row = model.rows[i];
        if (!row.is_cut && row.largest > 1 && length(model.by_row[i]) > 2 &&
            separation.slack(i) < Separation::kMargin) {
            cover_row(separation, i);
        }
    }
}

}  // namespace pymobb
