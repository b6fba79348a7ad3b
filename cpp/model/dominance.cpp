#include "model/dominance.hpp"

#include <algorithm>
#include <vector>

namespace pymobb {
namespace {

/// Rows are compared pair by pair, so very long ones are left alone.
constexpr int kMaxRowLength = 1000;

/// Whether moving a variable with coefficient a in the given direction can break row i.
bool endangers(const Model& model, int i, Int a, int direction) {
    return a * direction > 0 ? model.rows[i].has_upper() : model.rows[i].has_lower();
}

/// Whether no constraint but `except` minds if the variable moves in the given direction.
bool may_move(const Model& model, int j, int direction, int except) {
    return std::ranges::none_of(model.by_column[j], [&](auto entry) {
        return entry.index != except && endangers(model, entry.index, entry.value, direction);
    });
}

/// The hub y if row i reads j <= y, or else -1.
int hub_of(const Model& model, int i, int j, Int a) {
    const auto row = model.by_row[i];
    if (row.size() != 2) return -1;
    const auto [y, other] = row[row[0].index == j ? 1 : 0];
    const Interval sides = model.rows[i].sides;
    return other == -a && model.range[y] == 1 && sides.lower <= 0 && sides.upper >= 0 ? y : -1;
}

bool is_choice(const Model& model, int i) {
    const auto row = model.by_row[i];
    return length(row) > 2 && length(row) <= kMaxRowLength && model.rows[i].sides.upper == 1 &&
           std::ranges::all_of(
               row, [&](auto entry) { return entry.value == 1 && model.range[entry.index] == 1; });
}

}  // namespace

void fix_dominated(Domain& domain) {
    const Model& model = domain.model();
    const int p = model.p;
    std::vector<Int> costs(static_cast<std::size_t>(model.n()) * p);
    for (int k = 0; k < p; ++k) {
        for (const auto [j, a] : model.by_row[k]) record(costs, j, p)[k] = a;
    }
    std::vector<bool> may_rise(model.n());
    for (int j = 0; j < model.n(); ++j) may_rise[j] = may_move(model, j, 1, -1);

    // The most that switching j on can cost, if that is always possible.
    const auto add_offer = [&](int j, int choice, std::vector<Int>& offers) {
        std::vector<Int> offer(record(costs, j, p).begin(), record(costs, j, p).end());
        for (const auto [i, a] : model.by_column[j]) {
            if (i == choice || !endangers(model, i, a, 1)) continue;
            const int hub = hub_of(model, i, j, a);
            if (hub < 0 || !may_rise[hub]) return;
            for (int k = 0; k < p; ++k) {
                offer[k] =
                    std::min(offer[k] + std::max(record(costs, hub, p)[k], Int{0}), kUnbounded);
            }
        }
        offers.insert(offers.end(), offer.begin(), offer.end());
    };

    std::vector<Int> offers;
    for (int i = p; i < model.row_count(); ++i) {
        if (!is_choice(model, i)) continue;
        offers.clear();
        for (const auto [j, a] : model.by_row[i]) add_offer(j, i, offers);
        for (const auto [j, a] : model.by_row[i]) {
            const Int* cost = record(costs, j, p).data();
            for (const Int* offer = offers.data(); offer < offers.data() + offers.size();
                 offer += p) {
                if (!at_most(offer, cost, p) || at_most(cost, offer, p)) continue;
                if (may_move(model, j, -1, i)) domain.restrict(j, 0, 0);
                break;
            }
        }
    }
}

}  // namespace pymobb
