#include "diagram/tour.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "model/domain.hpp"
#include "model/ordering.hpp"

namespace pymobb {
namespace {

/// Four million arcs.
constexpr int kMostStops = 16;

}  // namespace

Tour::Tour(const Model& model, int stops)
    : model_(&model), stops_(stops), legs_((stops + 1UL) * (stops + 1), -1), is_leg_(model.n()) {}

/// Says whether both the leg and the column were new.
bool Tour::add_leg(int from, int to, int column) {
    return std::exchange(legs_[from * (stops_ + 1) + to], column) < 0 &&
           std::exchange(is_leg_[column], 1) == 0;
}

std::vector<int> Tour::legs_at(int stop, bool is_leaving) const {
    std::vector<int> columns;
    for (int other = 0; other <= stops_; ++other) {
        const int column = is_leaving ? leg(stop, other) : leg(other, stop);
        if (column >= 0) columns.push_back(column);
    }
    return columns;
}

/// A row by which exactly one of its columns is 1, and that has all of these.
std::optional<int> Tour::choice_among(const std::vector<int>& columns) const {
    if (columns.empty()) return {};
    for (const auto [i, a] : model_->by_column[columns[0]]) {
        const auto terms = model_->by_row[i];
        const auto has = [&](int j) { return std::ranges::count(terms, j, &Term::index) > 0; };
        if (i >= model_->p && model_->rows[i].sides == Interval{a, a} &&
            std::ranges::all_of(terms, [a = a](Term term) { return term.value == a; }) &&
            std::ranges::all_of(columns, has)) {
            return i;
        }
    }
    return {};
}

/// Says whether exactly one leg leaves the stop, or enters it. One that leads to no other stop is
/// the depot's.
bool Tour::link_to_depot(int stop, bool is_leaving) {
    const std::vector<int> columns = legs_at(stop, is_leaving);
    const auto row = choice_among(columns);
    return row && std::ranges::all_of(model_->by_row[*row], [&](Term term) {
               return std::ranges::count(columns, term.index) > 0 ||
                      (is_leaving ? add_leg(stop, stops_, term.index)
                                  : add_leg(stops_, stop, term.index));
           });
}

std::optional<Tour> Tour::of(const Model& model) {
    std::vector<OrderingArc> arcs = ordering_arcs(model);
    const int stops = number_stops(arcs);
    if (stops == 0 || stops > kMostStops) return {};
    Tour tour(model, stops);
    for (const auto [column, tail, head] : arcs) {
        if (!tour.add_leg(tail, head, column)) return {};
    }
    for (int stop = 0; stop < stops; ++stop) {
        if (!tour.link_to_depot(stop, true) || !tour.link_to_depot(stop, false)) return {};
    }
    // With no cycles, the stops lie on as many paths as there are legs from the depot.
    if (!tour.choice_among(tour.legs_at(stops, true))) return {};
    const auto is_leg = [&](Term term) { return tour.is_leg_[term.index] != 0; };
    for (int k = 0; k < model.p; ++k) {
        if (!std::ranges::all_of(model.by_row[k], is_leg)) return {};
    }
    return tour;
}

double Tour::arc_count() const {
    return std::ldexp(static_cast<double>(std::ranges::count(is_leg_, 1)), stops_ - 2);
}

std::vector<Layer> Tour::layers() const {
    std::vector<Layer> layers(stops_ + 1);
    const int sets = 1 << stops_;
    std::vector<int> nodes(static_cast<std::size_t>(sets) * (stops_ + 1), -1);
    const auto node = [&](int set, int last) -> int& { return nodes[set * (stops_ + 1) + last]; };

    // Makes a node that is reached from a set of stops, if there is a leg to it.
    const auto reach = [&](int set, int next) {
        Layer& layer = layers[std::popcount<unsigned>(set)];
        const int head = layer.empty() ? 0 : layer.back().head + 1;
        const std::size_t size = layer.size();
        for (int last = 0; last <= stops_; ++last) {
            if (node(set, last) >= 0 && leg(last, next) >= 0)
                layer.push_back({node(set, last), head, leg(last, next), 1});
        }
        return layer.size() > size ? head : -1;
    };
    node(0, stops_) = 0;
    for (int set = 0; set < sets; ++set) {
        for (int next = 0; next < stops_; ++next) {
            if ((set >> next & 1) == 0) node(set | 1 << next, next) = reach(set, next);
        }
    }
    if (reach(sets - 1, stops_) < 0) layers.assign(1, {});
    return layers;
}

bool Tour::complete(std::vector<Int>& x) const {
    Domain domain;
    domain.reset(*model_);
    for (int j = 0; j < model_->n(); ++j) {
        if (is_leg_[j] != 0) domain.restrict(j, x[j], x[j]);
    }
    const std::vector<Int> no_box = model_->worst_point();
    std::vector<Int> activity;
    for (int stop = 0; stop < stops_; ++stop) {  // Each call settles at least one more rank.
        domain.propagate(no_box);
        for (int j = 0; j < model_->n(); ++j) x[j] = is_leg_[j] != 0 ? x[j] : domain.lower(j);
        if (model_->evaluate(x, activity)) return true;
    }
    return false;
}

}  // namespace pymobb
