#include "cuts/implied_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <set>
#include <utility>

#include "bound/node.hpp"
#include "model/dominance.hpp"
#include "model/reduction.hpp"

namespace pymobb {
namespace {

constexpr int kMaxRounds = 6;

/// The least violation of a cut, as a share of the step in it, and the least fractionality of its
/// y.
constexpr double kLeastViolation = 0.05;

/// Stops probing on huge models: each probe costs about a pass over the rows and columns.
constexpr double kMaxEffort = 2e7;

/// With y at `value`, x moves at least `step` from its lower bound, or from its upper if negative.
struct Implication {
    int y;
    int value;
    int x;
    Int step;

    auto operator<=>(const Implication&) const = default;
};

/// Whether y is a 0-1 variable that decides a row with a coefficient above 1, as a big M does.
bool is_switch(const Model& model, int y) {
    return model.range[y] == 1 && std::ranges::any_of(model.by_column[y], [&](auto entry) {
               const Model::Row& row = model.rows[entry.index];
               const Int room = std::min(row.room(1), row.room(-1));
               return entry.index >= model.p && std::abs(entry.value) > 1 &&
                      room - std::abs(entry.value) < row.swing;
           });
}

void separate(const Domain& domain, std::span<const double> solution, double& effort,
              std::set<Implication>& violated) {
    const Model& model = domain.model();
    const std::vector<Int> no_box = model.worst_point();
    Domain trial;
    for (int y = 0; y < model.n(); ++y) {
        if (!(std::abs(solution[y] - 0.5) < 0.5 - kLeastViolation) || !is_switch(model, y))
            continue;
        for (int value = 0; value <= 1 && effort < kMaxEffort; ++value) {
            effort += model.n() + model.by_row.nonzeros();
            trial = domain;
            trial.restrict(y, value, value);
            trial.propagate(no_box);
            const double share = (value == 1 ? solution[y] : 1 - solution[y]) - kLeastViolation;
            for (int x = 0; x < model.n() && !trial.is_empty(); ++x) {
                const Int up = trial.lower(x);
                const Int down = model.range[x] - trial.upper(x);
                const double headroom = static_cast<double>(model.range[x]) - solution[x];
                if (model.range[x] > kMaxActivity / 2 || x == y) continue;
                if (up > 0 && solution[x] < share * static_cast<double>(up))
                    violated.insert({y, value, x, up});
                if (down > 0 && headroom < share * static_cast<double>(down))
                    violated.insert({y, value, x, -down});
            }
        }
    }
}

Constraint row_of(const Model& model, const Implication& cut) {
    // x - step * y, or x - step * (1 - y), stays within the bound that the step leaves.
    const Int constant = cut.value == 1 ? 0 : cut.step;
    return {{{cut.x, 1}, {cut.y, cut.value == 1 ? -cut.step : cut.step}},
            cut.step > 0 ? Interval{constant, kUnbounded}
                         : Interval{-kUnbounded, model.range[cut.x] + constant}};
}

/// Says whether it added any.
bool add_cuts(Node& node, double& effort) {
    const Model& model = node.model();
    if (std::ranges::none_of(std::views::iota(0, model.n()),
                             [&](int y) { return is_switch(model, y); }))
        return false;
    const std::vector<Int> worst = model.worst_point();
    const std::vector<double> box(worst.begin(), worst.end());
    std::set<Implication> violated;
    for (int favourite = 0; favourite <= model.p && effort < kMaxEffort; ++favourite) {
        std::vector<double> weights(node.relaxation->scale.begin(),
                                    node.relaxation->scale.begin() + model.p);
        if (favourite < model.p) weights[favourite] *= 10;
        if (node.lp->minimize(weights, box) != LpStatus::kOptimal) return false;
        separate(node.domain, node.lp->values(), effort, violated);
    }
    if (violated.empty()) return false;

    std::vector<Constraint> rows;
    rows.reserve(violated.size());
    for (const Implication& cut : violated) rows.push_back(row_of(model, cut));
    node.add_rows(rows);
    return true;
}

}  // namespace

std::shared_ptr<const Relaxation> strengthened_root(const Model& model, LpBackend& backend) {
    Domain domain;
    domain.reset(model);
    fix_dominated(domain);
    domain.propagate(model.worst_point());
    if (domain.is_empty()) return std::make_shared<const Relaxation>(model);

    Node node;
    node.lp = backend.make_lp();
    node.rebase(std::make_shared<const Relaxation>(reduce(domain, true).model), {});
    double effort = 0;
    for (int round = 0; round < kMaxRounds && add_cuts(node, effort);) ++round;
    return node.relaxation;
}

}  // namespace pymobb
