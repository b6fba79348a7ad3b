#include "diagram/network.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace pymobb {
namespace {

/// Each resource is one more way for a path not to be dominated.
constexpr int kMostResources = 4;

bool is_balance(const Model& model, int i) {
    const Model::Row& row = model.rows[i];
    return i >= model.p && row.largest == 1 && row.sides.lower == row.sides.upper;
}

bool has_sign(std::span<const Term> terms, Int sign) {
    return std::ranges::all_of(terms, [sign](Term term) { return term.value * sign > 0; });
}

/// For each balance a sign that makes it outflow minus inflow, if any signs do. Other rows get 0.
std::vector<Int> orientations(const Model& model) {
    std::vector<Int> signs(model.row_count());
    std::vector<int> reached;
    for (int first = model.p; first < model.row_count(); ++first) {
        if (signs[first] != 0 || !is_balance(model, first)) continue;
        signs[first] = 1;
        for (reached.assign(1, first); !reached.empty();) {
            const int i = reached.back();
            reached.pop_back();
            for (const auto [j, a] : model.by_row[i]) {
                for (const auto [other, b] : model.by_column[j]) {
                    if (signs[other] != 0 || !is_balance(model, other)) continue;
                    signs[other] = -signs[i] * a * b;
                    reached.push_back(other);
                }
            }
        }
    }
    return signs;
}

/// Rows are nodes. One more node takes the loose ends, as one balance may have been left out.
bool find_terminals(const Model& model, std::span<const Int> signs, Network& network) {
    const auto place = [&](int node, Int supply) {
        return supply == 0 || (supply == 1 && std::exchange(network.source, node) < 0) ||
               (supply == -1 && std::exchange(network.sink, node) < 0);
    };
    Int total = 0;
    for (int i = 0; i < model.row_count(); ++i) {
        const Int supply = signs[i] * model.rows[i].sides.lower;
        if (!place(i, supply)) return false;
        total += supply;
    }
    return place(model.row_count(), -total) && network.source >= 0;
}

bool find_arcs(const Model& model, std::span<const Int> signs, Network& network) {
    const int outside = model.row_count();
    Sparse<int> tails;
    Sparse<int> heads;
    for (int j = 0; j < model.n(); ++j) {
        int tail = outside;
        int head = outside;
        for (const auto [i, a] : model.by_column[j]) {
            if (signs[i] != 0 && std::exchange(signs[i] * a > 0 ? tail : head, i) != outside)
                return false;
        }
        tails.add(tail, head);
        heads.add(head, tail);
        tails.close_line();
        heads.close_line();
    }
    network.leaving = tails.transposed(outside + 1);
    network.entering = heads.transposed(outside + 1);
    return true;
}

void find_costs(const Model& model, std::span<const Int> signs, Network& network) {
    std::vector<Term> sums;  // Rows, each with the sign that makes its terms positive.
    for (int i = 0; i < model.row_count(); ++i) {
        const Model::Row& row = model.rows[i];
        const Int sign = row.has_lower() ? -1 : 1;
        const bool is_one_sided = signs[i] == 0 && row.has_lower() != row.has_upper();
        if (i < model.p || (is_one_sided && has_sign(model.by_row[i], sign)))
            sums.push_back({i, sign});
    }
    if (length(sums) > model.p + kMostResources) sums.resize(model.p);
    network.costs.resize(sums.size() * model.n());
    for (const auto [i, sign] : sums) {
        for (const auto [j, a] : model.by_row[i])
            network.costs[j * sums.size() + network.width()] = sign * a;
        network.limits.push_back(sign > 0 ? model.rows[i].sides.upper : -model.rows[i].sides.lower);
    }
}

}  // namespace

std::optional<Network> Network::of(const Model& model) {
    for (int k = 0; k < model.p; ++k) {
        if (!has_sign(model.by_row[k], 1)) return {};
    }
    const auto has_two_ends = [&](int j) {
        const auto is_end = [&](Term term) { return is_balance(model, term.index); };
        return std::ranges::count_if(model.by_column[j], is_end) <= 2;
    };
    if (!std::ranges::all_of(std::views::iota(0, model.n()), has_two_ends)) return {};
    const std::vector<Int> signs = orientations(model);
    Network network;
    if (!find_terminals(model, signs, network) || !find_arcs(model, signs, network)) return {};
    find_costs(model, signs, network);
    return network;
}

}  // namespace pymobb
