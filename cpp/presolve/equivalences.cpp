// Merges 0-1 columns that imply each other, or each other's complement. No solution goes.
//
// A row of two flags that allows at most one is two implications. The flags of a strong component
// of those are all equal (Aspvall, Plass and Tarjan, 1979).
#include <numeric>

#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

using Graph = Sparse<bool>;

Graph implications(Draft& draft) {
    Graph tails;  // A line for each arc.
    std::vector<int> heads;
    for (int i = 0; i < draft.row_count() && draft.spend(1); ++i) {
        const std::vector<Term>& terms = draft.row(i).terms;
        if (terms.size() != 2 || !counts_flags(draft, i)) continue;
        for (const int sign : {1, -1}) {
            const auto side = side_of(draft, i, sign);
            for (int end = 0; end < 2 && side; ++end) {
                tails.add(side->flag(terms[end]), true);
                tails.close_line();
                heads.push_back(complement(side->flag(terms[1 - end])));
            }
        }
    }
    const Graph arcs = tails.transposed(2 * draft.n());
    Graph graph;
    for (int flag = 0; flag < arcs.lines(); ++flag) {
        for (const auto arc : arcs[flag]) graph.add(heads[arc.index], true);
        graph.close_line();
    }
    return graph;
}

/// For each node, the least node of its strong component. Tarjan's algorithm, without recursion.
std::vector<int> firsts_of_components(const Graph& graph) {
    constexpr int kDone = INT32_MAX;
    std::vector<int> first(graph.lines());
    std::vector<int> low(graph.lines(), 0);  // 1 + the lowest place on `open` that it reaches.
    std::vector<int> open;
    struct Frame {
        int node;
        int place;
        int next;
    };
    std::vector<Frame> path;
    const auto enter = [&](int node) {
        open.push_back(node);
        low[node] = length(open);
        path.push_back({node, length(open), 0});
    };
    for (int root = 0; root < graph.lines(); ++root) {
        if (low[root] == 0) enter(root);
        while (!path.empty()) {
            auto& [node, place, next] = path.back();
            if (next < length(graph[node])) {
                const int head = graph[node][next].index;
                if (low[head] == 0) {
                    enter(head);
                } else {
                    low[node] = std::min(low[node], low[head]);
                    ++next;
                }
                continue;
            }
            if (low[node] == place) {
                const auto members = std::span(open).subspan(place - 1);
                const int least = std::ranges::min(members);
                for (const int member : members) {
                    first[member] = least;
                    low[member] = kDone;
                }
                open.resize(place - 1);
            }
            path.pop_back();
        }
    }
    return first;
}

}  // namespace

int merge_equivalent_flags(Draft& draft) {
    const Graph graph = implications(draft);
    if (graph.nonzeros() == 0) return 0;
    const std::vector<int> firsts = firsts_of_components(graph);
    int count = 0;
    for (int j = 0; j < draft.n() && draft.spend(1); ++j) {
        const int first = firsts[flag_of(j, 1)];
        if (first == firsts[flag_of(j, -1)]) {
            draft.set_infeasible();
            return count + 1;
        }
        if (column_of(first) == j) continue;
        const int is_complement = first & 1;
        count += static_cast<int>(
            draft.substitute(j, is_complement, {{column_of(first), 1 - 2 * is_complement}}));
    }
    return count;
}

}  // namespace pymobb
