#include "cuts/subtours.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace pymobb {
namespace {

/// Whether some row allows at most one of these 0-1 variables to be 1.
bool are_exclusive(const Model& model, std::span<const int> columns) {
    if (length(columns) < 2) return true;
    std::map<int, int> shared;
    for (const int j : columns) {
        for (const auto [i, a] : model.by_column[j]) {
            const Model::Row& row = model.rows[i];
            const Int room = row.room(a);
            const int side = a > 0 ? i : ~i;
            if (i >= model.p && 2 * std::abs(a) > room && ++shared[side] == length(columns))
                return true;
        }
    }
    return false;
}

std::vector<OrderingArc> exclusive_arcs(const Model& root, std::vector<OrderingArc> arcs) {
    std::map<int, std::vector<int>> leaving;
    for (const OrderingArc& arc : arcs) leaving[arc.tail].push_back(arc.column);
    std::erase_if(leaving, [&](const auto& stop) { return !are_exclusive(root, stop.second); });
    std::erase_if(arcs, [&](const OrderingArc& arc) { return !leaving.contains(arc.tail); });
    return arcs;
}

}  // namespace

Subtours::Subtours(const Model& root) {
    std::vector<OrderingArc> arcs = ordering_arcs(root);
    arcs_ = exclusive_arcs(root, arcs);
    for (OrderingArc& arc : arcs) std::swap(arc.tail, arc.head);
    arcs = exclusive_arcs(root, std::move(arcs));
    if (arcs.size() > arcs_.size()) arcs_ = std::move(arcs);
    stops_ = number_stops(arcs_);
}

Constraint Subtours::cut_within(const std::vector<char>& is_inside, int size,
                                const Model& model) const {
    Constraint cut{{}, {-kUnbounded, size - 1}};
    for (const auto [column, tail, head] : arcs_) {
        if (is_inside[tail] == 0 || is_inside[head] == 0) continue;
        cut.sides.upper -= model.base[column];
        if (const auto j = model.column_of(column)) cut.terms.push_back({*j, 1});
    }
    return cut;
}

/// Grows a set from each stop, always by the stop that is most tied to it.
void Subtours::separate(Separation& separation) const {
    if (arcs_.empty()) return;
    std::vector<double> x;
    separation.model.lift<double>(separation.x, x);
    std::vector<std::vector<std::pair<int, double>>> ties(stops_);
    for (const auto [column, tail, head] : arcs_) {
        if (x[column] < Separation::kMargin) continue;
        ties[tail].emplace_back(head, x[column]);
        ties[head].emplace_back(tail, x[column]);
    }
    std::set<std::vector<char>> found;
    for (int seed = 0; seed < stops_; ++seed) {
        std::vector<char> is_inside(stops_);
        std::vector<double> pull(stops_);
        double inside = 0;
        for (int size = 1, stop = seed; size == 1 || pull[stop] > 0; ++size) {
            is_inside[stop] = 1;
            inside += std::exchange(pull[stop], 0);
            if (inside > size - 1 + Separation::kMargin) {
                if (found.insert(is_inside).second)
                    separation.cuts.push_back(cut_within(is_inside, size, separation.model));
                break;
            }
            for (const auto& [other, tie] : ties[stop])
                pull[other] += is_inside[other] == 0 ? tie : 0;
            stop = static_cast<int>(std::ranges::max_element(pull) - pull.begin());
            separation.work += stops_;
        }
    }
    separation.work += std::ssize(arcs_) * (1 + std::ssize(found));
}

}  // namespace pymobb
