#include "enumeration/couplings.hpp"

#include <algorithm>
#include <cstdlib>

namespace pymobb {
namespace {

/// A hub may get a second coupling, and branching on it is cheap, so it counts this much more.
constexpr int kHubWeight = 4;

}  // namespace

int Couplings::add(Int side, double price) {
    prices_.push_back(price);
    sides_.push_back(side);
    return size() - 1;
}

/// Takes a row that forbids just one combination of two free 0-1 variables.
bool Couplings::join_hub(const Domain& domain, int row) {
    const Model& model = domain.model();
    const auto entries = model.by_row[row];
    const Interval sides = model.rows[row].sides;
    const auto [least, most] = domain.activity(row);
    const auto is_free_binary = [&](auto entry) {
        return domain.lower(entry.index) == 0 && domain.upper(entry.index) == 1;
    };
    if (length(entries) != 2 || model.rows[row].largest != 1 ||
        !std::ranges::all_of(entries, is_free_binary)) {
        return false;
    }
    const bool is_upper = sides.upper == most - 1 && sides.lower <= least;
    if (!is_upper && (sides.lower != least + 1 || sides.upper < most)) return false;

    const int sign = is_upper ? 1 : -1;
    const auto [column, a] = std::ranges::max(
        entries, {}, [&](auto entry) { return model.by_column[entry.index].size(); });
    auto hub = std::ranges::find_if(hubs_, [&, column = column, a = a](const Hub& other) {
        return other.column == column && other.worst == sign * a;
    });
    if (hub == hubs_.end()) hub = hubs_.insert(hub, {column, add(0), 0, sign * a});
    ++hub->rows;
    hub->least += is_upper ? least : -most;
    sides_[hub->coupling] += is_upper ? sides.upper : -sides.lower;
    shares_[row][0] = {hub->coupling, sign};
    return true;
}

void Couplings::require_use(const Domain& domain, const Hub& hub) {
    const Model& model = domain.model();
    if (hub.rows < 2) return;
    for (const auto [i, a] : model.by_column[hub.column]) {
        const bool is_ours = shares_[i][0].coupling == hub.coupling;
        if (i < model.p ? a * hub.worst > 0 : domain.is_live(i) && !is_ours) return;
    }
    // The rows add up to  least + sum x_i + k (1 - y).  Take (k - 1)(1 - y) from that, and negate.
    const Int on = hub.worst > 0 ? domain.lower(hub.column) : domain.upper(hub.column);
    const int weight = static_cast<int>(hub.worst) * (hub.rows - 1);
    const int coupling = add(weight * on - hub.least - 1);
    own_[hub.column] = {coupling, weight};
    for (const auto [i, a] : model.by_column[hub.column]) {
        if (shares_[i][0].coupling == hub.coupling) shares_[i][1] = {coupling, -shares_[i][0].sign};
    }
}

bool Couplings::build(const Domain& domain, std::span<const int> rows,
                      std::span<const double> prices, int limit) {
    const Model& model = domain.model();
    sides_.clear();
    prices_.clear();
    hubs_.clear();
    shares_.assign(model.row_count(), {});
    own_.assign(model.n(), {});
    for (const int i : rows) {
        if (!join_hub(domain, i)) {
            const Interval sides = model.rows[i].sides;
            if (domain.activity(i).upper > sides.upper)
                shares_[i][0] = {add(sides.upper, -prices[i]), 1};
            if (domain.activity(i).lower < sides.lower)
                shares_[i][1] = {add(-sides.lower, prices[i]), -1};
        }
        if (size() + kHubWeight * length(hubs_) > limit) return false;
    }
    for (const Hub& hub : hubs_) require_use(domain, hub);
    return true;
}

void Couplings::add_effect(const Model& model, int column, Int step, Int* couplings,
                           Int* objectives) const {
    if (step == 0) return;
    if (own_[column].sign != 0) couplings[own_[column].coupling] += own_[column].sign * step;
    for (const auto [i, a] : model.by_column[column]) {
        if (i < model.p) objectives[i] += a * step;
        for (const auto [coupling, sign] : shares_[i]) {
            if (sign != 0) couplings[coupling] += sign * a * step;
        }
    }
}

}  // namespace pymobb
