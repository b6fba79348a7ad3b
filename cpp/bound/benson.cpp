#include "bound/benson.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "bound/bound_set.hpp"
#include "bound/lazy.hpp"

namespace pymobb {
namespace {

/// Tags for vertices that get no pre-image: a dominated one needs none, and the LP may fail.
constexpr int kDominated = -2;
constexpr int kUnresolved = -3;

/// With many objectives a bound set can outgrow any machine. A node then makes do with this much.
constexpr int kMaxGenerators = 20'000;
constexpr int kMaxLps = 4 * kMaxGenerators;

/// Each side of a box can double the number of vertices.
constexpr int kMaxClippedSides = 8;

BoundSet first_bound_set(const Domain& domain) {
    const Model& model = domain.model();
    std::vector<double> apex;
    std::vector<double> units;
    for (int k = 0; k < model.p; ++k) {
        apex.push_back(static_cast<double>(domain.objective_span(k).lower));
        units.push_back(static_cast<double>(std::max(model.rows[k].largest, Int{1})));
    }
    return {Polyhedron(apex, units), {}};
}

/// Appends a pre-image in the node's columns, if it is feasible there.
bool localize(const Node& node, std::span<const double> lifted, bool check_rows,
              std::vector<double>& out) {
    const Model& model = node.model();
    const std::size_t start = out.size();
    const auto within = [](double value, auto lower, auto upper) {
        return value >= static_cast<double>(lower) - kIntegrality &&
               value <= static_cast<double>(upper) + kIntegrality;
    };
    bool is_feasible = true;
    for (int j = 0, column = 0; j < length(lifted) && is_feasible; ++j) {
        const double value = lifted[j] - static_cast<double>(model.base[j]);
        if (column < model.n() && model.origin[column] == j) {
            is_feasible = within(value, node.domain.lower(column), node.domain.upper(column));
            out.push_back(value);
            ++column;
        } else {
            is_feasible = within(value, 0, 0);
        }
    }
    for (int i = model.p; i < model.row_count() && check_rows && is_feasible; ++i) {
        double activity = 0;
        for (const auto [j, a] : node.relaxation->by_row[i]) activity += a * out[start + j];
        is_feasible = within(activity, node.relaxation->lower[i], node.relaxation->upper[i]);
    }
    if (!is_feasible) out.resize(start);
    return is_feasible;
}

/// Keeps the pre-images that are feasible in the node, and lists them with their vertices.
void harvest(const Node& node, bool check_rows, BoundSet& set, std::vector<double>& vertices,
             std::vector<double>& preimages) {
    vertices.clear();
    preimages.clear();
    const auto old = std::exchange(set.preimages, {});
    for (int g = 0; g < set.polyhedron.generator_count(); ++g) {
        int& tag = set.polyhedron.tag(g);
        if (tag >= 0 && localize(node, *old[tag], check_rows, preimages)) {
            const auto vertex = set.polyhedron.vertex(g);
            vertices.insert(vertices.end(), vertex.begin(), vertex.end());
            set.preimages.push_back(old[tag]);
            tag = length(set.preimages) - 1;
        } else {
            tag = Polyhedron::kUntagged;
        }
    }
}

/// The newest vertex that awaits its LP, which is likely to be near the last one.
std::optional<int> next_vertex(Polyhedron& polyhedron) {
    for (int g = polyhedron.generator_count() - 1; g >= 0; --g) {
        if (polyhedron.tag(g) != Polyhedron::kUntagged) continue;
        if (polyhedron.is_minimal(g)) return g;
        polyhedron.tag(g) = kDominated;
    }
    return {};
}

enum class Step : std::uint8_t { kCut, kConfirmed, kFailed, kInfeasible };

Step examine(Node& node, BoundSet& set, int g, Certificate& certificate) {
    const LpStatus status = node.lp->approach(set.polyhedron.vertex(g), false);
    certificate.derive(*node.lp, *node.relaxation, node.domain);
    if (certificate.proves_infeasibility()) return Step::kInfeasible;

    // The tag stays with the vertex only if the cut leaves it standing.
    set.polyhedron.tag(g) = kUnresolved;
    if (set.polyhedron.intersect(certificate.cut())) return Step::kCut;
    if (status != LpStatus::kOptimal) return Step::kFailed;
    auto lifted = std::make_shared<std::vector<double>>();
    node.model().lift(node.lp->values(), *lifted);
    set.polyhedron.tag(g) = length(set.preimages);
    set.preimages.push_back(std::move(lifted));
    return Step::kConfirmed;
}

/// A cut may remove other vertices and spare the one that it was made for, which then needs another
/// look.
void reopen_unresolved(Polyhedron& polyhedron) {
    for (int g = 0; g < polyhedron.generator_count(); ++g) {
        if (polyhedron.tag(g) == kUnresolved) polyhedron.tag(g) = Polyhedron::kUntagged;
    }
}

void clip(Polyhedron& polyhedron, const Node& node) {
    const int p = node.model().p;
    std::vector<double> side;
    for (int k = 0, sides = 0; k < length(node.box) && sides < kMaxClippedSides; ++k) {
        if (node.box[k] >= node.domain.objective_span(k).upper) continue;
        side.assign(p + 1, 0);
        side[k] = -1;
        side[p] = -static_cast<double>(node.box[k]);
        polyhedron.intersect(side);
        ++sides;
    }
}

void drop_zones_below_all(const Zones& zones, Node& node) {
    for (int i = 0; i < node.cut_count(); ++i) drop_zones_below(node.cut(i), zones, node.zones);
}

/// In the paper's terms, a node is infeasible if nothing of its relaxation lies within its box.
Verdict cause_of_fathoming(const Node& node, const Evidence& evidence, bool has_integer_vertex) {
    for (int i = 0; i < node.cut_count() && !node.box.empty(); ++i) {
        if (slack(node.cut(i).data(), node.box.data(), node.model().p) < 0)
            return Verdict::kInfeasible;
    }
    const bool is_one_point = length(evidence.vertices) == node.model().p;
    return is_one_point && has_integer_vertex ? Verdict::kOptimal : Verdict::kDominated;
}

}  // namespace

Verdict bound_completely(Context& context, Node& node, Evidence& evidence) {
    const Zones& zones = context.zones();
    const bool has_cover_cuts = context.settings.cover_cuts;
    drop_zones_below_all(zones, node);
    if (node.zones.empty()) return Verdict::kDominated;

    auto set =
        std::make_shared<BoundSet>(node.bound_set ? *node.bound_set : first_bound_set(node.domain));
    Polyhedron& polyhedron = set->polyhedron;
    clip(polyhedron, node);
    harvest(node, has_cover_cuts, *set, evidence.vertices, evidence.preimages);
    node.lp->set_bounds(node.domain);

    bool has_new_point = false;
    for (int lps = 0; lps < kMaxLps && polyhedron.generator_count() < kMaxGenerators; ++lps) {
        const auto g = next_vertex(polyhedron);
        if (!g || node.zones.empty() || context.limits.should_stop()) break;
        ++context.statistics.bound_lps;
        const Step step = examine(node, *set, *g, evidence.certificate);
        if (step == Step::kInfeasible) return Verdict::kInfeasible;
        if (step == Step::kFailed) break;
        if (step == Step::kConfirmed) {
            has_new_point |= context.offer_if_integer(node.model(), node.lp->values());
            continue;
        }
        const Cut cut = evidence.certificate.cut();
        node.cuts.insert(node.cuts.end(), cut.begin(), cut.end());
        drop_zones_below(cut, zones, node.zones);
        reopen_unresolved(polyhedron);
    }
    if (has_new_point) {
        zones.refresh(node.zones);
        drop_zones_below_all(zones, node);
    }
    harvest(node, false, *set, evidence.vertices, evidence.preimages);
    if (node.zones.empty()) return cause_of_fathoming(node, evidence, has_new_point);

    polyhedron.prune(false);
    node.cuts.clear();
    polyhedron.append_cuts(node.cuts);
    node.bound_set = std::move(set);
    return Verdict::kOpen;
}

RelaxedFront solve_relaxation(const Model& model, LpBackend& backend) {
    Node node;
    node.lp = backend.make_lp();
    node.rebase(std::make_shared<const Relaxation>(model), {});
    if (node.domain.is_empty()) return {};
    BoundSet set = first_bound_set(node.domain);
    Certificate certificate;
    while (const auto g = next_vertex(set.polyhedron)) {
        const Step step = examine(node, set, *g, certificate);
        if (step == Step::kInfeasible) return {};
        if (step == Step::kFailed || backend.should_stop()) {
            throw std::runtime_error("the linear relaxation could not be solved");
        }
        if (step == Step::kCut) reopen_unresolved(set.polyhedron);
    }
    RelaxedFront front;
    harvest(node, false, set, front.vertices, front.preimages);
    set.polyhedron.prune(true);
    set.polyhedron.append_cuts(front.facets);
    return front;
}

}  // namespace pymobb
