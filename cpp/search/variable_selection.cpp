#include "search/variable_selection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <tuple>

namespace pymobb {
namespace {

constexpr double kWeightedBonus = 30;

/// Penalties cost half a pivot each, so only the most promising candidates get them.
constexpr int kMaxCandidates = 16;
constexpr double kLeastPromise = 1e-3;

/// Penalties count between these multiples of the lead's slack, so that neither a zero nor an
/// infinity in one direction hides the other.
constexpr double kLeastPenalty = 0.01;
constexpr double kMostPenalty = 1000;

constexpr double kLowest = std::numeric_limits<double>::lowest();

/// Whether the value is fractional and within the bounds. False for NaN. Beside wide columns, even
/// the least fraction of a 0-1 variable lets whole units leak through its big M.
bool splits(const Node& node, int j, double value) {
    if (node.model().is_continuous(j)) return false;
    const Relaxation& lp = *node.relaxation;
    const double noise = lp.is_wide() ? lp.tolerance * lp.grains[j] : kIntegrality;
    return value > static_cast<double>(node.domain.lower(j)) + noise &&
           value < static_cast<double>(node.domain.upper(j)) - noise &&
           std::abs(value - static_cast<double>(nearest(value))) > noise;
}

Int range_of(const Domain& domain, int j) { return domain.upper(j) - domain.lower(j); }

Int floor_within(const Domain& domain, int j, double value) {
    return std::clamp(static_cast<Int>(value), domain.lower(j), domain.upper(j) - 1);
}

/// How many others one value of a variable settles: its partner in each live row of two, as a
/// facility has with each assignment, and its free rivals in a longer row that allows at most one.
/// A row of three, as a product has, counts half.
double links(const Domain& domain, int column) {
    const Model& model = domain.model();
    double count = 0;
    for (const auto [i, a] : model.by_column[column]) {
        const Model::Row& row = model.rows[i];
        if (row.is_cut || !domain.is_live(i)) continue;
        if (length(model.by_row[i]) == 2) {
            ++count;
        } else if (length(model.by_row[i]) == 3) {
            count += 0.5;
        } else if (row.swing == 1 && row.has_lower() != row.has_upper()) {
            const auto [least, most] = domain.activity(i);
            const Int room = row.has_upper() ? row.sides.upper - least : most - row.sides.lower;
            count += room == 1 ? static_cast<int>(most - least) - 1 : 0;
        }
    }
    return count;
}

/// Where the LP is degenerate, as when one objective holds all the weight, only the variables of
/// the weighted objectives can move the bound.
bool is_weighted(const Model& model, Halfspace halfspace, int column) {
    for (const auto [i, a] : model.by_column[column]) {
        if (i >= model.p) break;
        if (halfspace[i] > 0) return true;
    }
    return false;
}

}  // namespace

std::vector<double> natural_priorities(const Model& model) {
    std::vector<double> priorities(model.n());
    const auto is_loner = [&](Term term) {
        const auto column = model.by_column[term.index];
        return std::abs(term.value) == 1 &&
               (length(column) == 1 || column[column.size() - 2].index < model.p);
    };
    for (int i = model.p; i < model.row_count(); ++i) {
        if (std::ranges::count_if(model.by_row[i], is_loner) > 1) continue;
        for (const Term term : model.by_row[i])
            priorities[term.index] -= static_cast<int>(is_loner(term));
    }
    return priorities;
}

double VariableSelector::priority(const Node& node, int column) const {
    const std::vector<double>& priorities = context_.settings.branching_priority;
    return priorities.empty() ? 0 : priorities[node.model().origin[column]];
}

Branch VariableSelector::any_free(const Node& node) const {
    const Domain& domain = node.domain;
    int best = -1;
    const auto rank = [&](int j) {
        return std::tuple(priority(node, j), -grain_of(range_of(domain, j)),
                          node.model().by_column[j].size());
    };
    for (int j = 0; j < node.model().n(); ++j) {
        if (node.model().is_continuous(j)) continue;
        if (domain.is_free(j) && (best < 0 || rank(j) > rank(best))) best = j;
    }
    const Int middle = domain.lower(best) + (domain.upper(best) - domain.lower(best) - 1) / 2;
    return {best, middle, false};
}

/// The product of the two one-pivot penalties, weighted by history. Enters the cheaper child
/// first, but the narrower one of a wide variable, or a dive could follow a ridge unit by unit.
///
/// A branch takes a strip of one unit out of the relaxation. Unless that is seen to move the bound
/// on both sides, it counts only as the share of the variable's range that it is, in each child. So
/// times and amounts follow the 0-1 variables, and the more so the finer their unit.
Branch VariableSelector::by_penalty(Node& node, const Evidence& evidence) {
    const int n = node.model().n();
    if (evidence.preimages.empty()) return any_free(node);
    const auto x = std::span(evidence.preimages).last(n);
    candidates_.clear();
    double top = kLowest;
    for (int j = 0; j < n; ++j) {
        if (!splits(node, j, x[j]) || priority(node, j) < top) continue;
        if (priority(node, j) > top) candidates_.clear();
        top = priority(node, j);
        const double fraction = x[j] - std::floor(x[j]);
        const double weight =
            context_.history->effect(node.model().origin[j]) *
            (is_weighted(node.model(), evidence.certificate.halfspace(), j) ? kWeightedBonus : 1);
        const auto range = static_cast<double>(range_of(node.domain, j));
        candidates_.push_back({j, weight, weight * fraction * (1 - fraction) / range});
    }
    if (candidates_.empty()) return any_free(node);
    const int tried = std::min(length(candidates_), kMaxCandidates);
    std::ranges::partial_sort(candidates_, candidates_.begin() + tried, std::greater{},
                              &Candidate::score);

    std::optional<Branch> best;
    double best_score = kLowest;
    const double least = kLeastPenalty * evidence.lead_slack + kCostless;
    const double cap = kMostPenalty * evidence.lead_slack + kCostless;
    for (const auto [j, weight, promise] : std::span(candidates_).first(tried)) {
        if (promise < kLeastPromise * candidates_[0].score) break;
        const auto [down, up] = node.lp->penalties(j);
        const double share =
            std::min(down, up) > least ? 1 : 1 / static_cast<double>(range_of(node.domain, j));
        const double score =
            weight * share * share * (std::min(down, cap) + least) * (std::min(up, cap) + least);
        if (best && !(score > best_score)) continue;
        const Int range = range_of(node.domain, j);
        const Int last_below = floor_within(node.domain, j, x[j]);
        const bool is_up_narrower = 2 * (last_below - node.domain.lower(j)) >= range;
        best = {j, last_below, grain_of(range) > 1 ? is_up_narrower : up < down};
        best_score = score;
    }
    return hub_instead(node, x, *best);
}

/// A free 0-1 variable with many more links goes first even where the LP has it at a bound: until
/// it is fixed, its rows keep the node from shrinking and from being enumerated.
Branch VariableSelector::hub_instead(const Node& node, std::span<const double> x,
                                     Branch best) const {
    const double top = priority(node, best.column);
    if (std::ranges::max(node.model().links) <= 1) return best;
    int most = static_cast<int>(links(node.domain, best.column)) * 3 / 2 + 1;
    for (int j = 0; j < node.model().n(); ++j) {
        if (node.model().links[j] <= most || node.domain.upper(j) - node.domain.lower(j) != 1 ||
            priority(node, j) < top) {
            continue;
        }
        const auto rows = static_cast<int>(links(node.domain, j));
        if (rows <= most) continue;
        most = rows;
        best = {j, node.domain.lower(j), x[j] > static_cast<double>(node.domain.lower(j)) + 0.5};
    }
    return best;
}

/// The paper's rule: the variable that is fractional at the most vertices within the node's box.
/// Ties go to the mean value closest to one half, and then to the first. The lower child goes
/// first.
Branch VariableSelector::most_often_fractional(const Node& node, const Evidence& evidence) {
    const int n = node.model().n();
    const int p = node.model().p;
    std::vector<std::span<const double>> inside;
    for (int v = 0; v < length(evidence.preimages) / n; ++v) {
        bool is_inside = true;
        for (int k = 0; k < p && !node.box.empty() && (v + 1) * p <= length(evidence.vertices);
             ++k) {
            const auto side = static_cast<double>(node.box[k]);
            is_inside &= evidence.vertices[v * p + k] <= side + kIntegrality * (1 + std::abs(side));
        }
        if (is_inside) inside.push_back(record(evidence.preimages, v, n));
    }
    if (inside.empty()) return any_free(node);

    std::optional<Branch> best;
    std::tuple best_rank(false, kLowest, 0, kLowest);
    for (int j = 0; j < n; ++j) {
        if (!node.domain.is_free(j)) continue;
        int count = 0;
        double mean = 0;
        double fractional = 0;
        for (const auto x : inside) {
            mean += x[j] / length(inside);
            if (!splits(node, j, x[j])) continue;
            ++count;
            fractional += (x[j] - fractional) / count;
        }
        const double off_centre = std::abs(mean - std::floor(mean) - 0.5);
        const std::tuple rank(count > 0, priority(node, j), count, -off_centre);
        if (!(rank > best_rank) || (count == 0 && !splits(node, j, mean))) continue;
        best = {j, floor_within(node.domain, j, count > 0 ? fractional : mean), false};
        best_rank = rank;
    }
    return best ? *best : any_free(node);
}

Branch VariableSelector::choose(Node& node, const Evidence& evidence) {
    return context_.settings.variable_selection == VariableSelection::kPenalty
               ? by_penalty(node, evidence)
               : most_often_fractional(node, evidence);
}

}  // namespace pymobb
