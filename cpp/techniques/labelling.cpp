// Dynamic programming on the whole model. It ends the search if it gets through, and closes nothing
// otherwise, so it asks for its share by a forecast.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "diagram/diagram.hpp"
#include "diagram/meeting.hpp"
#include "diagram/paths.hpp"
#include "diagram/tour.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// The most work that it asks for, for each unit of the others'. They spread a partial front, and
/// give it a guarantee.
constexpr double kMostShare = 12;

/// Where a few points will do, the others may well end first.
constexpr double kShareBesideSpread = 0.5;

/// The work of labelling for each arc and each point, by the number of objectives. Past so many
/// points it grows with their cube root, as look-ups get dearer.
constexpr std::array kWorkPerArcAndPoint{3.0, 2.5, 1.0, 0.6, 0.8, 1.0, 0.5};
constexpr double kCheapPoints = 2000;

/// The share for building a diagram, by the number of objectives, with which the tree gets dearer.
constexpr std::array kBuildingShare{0.004, 0.004, 0.004, 0.15};

/// Reduction may leave as little as one arc in this many.
constexpr double kMostReduction = 3;

/// These keep a stop prompt, and the memory within reason.
constexpr double kLongestLayer = 3e7;
constexpr int kMostFinds = 500;
constexpr double kLabellingRoom = 6e8;

template <class Values>
double by_objectives(const Values& values, int p) {
    return values[std::min(p, length(values)) - 1];
}

class Labeller : public Technique {
public:
    using Technique::Technique;

protected:
    [[nodiscard]] Bid asking(double share, double next_work = 0) const {
        return {.favour = context_.settings.spread > 0
                              ? std::min(share / kMostShare, kShareBesideSpread)
                              : share,
                .set_up = next_work,
                .is_forecast = true};
    }

    /// Gives the front a feasible solution of the user's model or of the presolved one.
    void hand_over(const Model& model, std::span<const Int> x) {
        &model == &context_.root ? context_.upper_bounds.pass_on(x)
                                 : context_.upper_bounds.pass_on_restored(x);
    }

    Report end_turn(std::int64_t work, bool is_done) {
        context_.upper_bounds.publish(true);
        if (!is_done) return {work, 0, exceeds(kLabellingRoom)};
        if constexpr (kChecked) {
            for (const std::vector<Int>& solution : context_.checks.solutions) {
                const std::vector<Int> point = context_.root.point_of(solution);
                if (!context_.upper_bounds.front().covers(point)) report_loss("labelling", point);
            }
        }
        ++context_.statistics.diagrams;
        context_.upper_bounds.front().prove(Shift(context_.root.p));
        context_.limits.stop(Outcome::kFinished);
        return {work};
    }
};

/// Labels a network, which is far quicker than any tree. It gives up at the first path that the
/// model's other rows forbid.
class PathLabeller final : public Labeller {
public:
    PathLabeller(Site& site, const Model& model, Network network)
        : Labeller(site), model_(model), paths_(std::move(network), model.p, model.n()) {}

    [[nodiscard]] Bid bid() override { return asking(kMostShare); }
    [[nodiscard]] std::size_t bytes() const override { return paths_.bytes(); }

    Report run(std::int64_t budget) override {
        const std::int64_t start = paths_.work();
        std::vector<Int> x;
        std::vector<Int> activity;
        while (!paths_.is_done() && paths_.work() - start < budget) {
            if (!paths_.step(x)) continue;
            if (!model_.evaluate(x, activity)) return {paths_.work() - start, 0, true};
            hand_over(model_, x);
        }
        return end_turn(paths_.work() - start, paths_.is_done());
    }

private:
    const Model& model_;
    Paths paths_;
};

/// Labels the diagram of a tour, or else one by variables, which it must build first. That takes
/// about the same time for each arc and each point, on every family that was measured. So what a
/// point has cost the others tells how many arcs are worth building, and labelling.
class DiagramLabeller final : public Labeller {
public:
    explicit DiagramLabeller(Site& site, std::optional<Tour> tour = {})
        : Labeller(site), tour_(std::move(tour)) {}

    [[nodiscard]] Bid bid() override {
        if (meeting_ || tour_) {
            const double arcs =
                meeting_ ? static_cast<double>(meeting_->arc_count()) : tour_->arc_count();
            const double advantage = affordable_arcs() / (arcs + 1);
            return asking(advantage < 1 ? 0 : std::min(advantage * advantage, kMostShare));
        }
        const double share = by_objectives(kBuildingShare, context_.root.p);
        if (!builder_) return asking(share, set_up_work_);
        if (builder_->is_done()) return asking(share);
        const auto arcs = static_cast<double>(builder_->arc_count());
        return asking(arcs > kMostReduction * affordable_arcs() ? 0 : share, builder_->next_work());
    }

    Report run(std::int64_t budget) override {
        const Report report = meeting_ ? label(*meeting_, budget) : build();
        work_ += static_cast<double>(report.work);
        return report;
    }

    [[nodiscard]] std::size_t bytes() const override {
        return (builder_ ? builder_->bytes() : 0) + (meeting_ ? meeting_->bytes() : 0);
    }

private:
    [[nodiscard]] double affordable_arcs() const {
        const double points = std::max(context_.upper_bounds.front().size() - own_points_, 1);
        const double others = context_.settings.threads * site_.work - work_ +
                              (kChecked ? context_.checks.diagram_credit : 0);
        return others / points / by_objectives(kWorkPerArcAndPoint, context_.root.p) /
               std::cbrt(std::max(points / kCheapPoints, 1.0));
    }

    Report build() {
        const Front& front = context_.upper_bounds.front();
        double work = 0;
        if (tour_) {
            meeting_.emplace(tour_->model(), tour_->layers(), front);
        } else if (!builder_) {
            builder_.emplace(context_.root);
            work = set_up_work_;
        } else if (builder_->is_done()) {
            meeting_.emplace(context_.root, std::move(*builder_).reduced(), front);
            builder_.reset();
        } else {
            work = builder_->next_work();
            builder_->add_layer();
        }
        const bool is_hopeless =
            builder_ && !builder_->is_done() && builder_->next_work() > kLongestLayer;
        return {static_cast<std::int64_t>(work), 0, is_hopeless || exceeds(kLabellingRoom)};
    }

    Report label(Meeting& meeting, std::int64_t budget) {
        std::int64_t work = 0;
        while (work < budget && !meeting.is_done() && meeting.find_count() < kMostFinds) {
            if (meeting.is_overgrown()) return {work, 0, true};
            work += meeting.step();
        }
        const Front& front = context_.upper_bounds.front();
        const int size = front.size();
        for (std::vector<Int> x; meeting.take_find(x);) {
            if (tour_ && !tour_->complete(x)) return {work, 0, true};
            hand_over(tour_ ? tour_->model() : context_.root, x);
        }
        const Report report = end_turn(work, meeting.is_done());
        own_points_ += front.size() - size;
        return report;
    }

    std::optional<Tour> tour_;
    double set_up_work_ = DiagramBuilder::set_up_work(context_.root);
    double work_ = 0;
    int own_points_ = 0;  ///< By which it has grown the front.
    std::optional<DiagramBuilder> builder_;
    std::optional<Meeting> meeting_;
};

std::unique_ptr<Technique> recognise(Site& site, const Model& model) {
    if (auto network = Network::of(model))
        return std::make_unique<PathLabeller>(site, model, std::move(*network));
    if (auto tour = Tour::of(model); tour && Labelling::suits(model))
        return std::make_unique<DiagramLabeller>(site, std::move(tour));
    return nullptr;
}

}  // namespace

/// Presolve can hide a structure, and can bring one out, so both models are looked at.
std::unique_ptr<Technique> make_labelling(Site& site) {
    const Context& context = site.context;
    if (site.thread > 0 || !site.has_all_zones || !context.settings.is_exact() ||
        context.settings.learning == Learning::kOnly || context.limits.is_stopped()) {
        return nullptr;
    }
    const Model& given = context.upper_bounds.front().model();
    auto labeller = recognise(site, given);
    if (!labeller && &context.root != &given) labeller = recognise(site, context.root);
    if (!labeller && Labelling::suits(context.root) &&
        DiagramBuilder::set_up_work(context.root) <= kLongestLayer) {
        labeller = std::make_unique<DiagramLabeller>(site);
    }
    return labeller;
}

}  // namespace pymobb
