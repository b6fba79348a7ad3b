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
constexpr double kLineTolerance = 1.0 / 8;

/// Each level at least halves a stretch, so rounding alone can lead deeper than this.
constexpr int kMostLevels = 40;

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

class Slice {
public:
    Slice(Context& context, const Domain& fixed, std::span<const double> lifted)
        : context_(context) {
        auto relaxation = std::make_shared<const Relaxation>(reduce(fixed, true).model);
        const Basis hint = relaxation->model.is_mixed() ? basis_at(*relaxation, lifted) : Basis();
        node_.lp = context.backend.make_lp();
        node_.rebase(std::move(relaxation), hint);
    }

    /// Finds the vertices of a front of two objectives, from both ends inwards. Each LP aims at
    /// where the tangents of two neighbours cross, as in Benson's algorithm.
    bool trace() {
        const auto least = [this](int k) {
            return static_cast<double>(model().objective_span(k).lower);
        };
        tolerance_ = place_of(context_.upper_bounds.shift().data()) * kLineTolerance;
        const std::optional<Probe> left = probe({least(0), kNoTarget});
        const std::optional<Probe> right = probe({kNoTarget, least(1)});
        if (left) keep(*left);
        if (left && right) refine(*left, *right, kMostLevels);
        if (right) keep(*right);
        std::vector<std::vector<Int>> solutions;
        for (Probe& vertex : line_) solutions.push_back(std::move(vertex.solution));
        context_.work += std::ssize(solutions) * model().by_row.nonzeros();
        const bool is_new = context_.upper_bounds.offer_line(model(), solutions);
        if (left && right)
            look_for_trade_off(std::array{left->place.x, left->place.y},
                               std::array{right->place.x, right->place.y});
        return is_new;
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
            if (is_solved && context_.offer(model(), efficient_solution())) {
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
        std::vector<Int> solution;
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

    [[nodiscard]] double value(int k) const {
        const auto x = node_.lp->values();
        double sum = 0;
        for (const auto [j, a] : model().by_row[k]) sum += static_cast<double>(a) * x[j];
        return sum + static_cast<double>(model().offset[k]);
    }

    [[nodiscard]] std::vector<double> values() const {
        std::vector<double> point(model().p);
        for (int k = 0; k < model().p; ++k) point[k] = value(k);
        return point;
    }

    /// The LP's solution, or a better one if some objective has had no say in it.
    std::vector<Int> efficient_solution() {
        const int p = model().p;
        std::vector<Int> solution = solution_of(model(), node_.lp->values());
        const auto weights = std::span(node_.relaxation->scale).first(p);
        const auto had_say = [&](int k) {
            return model().by_row[k].empty() ||
                   certificate_.halfspace()[k] > kLeastSay * weights[k];
        };
        if (std::ranges::all_of(std::views::iota(0, p), had_say)) return solution;
        ++context_.statistics.slice_lps;
        if (node_.lp->minimize(weights, values()) != LpStatus::kOptimal) return solution;
        return solution_of(model(), node_.lp->values());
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
        return Probe{solution_of(model(), node_.lp->values()),
                     {value(0), value(1)},
                     {weights[0], weights[1]}};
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

    void refine(const Probe& left, const Probe& right, int levels) {
        if (levels == 0 || left.place.x >= right.place.x || left.place.y <= right.place.y) return;
        const Place target = apex(left, right);
        if (!is_under(target + tolerance_, left.place, right.place)) return;
        const Chain hope = Chain({left.place, target, right.place}).moved(tolerance_);
        const auto may_gain = [&](const Envelope& front) { return front.is_undercut_by(hope); };
        if (!context_.upper_bounds.front().with_envelope(may_gain)) return;
        const std::optional<Probe> middle = probe(target);
        if (!middle || !is_under(middle->place, left.place, right.place)) return;
        refine(left, *middle, levels - 1);
        keep(*middle);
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
    Node node_;
    Certificate certificate_;
    Multipliers multipliers_;
    Place tolerance_{};
    std::vector<Probe> line_;
};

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

bool exhaust_slice(Context& context, const Model& model, std::span<const double> values) {
    const Model& root = context.root;
    const Phase phase = context.clock.enter(Phase::kSlices);
    ++context.statistics.slices;
    context.work += kSliceWork * root.by_row.nonzeros();
    std::vector<double> lifted;
    model.lift(values, lifted);
    Domain domain;
    domain.reset(root);
    for (int j = 0; j < root.n(); ++j) {
        if (!root.is_continuous(j)) domain.restrict(j, nearest(lifted[j]), nearest(lifted[j]));
    }
    domain.propagate(root.worst_point());

    bool is_new = false;
    if (!domain.is_empty()) {
        const std::int64_t limit = std::exchange(context.backend.work_limit, INT64_MAX);
        Slice slice(context, domain, lifted);
        is_new = context.zones().has_lids() ? slice.trace() : slice.cover();
        context.new_points += static_cast<int>(is_new && context.zones().has_lids());
        context.backend.work_limit = limit;
    }
    context.clock.enter(phase);
    return is_new;
}

}  // namespace pymobb
