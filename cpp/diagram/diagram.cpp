#include "diagram/diagram.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <utility>

namespace pymobb {
namespace {

/// What opening a row counts against a variable. Each open row counts for it, by one over the
/// number of its variables that are still to come.
constexpr double kOpeningCost = 0.5;

/// A variable with this many links is a hub, as a facility is. Once the hubs are decided, the rest
/// falls apart into small choices, so they go first, if they are few.
constexpr int kLeastHubLinks = 3;
constexpr int kMostHubs = 12;

/// The work of making an arc, and of carrying a row's activity along it.
constexpr int kArcWork = 50;
constexpr int kActivityWork = 1;

/// Greedily, so that rows are finished soon after they are begun.
std::vector<int> narrow_order(const Model& model) {
    std::vector<int> left(model.row_count());
    for (int i = model.p; i < model.row_count(); ++i) left[i] = length(model.by_row[i]);
    const auto pull = [&](int i) {
        if (left[i] == 0) return 0.0;
        return left[i] < length(model.by_row[i]) || left[i] == 1 ? 1.0 / left[i] : -kOpeningCost;
    };
    const auto is_hub = [&](int links) { return links >= kLeastHubLinks; };
    const bool has_few_hubs = std::ranges::count_if(model.links, is_hub) <= kMostHubs;
    std::vector<double> scores(model.n());
    for (int j = 0; j < model.n(); ++j) {
        for (const auto [i, a] : model.by_column[j]) scores[j] += pull(i);
        if (has_few_hubs && is_hub(model.links[j])) scores[j] += 2 * model.row_count();
    }
    std::vector<int> order(model.n());
    std::iota(order.begin(), order.end(), 0);
    for (auto next = order.begin(); next != order.end(); ++next) {
        std::iter_swap(next, std::ranges::max_element(next, order.end(), {},
                                                      [&](int j) { return scores[j]; }));
        for (const auto [i, a] : model.by_column[*next]) {
            if (i < model.p) continue;
            const double before = pull(i);
            --left[i];
            const double change = pull(i) - before;
            for (const auto [j, b] : model.by_row[i]) scores[j] += change;
        }
    }
    return order;
}

std::span<const Term> constraints_of(const Model& model, int column) {
    const auto terms = model.by_column[column];
    return {std::ranges::lower_bound(terms, model.p, {}, &Term::index), terms.end()};
}

}  // namespace

DiagramBuilder::DiagramBuilder(const Model& model, CostLimit budget)
    : model_(model),
      budget_(std::move(budget)),
      order_(narrow_order(model)),
      slot_(model.row_count(), -1) {
    budget_.reduced_costs.resize(model.n());
    for (const Model::Row& row : model.rows) rest_.push_back(row.activity);
    const auto can_hold = [](const Model::Row& row) { return row.sides.lower <= row.sides.upper; };
    if (std::ranges::all_of(model.rows, can_hold)) level_.number({});
}

double DiagramBuilder::set_up_work(const Model& model) {
    const auto square = [](double count) { return count * count; };
    double work = square(model.n()) / 2;
    for (int i = model.p; i < model.row_count(); ++i) work += square(length(model.by_row[i])) / 2;
    return work;
}

double DiagramBuilder::next_arcs() const {
    return static_cast<double>(model_.range[order_[layers_.size()]] + 1) * level_.size();
}

double DiagramBuilder::next_work() const {
    const int rows = slots_ + length(model_.by_column[order_[layers_.size()]]);
    return next_arcs() * (kArcWork + kActivityWork * rows);
}

int DiagramBuilder::free_slot() {
    if (free_slots_.empty()) return slots_++;
    const int slot = free_slots_.back();
    free_slots_.pop_back();
    return slot;
}

/// Says whether the row can still hold. All activities with which it must hold are made the same
/// one, which is 0 once the row is finished.
bool DiagramBuilder::advance(int i, Int change, std::span<Int> state) const {
    const auto [lower, upper] = model_.rows[i].sides;
    const auto [least, most] = rest_[i];
    Int& activity = state[slot_[i]];
    activity += change;
    if (activity + least > upper || activity + most < lower) return false;
    if (activity + least >= lower && activity + most <= upper)
        activity = least == most ? 0 : lower - least;
    return true;
}

void DiagramBuilder::add_layer() {
    Numbering next(static_cast<std::size_t>(next_arcs()));
    const int column = order_[layers_.size()];
    const auto rows = constraints_of(model_, column);
    for (const auto [i, a] : rows) {
        if (slot_[i] < 0) slot_[i] = free_slot();
        rest_[i].lower -= std::min(a, Int{0}) * model_.range[column];
        rest_[i].upper -= std::max(a, Int{0}) * model_.range[column];
    }
    Layer& layer = layers_.emplace_back();
    std::vector<Int> state;
    std::vector<double> least_costs;
    const double rate = budget_.reduced_costs[column];
    for (int tail = 0; tail < level_.size(); ++tail) {
        for (Int value = 0; value <= model_.range[column]; ++value) {
            const Int distance = rate < 0 ? model_.range[column] - value : value;
            const double cost = least_costs_[tail] + std::abs(rate) * static_cast<double>(distance);
            if (cost > budget_.slack * (1 + kBudgetRoundoff)) continue;
            state.assign(level_[tail].begin(), level_[tail].end());
            state.resize(slots_);
            const auto holds = [&](Term term) {
                return advance(term.index, term.value * value, state);
            };
            if (!std::ranges::all_of(rows, holds)) continue;
            const int head = next.number(state);
            layer.push_back({tail, head, column, static_cast<int>(value)});
            least_costs.resize(next.size(), cost);
            least_costs[head] = std::min(least_costs[head], cost);
        }
    }
    for (const auto [i, a] : rows) {
        if (rest_[i].lower == rest_[i].upper) free_slots_.push_back(slot_[i]);
    }
    arc_count_ += layer.size();
    level_ = std::move(next);
    least_costs_ = std::move(least_costs);
}

/// From the bottom, a node is numbered by its arcs to nodes that lead somewhere.
std::vector<Layer> DiagramBuilder::reduced() && {
    std::vector<int> heads(level_.size(), 0);
    std::vector<Int> arcs;
    for (Layer& layer : std::views::reverse(layers_)) {
        std::vector<int> tails(layer.empty() ? 0 : layer.back().tail + 1, -1);
        Layer kept;
        Numbering nodes(tails.size());
        for (auto arc = layer.begin(); arc != layer.end();) {
            const int tail = arc->tail;
            const int column = arc->column;
            for (arcs.clear(); arc != layer.end() && arc->tail == tail; ++arc) {
                if (arc->head < length(heads) && heads[arc->head] >= 0)
                    arcs.insert(arcs.end(), {heads[arc->head], arc->value});
            }
            if (arcs.empty()) continue;
            const int fresh = nodes.size();
            tails[tail] = nodes.number(arcs);
            for (int i = 0; i < length(arcs) && tails[tail] == fresh; i += 2) {
                kept.push_back(
                    {fresh, static_cast<int>(arcs[i]), column, static_cast<int>(arcs[i + 1])});
            }
        }
        std::ranges::stable_sort(kept, {}, &LayerArc::head);
        layer = std::move(kept);
        heads = std::move(tails);
    }
    return std::move(layers_);
}

}  // namespace pymobb
