#include "presolve/witnesses.hpp"

#include <set>

#include "control/checks.hpp"
#include "presolve/draft.hpp"

namespace pymobb {

Witnesses::Witnesses(const Model& model, std::span<const std::vector<Int>> solutions) {
    if constexpr (!kChecked) return;
    std::set<std::vector<Int>> points;
    for (const std::vector<Int>& x : solutions) {
        witnesses_.push_back({x, model.point_of(x)});
        points.insert(witnesses_.back().point);
    }
    points_.assign(points.begin(), points.end());
}

void Witnesses::verify(const Draft& draft, std::string_view rule) {
    std::erase_if(witnesses_, [&](const Witness& witness) {
        const Kinds& kinds = draft.kinds();
        std::vector<std::vector<Term>> costs(draft.p());
        for (int j = 0; j < draft.n(); ++j) {
            if (witness.x[j] < 0 || witness.x[j] > draft.range(j) * kinds.unit(j)) return true;
            for (int k = 0; k < draft.p(); ++k) costs[k].push_back({j, draft.costs(j)[k]});
        }
        std::vector<Int> point(draft.offset().begin(), draft.offset().end());
        for (int k = 0; k < draft.p(); ++k)
            point[k] += whole_above(kinds.fine_value(costs[k], witness.x));
        for (int i = 0; i < draft.row_count(); ++i) {
            const auto& [terms, sides] = draft.row(i);
            const Wide value = kinds.fine_value(terms, witness.x);
            if (value < Wide{sides.lower} * kFine || value > Wide{sides.upper} * kFine) return true;
        }
        return draft.is_infeasible() || point != witness.point;
    });
    for (const std::vector<Int>& point : points_) {
        if (std::ranges::find(witnesses_, point, &Witness::point) == witnesses_.end()) {
            report_loss(rule, point);
        }
    }
}

void Witnesses::project(std::span<const int> columns) {
    change([&](std::vector<Int>& x) {
        for (int j = 0; j < length(columns); ++j) x[j] = x[columns[j]];
        x.resize(columns.size());
    });
}

std::vector<std::vector<Int>> Witnesses::solutions() const {
    std::vector<std::vector<Int>> chosen;
    chosen.reserve(points_.size());
    for (const std::vector<Int>& point : points_) {
        chosen.push_back(std::ranges::find(witnesses_, point, &Witness::point)->x);
    }
    return chosen;
}

}  // namespace pymobb
