#include "bound/slice.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "bound/slack.hpp"
#include "bound/steps.hpp"
#include "model/reduction.hpp"

namespace pymobb {
namespace {

/// A value within this many grains of a bound is at it, and likewise for a scaled row and its side.
constexpr double kSnap = 1e-11;
constexpr double kTight = 1e-8;

/// A line is traced until it is proven within this share of the shift.
constexpr double kLineTolerance = 1.0 / 4;

/// Each level at least halves a stretch, so rounding alone can lead deeper than this.
constexpr int kMostLevels = 40;

/// A march begins with this share of the strides, and halves a step that took more probes than
/// these. It ends after so many steps above the front: the tree finds what lies further on.
constexpr double kFirstStep = 0.05;
constexpr int kManyProbes = 4;
constexpr int kMostBarrenSteps = 2;
constexpr int kMostSteps = 100'000;

/// A scaled objective with a smaller weight may still have room to improve.
constexpr double kLeastSay = 1e-7;

/// A share of an objective's stride that no tolerance explains.
constexpr double kClearGain = 1e-6;

/// What a slice's model costs, for each nonzero of the root.
constexpr int kSliceWork = 12;

/// The basis that a solution suggests: its tight rows, and its columns between their bounds.
Basis basis_at(const Relaxation& relaxation, std::span<const double> lifted) {
    const Model& model = relaxation.model;
    Basis basis;
    std::vector<double> x(model.n() + 1);
    for (int j = 0; j < model.n(); ++j) {
        const int variable = model.origin[j];
        x[j] =
            (lifted[variable] - static_cast<double>(model.base[variable])) / relaxation.grains[j];
        if (x[j] > kTight && x[j] < relaxation.in_grains(j, model.range[j]) - kTight)
            basis.columns.push_back(j);
    }
    for (int i = model.p; i < model.row_count(); ++i) {
        double activity = 0;
        for (const auto [j, a] : relaxation.by_row[i]) activity += a * x[j];
        if (std::min(activity - relaxation.lower[i], relaxation.upper[i] - activity) < kTight)
            basis.rows.push_back(i);
    }
    basis.rows.push_back(0);
    return basis;
}

double value_at(const Model& model, int k, std::span<const double> x) {
    double sum = 0;
    for (const auto [j, a] : model.by_row[k]) sum += static_cast<double>(a) * x[j];
    return sum + static_cast<double>(model.offset[k]);
}

class Slice {
public:
    Slice(Context& context, const Domain& fixed, std::span<const double> lifted)
        : context_(context) {
        auto relaxation = std::make_shared<const Relaxation>(reduce(fixed, true).model);
        const Basis hint = relaxation->model.is_mixed() ? basis_at(*relaxation, lifted) : Basis();
        node_.lp = context.backend.make_lp();
        node_.rebase(std::move(relaxation), hint);
    }

    /// For a node that has no integer column. Each LP adds its halfspace to the tangents.
    Slice(Context& context, const Node& node, std::vector<Tangent>& tangents)
        : context_(context), tangents_(&tangents) {
        node_.lp = context.backend.make_lp();
        node_.inherit(node);
    }

    /// Finds the vertices of a front of two objectives, from a place near it to both its ends.
    bool trace(Place start) {
        tolerance_ = place_of(context_.upper_bounds.shift().data()) * kLineTolerance;
        if (const std::optional<Probe> first = probe(start)) {
            const std::unique_ptr<Lp> at_first = context_.backend.make_lp();
            at_first->assign(*node_.lp);
            march(*first, 1);
            node_.lp->assign(*at_first);
            march(*first, -1);
        }
        std::ranges::sort(probes_, {}, [](const Probe& each) { return each.place.s(); });
        for (const Probe& each : probes_) keep(each);
        std::vector<std::vector<Int>> line;
        line.reserve(line_.size());
        for (const Probe& vertex : line_) line.push_back(std::move(solutions_[vertex.solution]));
        context_.work += std::ssize(line) * model().by_row.nonzeros();
        return context_.upper_bounds.offer_line(model(), line);
    }

    /// Finds a point in each zone that holds one, and in what is left of it then.
    bool cover() {
        const Zones& zones = context_.zones();
        const int p = zones.p();
        std::vector<ZoneId>& list = node_.zones = zones.live();
        drop_zones_beyond_bounds(node_, zones);
        std::vector<double> first;
        while (!list.empty() && !context_.limits.should_stop()) {
            const ZoneId zone = list.back();
            Target target;  // NOLINT(*-member-init): only p entries are used
            aim_at(node_, zones.corner(zone), target);
            const bool is_solved = solve(std::span(target).first(p), true);
            certificate_.derive(*node_.lp, *node_.relaxation, node_.domain);
            if (certificate_.proves_infeasibility()) break;
            drop_zones_below(certificate_.halfspace(), zones, list);
            if (list.empty() || list.back() != zone) continue;
            if (is_solved &&
                context_.offer(model(), efficient_solution(std::span(target).first(p)))) {
                if (first.empty()) first = values();
                look_for_trade_off(first, values());
            }
            if (zones.is_live(zone)) list.pop_back();
            zones.refresh(list);
        }
        return !first.empty();
    }

private:
    /// A solution on the boundary of the slice, and the weights of a tangent there.
    struct Probe {
        int solution;
        Place place;
        Place weights;
    };

    [[nodiscard]] const Model& model() const { return node_.model(); }

    /// Two efficient points are one unless each is clearly better in something.
    void look_for_trade_off(std::span<const double> a, std::span<const double> b) {
        std::array<bool, 2> wins{};
        for (int k = 0; k < length(a); ++k) {
            const auto stride = static_cast<double>(context_.root.rows[k].stride);
            wins[a[k] < b[k] ? 0 : 1] |= std::abs(a[k] - b[k]) > kClearGain * stride;
        }
        if (!wins[0] || !wins[1]) return;
        context_.upper_bounds.front().has_trade_off = true;
        if (context_.settings.stops_at_trade_off) context_.limits.stop(Outcome::kStopped);
    }

    bool solve(std::span<const double> target, bool may_stop) {
        ++context_.statistics.slice_lps;
        context_.work += lp_work(node_);
        return node_.lp->approach(target, may_stop) == LpStatus::kOptimal;
    }

    [[nodiscard]] std::vector<double> values() const {
        const auto x = node_.lp->values();
        std::vector<double> point(model().p);
        for (int k = 0; k < model().p; ++k) point[k] = value_at(model(), k, x);
        return point;
    }

    /// The LP's solution, or a better one if some objective has had no say in it. Where one that is
    /// aimed at had none, another holds t up, and each point would gain just a shift in it.
    std::vector<Int> efficient_solution(std::span<const double> target) {
        const int p = model().p;
        const auto scales = std::span(node_.relaxation->scale).first(p);
        std::vector<double> aimed(p);
        bool is_efficient = true;
        bool may_creep = false;
        for (int k = 0; k < p; ++k) {
            const bool had_say =
                model().by_row[k].empty() || certificate_.halfspace()[k] > kLeastSay * scales[k];
            aimed[k] = target[k] < kNoTarget ? scales[k] : 0;
            is_efficient &= had_say;
            may_creep |= !had_say && aimed[k] > 0;
        }
        std::vector<Int> solution = solution_of(model(), node_.lp->values());
        const auto improve = [&](std::span<const double> weights, std::span<const double> box) {
            ++context_.statistics.slice_lps;
            if (node_.lp->minimize(weights, box) != LpStatus::kOptimal) return false;
            solution = solution_of(model(), node_.lp->values());
            return true;
        };
        if (is_efficient) return solution;
        std::vector<double> box = values();
        for (int k = 0; k < p; ++k) {
            if (aimed[k] == 0) box[k] = kNoTarget;
        }
        if (!may_creep || improve(aimed, box)) improve(scales, values());
        return solution;
    }

    std::optional<Probe> probe(Place target) {
        if (context_.limits.should_stop() || !solve(std::array{target.x, target.y}, false))
            return {};
        node_.lp->multipliers(multipliers_);
        std::array<double, 2> weights{};
        for (int s = 0; s < length(multipliers_.rows); ++s) {
            const int k = multipliers_.rows[s];
            if (k < 2)
                weights[k] = std::max(-multipliers_.values[s], 0.0) * node_.relaxation->scale[k];
        }
        if (tangents_ != nullptr) {
            certificate_.derive(*node_.lp, *node_.relaxation, node_.domain);
            std::ranges::copy(certificate_.halfspace(), tangents_->emplace_back().begin());
        }
        const auto x = node_.lp->values();
        solutions_.push_back(solution_of(model(), x));
        return probes_.emplace_back(Probe{length(probes_),
                                          {value_at(model(), 0, x), value_at(model(), 1, x)},
                                          {weights[0], weights[1]}});
    }

    /// The weights of the scaled objectives, which add up to 1.
    [[nodiscard]] Place say(const Probe& probe) const {
        return {probe.weights.x / node_.relaxation->scale[0],
                probe.weights.y / node_.relaxation->scale[1]};
    }

    /// Whether the front would gain by a line through these places, in a part that is wanted.
    [[nodiscard]] bool may_gain(std::vector<Place> places) const {
        const Chain hope = Chain(std::move(places)).moved(tolerance_);
        const Place down = place_of(context_.upper_bounds.shift().data()) * -1;
        if (context_.settings.spread > 0 && !context_.zones().is_undercut_by(hope.moved(down)))
            return false;
        return context_.upper_bounds.front().with_envelope(
            [&](const Envelope& front) { return front.is_undercut_by(hope); });
    }

    /// Goes along the tangents, to the right or to the left. The steps adapt to hold a few vertices
    /// each, so that one LP is a few pivots from the next.
    void march(Probe last, int way) {
        const std::vector<double>& scale = node_.relaxation->scale;
        const double shift = (tolerance_.x * scale[0] + tolerance_.y * scale[1]) / kLineTolerance;
        double step = std::max(kFirstStep, shift);
        int barren = 0;
        for (int steps = 0; steps < kMostSteps; ++steps) {
            const auto [x, y] = say(last);
            if (!((way > 0 ? x : y) > kLeastSay)) return;
            const Place along = Place{y / scale[0], -x / scale[1]} * way;
            const std::optional<Probe> next = probe(last.place + along * step);
            if (!next) return;
            const int before = length(probes_);
            way > 0 ? refine(last, *next, kMostLevels) : refine(*next, last, kMostLevels);
            const int extra = length(probes_) - before;
            step *= extra > kManyProbes ? 0.5 : (extra > 1 ? 1 : 2);
            barren = may_gain({next->place}) ? 0 : barren + 1;
            if (barren == kMostBarrenSteps) return;
            last = *next;
        }
    }

    /// Where the tangents cross, within the box between the two.
    static Place apex(const Probe& left, const Probe& right) {
        const Place step = right.place - left.place;
        const Place along{left.weights.y, -left.weights.x};
        const double closing = dot(right.weights, along);
        if (!(closing < 0)) return left.place;
        const Place place = left.place + along * (dot(right.weights, step) / closing);
        return {std::clamp(place.x, left.place.x, right.place.x),
                std::clamp(place.y, right.place.y, left.place.y)};
    }

    static bool is_under(Place place, Place left, Place right) {
        return dot({left.y - right.y, right.x - left.x}, place - left) < 0;
    }

    /// Each LP aims at where the tangents of two neighbours cross, as in Benson's algorithm.
    void refine(Probe left, Probe right, int levels) {
        if (left.place.x >= right.place.x || left.place.y <= right.place.y) return;
        if (std::min(say(left).y, 1 - say(left).y) > kLeastSay ||
            std::min(say(right).y, 1 - say(right).y) > kLeastSay) {
            look_for_trade_off(std::array{left.place.x, left.place.y},
                               std::array{right.place.x, right.place.y});
        }
        const Place target = apex(left, right);
        if (levels == 0 || !is_under(target + tolerance_, left.place, right.place)) return;
        if (!may_gain({left.place, target, right.place})) return;
        const std::optional<Probe> middle = probe(target);
        if (!middle) return;
        if (!is_under(middle->place, left.place, right.place)) levels = 1;
        refine(left, *middle, levels - 1);
        refine(*middle, right, levels - 1);
    }

    /// Appends to the line, which keeps only corners that nothing on it dominates, noise aside.
    void keep(const Probe& next) {
        constexpr Place kNoise{Envelope::kNoise, Envelope::kNoise};
        if (!line_.empty() && next.place.y + kNoise.y >= line_.back().place.y &&
            next.place.x + kNoise.x >= line_.back().place.x) {
            return;
        }
        while (!line_.empty()) {
            const Place last = line_.back().place + kNoise;
            const bool is_corner =
                length(line_) < 2 || is_under(last, line_[line_.size() - 2].place, next.place);
            if (is_corner && last.x < next.place.x) break;
            line_.pop_back();
        }
        line_.push_back(next);
    }

    Context& context_;
    std::vector<Tangent>* tangents_ = nullptr;
    Node node_;
    Certificate certificate_;
    Multipliers multipliers_;
    Place tolerance_{};
    std::vector<std::vector<Int>> solutions_;
    std::vector<Probe> probes_;
    std::vector<Probe> line_;
};

/// There is none if propagation refutes the integers.
std::unique_ptr<Slice> slice_at(Context& context, const Node& node, std::span<const double> values,
                                std::vector<Tangent>& tangents) {
    const Model& root = context.root;
    if (node.model().kinds.is_all_continuous())
        return std::make_unique<Slice>(context, node, tangents);
    context.work += kSliceWork * root.by_row.nonzeros();
    std::vector<double> lifted;
    node.model().lift(values, lifted);
    Domain domain;
    domain.reset(root);
    for (int j = 0; j < root.n(); ++j) {
        if (!root.is_continuous(j)) domain.restrict(j, nearest(lifted[j]), nearest(lifted[j]));
    }
    domain.propagate(root.worst_point());
    return domain.is_empty() ? nullptr : std::make_unique<Slice>(context, domain, lifted);
}

}  // namespace

std::vector<Int> solution_of(const Model& model, std::span<const double> values) {
    std::vector<Int> x(model.n());
    for (int j = 0; j < model.n(); ++j) {
        const auto range = static_cast<double>(model.range[j]);
        const double snap = kSnap * static_cast<double>(model.grain(j));
        const double value = values[j] > snap ? (values[j] < range - snap ? values[j] : range) : 0;
        x[j] = nearest(value * static_cast<double>(model.kinds.unit(j)));
    }
    return x;
}

bool exhaust_slice(Context& context, const Node& node, std::span<const double> values,
                   std::vector<Tangent>& tangents) {
    const Phase phase = context.clock.enter(Phase::kSlices);
    const std::int64_t limit = std::exchange(context.backend.work_limit, INT64_MAX);
    ++context.statistics.slices;
    bool is_new = false;
    if (const auto slice = slice_at(context, node, values, tangents);
        slice && context.zones().has_lids()) {
        is_new =
            slice->trace({value_at(node.model(), 0, values), value_at(node.model(), 1, values)});
        context.new_points += static_cast<int>(is_new);
    } else if (slice) {
        is_new = slice->cover();
    }
    context.backend.work_limit = limit;
    context.clock.enter(phase);
    return is_new;
}

}  // namespace pymobb
