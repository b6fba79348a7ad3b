#include "model/ordering.hpp"

#include <algorithm>
#include <iterator>
#include <map>

namespace pymobb {
namespace {

/// Two ranks, an arc, and perhaps its reverse (Desrochers and Laporte, 1991).
constexpr int kMostOrderingTerms = 4;

}  // namespace

std::vector<OrderingArc> ordering_arcs(const Model& model) {
    std::vector<OrderingArc> arcs;
    std::vector<char> is_arc(model.n());
    std::vector<Term> ranks;
    for (int i = model.p; i < model.row_count(); ++i) {
        const auto terms = model.by_row[i];
        if (length(terms) > kMostOrderingTerms) continue;
        ranks.clear();
        std::ranges::copy_if(terms, std::back_inserter(ranks),
                             [&](Term term) { return model.range[term.index] > 1; });
        if (length(ranks) != 2 || ranks[0].value != -ranks[1].value) continue;
        for (const Int sign : {1, -1}) {
            Int room = sign > 0 ? model.rows[i].sides.upper : -model.rows[i].sides.lower;
            for (const auto [j, a] : terms)
                room -= model.range[j] == 1 ? std::min(a * sign, Int{0}) : 0;
            const int tail = static_cast<int>(ranks[0].value * sign < 0);
            for (const auto [j, a] : terms) {
                if (model.range[j] != 1 || a * sign <= std::max(room, Int{0}) || is_arc[j] != 0)
                    continue;
                is_arc[j] = 1;
                arcs.push_back({j, ranks[tail].index, ranks[1 - tail].index});
            }
        }
    }
    return arcs;
}

int number_stops(std::vector<OrderingArc>& arcs) {
    std::map<int, int> stops;
    for (OrderingArc& arc : arcs) {
        arc.tail = stops.try_emplace(arc.tail, length(stops)).first->second;
        arc.head = stops.try_emplace(arc.head, length(stops)).first->second;
    }
    return length(stops);
}

}  // namespace pymobb
