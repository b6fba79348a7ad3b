#include "bound/benson.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "bound/bound_set.hpp"
#include "bound/halfspace_test.hpp"
#include "bound/lazy.hpp"

namespace pymobb {
namespace {

/// With many objectives a bound set can outgrow any machine; see generator_limit().
constexpr double kLeastLimit = 500;
constexpr double kGreatestLimit = 10'000;

/// Only an LP that contradicts itself needs more.
constexpr int kMaxLpsPerGenerator = 4;

/// Each side of a box can double the number of vertices.
constexpr int kMaxClippedSides = 8;

constexpr int kZonesPerStopCheck = 512;

/// The bytes that a shared vector takes besides its numbers.
constexpr std::size_t kOverhead = 64;

/// A large bound set is not worth more generators than the node has integer points.
int generator_limit(const Domain& domain) {
    double points = 1;
    for (int j = 0; j < domain.model().n() && points < kGreatestLimit; ++j) {
        points *= static_cast<double>(domain.upper(j) - domain.lower(j) + 1);
    }
    return static_cast<int>(std::clamp(points, kLeastLimit, kGreatestLimit));
}

/// Whether a halfspace rules out even the worst point within the bounds.
bool excludes_all(Halfspace halfspace, const Domain& domain) {
    const int p = domain.model().p;
    std::array<Int, kMaxObjectives> worst{};
    for (int k = 0; k < p; ++k) worst[k] = domain.objective_span(k).upper;
    return slack(halfspace.data(), worst.data(), p) < 0;
}

BoundSet first_bound_set(const Domain& domain) {
    const Model& model = domain.model();
    std::vector<double> apex;
    std::vector<double> units;
    for (int k = 0; k < model.p; ++k) {
        apex.push_back(static_cast<double>(domain.objective_span(k).lower));
        units.push_back(static_cast<double>(model.rows[k].stride));
    }
    return {Polyhedron(apex, units), {}};
}

/// The set to start from. It is copied only if another node still has it.
std::shared_ptr<BoundSet> take_bound_set(Node& node) {
    const auto inherited = std::exchange(node.bound_set, nullptr);
    if (inherited.use_count() == 1) return std::const_pointer_cast<BoundSet>(inherited);
    return std::make_shared<BoundSet>(inherited ? *inherited : first_bound_set(node.domain));
}

/// Benson's algorithm on one node, a vertex at a time.
class Benson {
public:
    enum class Step : std::uint8_t { kCut, kConfirmed, kFailed, kInfeasible };

    /// With `check_rows` the inherited pre-images are held against the node's rows too.
    Benson(Node& node, BoundSet& set, bool check_rows) : node_(node), set_(set) {
        clip();
        unconfirm_infeasible(check_rows);
        pending_.reserve(polyhedron_.slot_count());
        for (int g = 0; g < polyhedron_.slot_count(); ++g) {
            if (polyhedron_.tag(g) == Polyhedron::kUntagged) pending_.push_back(g);
        }
        node.lp->set_bounds(node.domain);
    }

    /// The newest vertex that awaits its LP, which is likely to be near the last one.
    std::optional<int> next_vertex() {
        for (; !pending_.empty(); pending_.pop_back()) {
            const int g = pending_.back();
            if (polyhedron_.tag(g) == Polyhedron::kUntagged && polyhedron_.is_minimal(g)) return g;
        }
        return {};
    }

    /// A halfspace that removes other vertices and spares this one leaves it for another look.
    Step examine(int g, Certificate& certificate) {
        const LpStatus status = node_.lp->approach(polyhedron_.vertex(g), false);
        certificate.derive(*node_.lp, *node_.relaxation, node_.domain);
        if (status != LpStatus::kOptimal && excludes_all(certificate.halfspace(), node_.domain)) {
            return Step::kInfeasible;
        }
        if (polyhedron_.intersect(certificate.halfspace(), change_)) {
            pending_.insert(pending_.end(), change_.created().begin(), change_.created().end());
            return Step::kCut;
        }
        if (status != LpStatus::kOptimal) return Step::kFailed;
        auto lifted = std::make_shared<std::vector<double>>();
        node_.model().lift(node_.lp->values(), *lifted);
        polyhedron_.tag(g) = length(set_.preimages);
        set_.preimages.push_back(std::move(lifted));
        return Step::kConfirmed;
    }

    /// Forgets the pre-images of vertices that are gone, and lists the others with their vertices.
    void harvest(std::vector<double>& vertices, std::vector<double>& preimages) {
        auto old = std::exchange(set_.preimages, {});
        set_.preimages.reserve(old.size());
        for (int g = 0; g < polyhedron_.slot_count(); ++g) {
            int& tag = polyhedron_.tag(g);
            if (tag < 0) continue;
            const auto vertex = polyhedron_.vertex(g);
            vertices.insert(vertices.end(), vertex.begin(), vertex.end());
            localize(*old[tag], preimages);
            set_.preimages.push_back(std::move(old[tag]));
            tag = length(set_.preimages) - 1;
        }
    }

private:
    static Polyhedron::Change& scratch() {
        thread_local Polyhedron::Change change;
        return change;
    }

    void clip() {
        const int p = node_.model().p;
        std::vector<double> side;
        for (int k = 0, sides = 0; k < length(node_.box) && sides < kMaxClippedSides; ++k) {
            if (polyhedron_.slot_count() >= kGreatestLimit) return;
            if (node_.box[k] >= node_.domain.objective_span(k).upper) continue;
            side.assign(p + 1, 0);
            side[k] = -1;
            side[p] = -static_cast<double>(node_.box[k]);
            polyhedron_.intersect(side, change_);
            ++sides;
        }
    }

    /// Appends a pre-image, in the node's columns.
    void localize(std::span<const double> lifted, std::vector<double>& out) const {
        const Model& model = node_.model();
        out.resize(out.size() + model.n());
        const auto x = std::span(out).last(model.n());
        for (int j = 0; j < model.n(); ++j) {
            x[j] = lifted[model.origin[j]] - static_cast<double>(model.base[model.origin[j]]);
        }
    }

    [[nodiscard]] bool meets_rows(std::span<const double> lifted) const {
        const Relaxation& lp = *node_.relaxation;
        std::vector<double> x;
        localize(lifted, x);
        for (int i = lp.model.p; i < lp.model.row_count(); ++i) {
            double activity = 0;
            for (const auto [j, a] : lp.by_row[i]) activity += a * x[j] * lp.in_grains(j, 1);
            if (activity < lp.lower[i] - kIntegrality || activity > lp.upper[i] + kIntegrality) {
                return false;
            }
        }
        return true;
    }

    void unconfirm_infeasible(bool check_rows) {
        const Model& model = node_.model();
        std::vector<double> lower(model.base.begin(), model.base.end());
        std::vector<double> upper = lower;
        for (int j = 0; j < model.n(); ++j) {
            lower[model.origin[j]] += static_cast<double>(node_.domain.lower(j));
            upper[model.origin[j]] += static_cast<double>(node_.domain.upper(j));
        }
        for (int g = 0; g < polyhedron_.slot_count(); ++g) {
            int& tag = polyhedron_.tag(g);
            if (tag < 0) continue;
            const std::vector<double>& x = *set_.preimages[tag];
            std::size_t j = 0;
            while (j < x.size() && std::max(lower[j] - x[j], x[j] - upper[j]) <= kIntegrality) ++j;
            if (j < x.size() || (check_rows && !meets_rows(x))) tag = Polyhedron::kUntagged;
        }
    }

    Node& node_;
    BoundSet& set_;
    Polyhedron& polyhedron_ = set_.polyhedron;
    Polyhedron::Change& change_ = scratch();
    std::vector<int> pending_;  ///< Slots, some of which may be confirmed or vacant by now.
};

/// Drops the listed zones from `first` on that lie below a halfspace. After a stop it keeps the
/// rest.
void drop_zones(Context& context, std::span<const double> halfspaces, ZoneId first, Node& node) {
    HalfspaceTest test(halfspaces, node.model().p);
    int tested = 0;
    bool is_stopped = false;
    std::erase_if(node.zones, [&](ZoneId zone) {
        if (zone < first || is_stopped) return false;
        is_stopped = ++tested % kZonesPerStopCheck == 0 && context.limits.should_stop();
        return test.is_below(context.zones().corner(zone));
    });
}

/// Drops zones from the back of the list until one lies above the halfspaces. While a node stays
/// open, that costs one product for each new halfspace.
void keep_witness(Context& context, std::span<const double> halfspaces, std::vector<ZoneId>& list) {
    const Zones& zones = context.zones();
    if (!HalfspaceTest(halfspaces.last(zones.p() + 1), zones.p())
             .is_below(zones.corner(list.back())))
        return;
    HalfspaceTest test(halfspaces, zones.p());
    while (!list.empty() && test.is_below(zones.corner(list.back()))) {
        list.pop_back();
        if (length(list) % kZonesPerStopCheck == 0 && context.limits.should_stop()) return;
    }
}

/// In the paper's terms, a node is infeasible if nothing of its relaxation lies within its box.
Verdict cause_of_fathoming(const Node& node, const Evidence& evidence, bool has_integer_vertex) {
    const int p = node.model().p;
    if (!node.box.empty() && HalfspaceTest(node.halfspaces, p).is_below(node.box.data())) {
        return Verdict::kInfeasible;
    }
    const bool is_one_point = length(evidence.vertices) == p;
    return is_one_point && has_integer_vertex ? Verdict::kOptimal : Verdict::kDominated;
}

/// Readies a set for the node's children.
void finish(BoundSet& set, Node& node) {
    set.polyhedron.prune(false);
    node.halfspaces.clear();
    set.polyhedron.append_cuts(node.halfspaces);
    set.first_untested = std::ranges::max(node.zones) + 1;
    set.size_in_bytes = sizeof(set) + set.polyhedron.bytes() + heap_bytes(set.preimages);
    for (const auto& x : set.preimages) {
        set.size_in_bytes += (kOverhead + heap_bytes(*x)) / static_cast<std::size_t>(x.use_count());
    }
}

}  // namespace

Verdict bound_completely(Context& context, Node& node, Evidence& evidence) {
    const Zones& zones = context.zones();
    evidence.vertices.clear();
    evidence.preimages.clear();
    if (node.bound_set && node.bound_set->is_abandoned) {
        node.halfspaces.clear();
        return bound_lazily(context, node, {}, evidence);
    }
    drop_zones(context, node.halfspaces, node.bound_set ? node.bound_set->first_untested : 0, node);
    if (node.zones.empty()) return Verdict::kDominated;

    auto set = take_bound_set(node);
    Benson benson(node, *set, context.settings.cover_cuts);
    const std::size_t inherited = node.halfspaces.size();
    const auto new_cuts = [&] { return std::span(node.halfspaces).subspan(inherited); };
    bool has_new_point = false;
    bool is_too_large = false;
    const int limit = generator_limit(node.domain);
    for (int lps = 0; !node.zones.empty(); ++lps) {
        const auto g = benson.next_vertex();
        is_too_large =
            g && (set->polyhedron.slot_count() > limit || lps > kMaxLpsPerGenerator * limit);
        if (!g || is_too_large || context.limits.should_stop()) break;
        ++context.statistics.bound_lps;
        const Benson::Step step = benson.examine(*g, evidence.certificate);
        if (step == Benson::Step::kInfeasible) return Verdict::kInfeasible;
        if (step == Benson::Step::kFailed) break;
        if (step == Benson::Step::kConfirmed) {
            has_new_point |= context.offer_if_integer(node.model(), node.lp->values());
        } else {
            const Halfspace halfspace = evidence.certificate.halfspace();
            node.halfspaces.insert(node.halfspaces.end(), halfspace.begin(), halfspace.end());
            keep_witness(context, new_cuts(), node.zones);
        }
    }
    drop_zones(context, new_cuts(), 0, node);
    if (has_new_point && !node.zones.empty()) {
        const ZoneId first_new = std::ranges::max(node.zones) + 1;
        zones.refresh(node.zones);
        drop_zones(context, node.halfspaces, first_new, node);
    }
    benson.harvest(evidence.vertices, evidence.preimages);
    if (node.zones.empty()) return cause_of_fathoming(node, evidence, has_new_point);

    finish(*set, node);
    if (is_too_large) *set = first_bound_set(node.domain);
    set->is_abandoned = is_too_large;
    node.bound_set = std::move(set);
    return Verdict::kOpen;
}

RelaxedFront solve_relaxation(const Model& model, LpBackend& backend) {
    Node node;
    node.lp = backend.make_lp();
    node.rebase(std::make_shared<const Relaxation>(model), {});
    if (node.domain.is_empty()) return {};
    BoundSet set = first_bound_set(node.domain);
    Benson benson(node, set, false);
    Certificate certificate;
    while (const auto g = benson.next_vertex()) {
        const Benson::Step step = benson.examine(*g, certificate);
        if (step == Benson::Step::kInfeasible) return {};
        if (step == Benson::Step::kFailed || backend.should_stop()) {
            throw std::runtime_error("the linear relaxation could not be solved");
        }
    }
    RelaxedFront front;
    benson.harvest(front.vertices, front.preimages);
    set.polyhedron.prune(true);
    set.polyhedron.append_cuts(front.facets);
    return front;
}

}  // namespace pymobb
