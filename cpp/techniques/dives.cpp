// Visits the ends of the front, and then its widest gap, and narrows each from both sides.
//
// The root's LP gives the weights of a tangent under the gap. Rounds of cuts raise that weighted
// sum until it stalls. A dive then finds a solution, and more dives search the neighbourhood of the
// best one (neighbourhood.hpp). The bounds go to the guarantee, and the cuts to the tree's root.
#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "bound/steps.hpp"
#include "heuristics/dive.hpp"
#include "heuristics/gaps.hpp"
#include "heuristics/neighbourhood.hpp"
#include "search/audit.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// It asks for up to this share of the others' work while its points beat the front by this share
/// of the ranges, or with more objectives by a box of the same volume. A tree that enumerates
/// leaves it a part of that, and where the learner closes the zones the LP is no guide.
constexpr double kLuckyShare = 0.9;
constexpr double kClearLead = 0.02;
constexpr double kPartBesideEnumeration = 0.25;
constexpr double kLuckRate = 0.3;
constexpr double kLuckAfterDetour = 0.95;

/// Without luck it asks for this, and more in doubt, while some gap promises as much.
constexpr double kLucklessShare = 0.03;
constexpr double kShareInDoubt = 0.15;
constexpr double kLeastDiveShare = 0.002;

/// A search that ends within milliseconds has no use for it.
constexpr double kDiveSetUp = 1e7;

/// A few seconds.
constexpr double kLongVisit = 3e9;

/// Each objective has this much weight besides, so that a solution is no weak optimum.
constexpr double kLeastWeight = 1e-3;

/// The first visit to a gap leaves out this share of its width, or it would end beside a point.
constexpr double kMargin = 0.1;

/// A round of cuts is poor if it adds less than this share to the gain. All rounds have paid if
/// they close this share of the gap.
constexpr double kPoorRound = 0.03;
constexpr int kMostPoorRootRounds = 3;
constexpr int kMostRootRounds = 30;
constexpr double kPayingGain = 0.1;

/// A visit ends after so many dives in vain, or once a solution is this near to the bound. It has
/// failed if it leaves this share of the width.
constexpr int kMostPoorDives = 2;
constexpr double kNearEnough = 1e-3;
constexpr double kMostLeft = 0.75;

/// For the first visit to a gap. Later ones get multiples.
constexpr int kDeadEndsOfDive = 10;
constexpr int kDeadEndsOfNeighbourhood = 50;
constexpr int kSpareVariables = 3;

class Dives final : public Technique {
public:
    explicit Dives(Site& site) : Technique(site), random_(site.thread + 1) {}

    [[nodiscard]] Bid bid() override {
        const auto& tallies = context_.statistics.techniques;
        const double trees = tallies[line_of("tree")].zones + 1;
        const double part = std::lerp(kPartBesideEnumeration, 1.0, context_.need_to_branch()) *
                            trees / (trees + tallies[line_of("learning")].zones);
        const double hope = std::min(promise_ / kClearLead, 1.0);
        const double share =
            part * (kLuckyShare * luck_ + (kLucklessShare + kShareInDoubt * site_.doubt) * hope);
        return {.favour = std::clamp(share, kLeastDiveShare, kLuckyShare),
                .set_up = kDiveSetUp + 3 * usual_set_up(),
                .is_forecast = true};
    }

    Report run(std::int64_t budget) override {
        const std::int64_t start = context_.total_work();
        if (!root_) root_ = site_.tree.open_nodes().make({});
        do {
            if (stage_ == Stage::kChoice) {
                if (!choose()) break;
            } else if (stage_ == Stage::kTangent) {
                find_tangent(budget);
            } else if (stage_ == Stage::kCuts) {
                cut(budget);
            } else {
                dive_.is_over() ? next_dive() : dive_.step(budget);
            }
        } while (context_.total_work() - start < budget && !context_.limits.should_stop());

        // Both fade, or a visit that never ends would keep its share.
        const std::int64_t work = context_.total_work() - start;
        const double kept = kLongVisit / (kLongVisit + static_cast<double>(work));
        luck_ *= kept;
        promise_ *= kept;
        return {work};
    }

    [[nodiscard]] std::size_t bytes() const override {
        return root_ ? dive_.bytes() + root_->bytes() : 0;
    }

private:
    enum class Stage : std::uint8_t { kChoice, kTangent, kCuts, kDives };

    /// Its values are weighted sums, as Dive::value() gives them.
    struct Visit {
        bool is_end = false;
        int rounds = 0;
        int poor_rounds = 0;
        int dives = 0;
        int poor_dives = 0;
        double uncut = 0;
        double bound = 0;
        double best = 0;
    };

    bool choose() {
        context_.upper_bounds.publish(true);
        const std::optional<Gap> gap = gaps_.widest(hopeful_zones());
        if (ends_ < context_.root.p && site_.thread == 0 && site_.has_all_zones) {
            visit_end(ends_++);
            return true;
        }
        promise_ = gap ? gap->promise() : 0;
        if (!gap) return false;
        gap_ = *gap;
        stage_ = Stage::kTangent;
        return true;
    }

    void visit_end(int k) {
        const Front& front = context_.upper_bounds.front();
        gap_ = {context_.root.worst_point(), context_.root.worst_point()};
        if (front.size() > 0) gap_.place[k] = front.extent()[k].lower;
        std::vector<double> weights(context_.root.p);
        for (int i = 0; i < length(weights); ++i)
            weights[i] = root_->relaxation->scale[i] * (i == k ? 1 : kLeastWeight);
        dive_.aim(std::move(weights), gap_.corner);
        visit_ = {.is_end = true};
        stage_ = Stage::kCuts;
    }

    void note_bound() {
        context_.work += lp_work(*root_);
        certificate_.derive(*root_->lp, *root_->relaxation, root_->domain);
        context_.upper_bounds.add_root_bound(certificate_.halfspace());
        gaps_.add_bound(certificate_.halfspace());
    }

    /// The gap may turn out so much narrower that another is the widest.
    void find_tangent(std::int64_t budget) {
        const int p = context_.root.p;
        const std::vector<double>& units = gaps_.units();
        Target target;  // NOLINT(*-member-init): only p entries are used
        aim_at(*root_, gap_.place.data(), target);
        for (int k = 0; k < p; ++k) target[k] -= std::min(gap_.width, 0.5) * units[k];
        root_->lp->set_bounds(root_->domain);
        const LpStatus status = context_.backend.pausing_after(
            budget, [&] { return root_->lp->approach(std::span(target).first(p), false); });
        if (status == LpStatus::kPaused) return;
        note_bound();
        const double rate = gaps_.rate_of(certificate_.halfspace());
        if (status != LpStatus::kOptimal || !(rate > 0)) return fail();
        const double hoped = std::exchange(gap_.width, gaps_.width_at(gap_.place));
        stage_ = gap_.width < hoped / 2 ? Stage::kChoice : Stage::kCuts;
        if (stage_ == Stage::kChoice) return void(luck_ *= kLuckAfterDetour);

        std::vector<double> weights(p);
        std::vector<Int> box = gap_.corner;
        const double margin =
            kMargin * std::min(gap_.width, 1.0) / (1 + gap_.failures * gap_.failures);
        for (int k = 0; k < p; ++k) {
            weights[k] = certificate_.halfspace()[k] / rate + kLeastWeight / units[k];
            if (box[k] < context_.root.objective_span(k).upper)
                box[k] -= static_cast<Int>(margin * units[k]);
        }
        dive_.aim(std::move(weights), std::move(box));
        visit_ = {};
    }

    void fail() {
        gaps_.add_failure(gap_.place);
        stage_ = Stage::kChoice;
    }

    bool add_cuts() {
        if constexpr (kChecked) root_->zones = context_.zones().live();
        Audit audit(context_, *root_);
        const bool has_cuts = cutter_.add_cuts(*root_, x_, visit_.rounds > 2);
        audit.keep(*root_, root_->zones);
        audit.finish("a cut");
        return has_cuts;
    }

    void cut(std::int64_t budget) {
        const LpStatus status = dive_.solve(*root_, budget);
        if (status == LpStatus::kPaused) return;
        if (status != LpStatus::kOptimal) {
            note_bound();
            luck_ *= 1 - kLuckRate;
            return fail();
        }
        const double value = dive_.value(*root_);
        if (visit_.rounds++ == 0) visit_.uncut = visit_.bound = value;
        const double gain = value - std::exchange(visit_.bound, value);
        const bool is_poor = gain <= kPoorRound * (value - visit_.uncut) + kCostless;
        visit_.poor_rounds = is_poor ? visit_.poor_rounds + 1 : 0;
        const auto values = root_->lp->values().first(root_->model().n());
        x_.assign(values.begin(), values.end());
        const bool is_rising =
            visit_.rounds <= kMostRootRounds && visit_.poor_rounds < kMostPoorRootRounds;
        if (uncut_visits_ == 0 && is_rising && add_cuts()) return;
        note_bound();
        stage_ = Stage::kDives;
    }

    /// The first dive is free. A later one is guided by the best solution so far, and by the
    /// front's nearest once that alone has failed.
    void next_dive() {
        const bool is_first = visit_.dives++ == 0;
        const double before = std::exchange(visit_.best, dive_.best_value());
        visit_.poor_dives += static_cast<int>(!is_first && !(visit_.best < before));
        const double enough = kNearEnough * (visit_.is_end ? kLeastWeight : 1);
        if (visit_.poor_dives == kMostPoorDives || visit_.best - visit_.bound < enough)
            return end_visit();

        std::vector<std::vector<Int>> guides;
        if (visit_.poor_dives > 0)
            guides = context_.upper_bounds.solutions_near(
                std::vector<double>(gap_.place.begin(), gap_.place.end()), 2);
        if (!dive_.best().empty()) guides.push_back(dive_.best());
        const int effort = 1 + gap_.failures;
        Domain domain = root_->domain;
        if (guides.empty()) {
            const bool is_up = (effort + visit_.dives) % 2 == 0;
            return dive_.start(*root_, domain,
                               is_up ? Dive::Rounding::kUp : Dive::Rounding::kNearest,
                               effort * kDeadEndsOfDive);
        }
        narrow_to_neighbourhood(domain, x_, certificate_, guides,
                                kSpareVariables * effort * (1 + visit_.poor_dives), random_);
        dive_.start(*root_, domain, Dive::Rounding::kUp, effort * kDeadEndsOfNeighbourhood);
    }

    /// Cuts that do not pay are left out of more and more visits.
    void judge_cuts() {
        if (uncut_visits_ > 0) return void(--uncut_visits_);
        const double left = dive_.best().empty() ? 0 : visit_.best - visit_.uncut;
        const double gap =
            visit_.is_end ? left : std::min(std::min(visit_.best, 0.0) - visit_.uncut, gap_.width);
        const bool has_paid =
            visit_.bound - visit_.uncut > kPayingGain * std::max(gap, 0.0) + kCostless;
        vain_cuts_ = has_paid ? 0 : vain_cuts_ + 1;
        uncut_visits_ = vain_cuts_ * vain_cuts_ / 2;
        if (has_paid) site_.tree.open_nodes().keep_warm(*root_);
    }

    /// By what share of the ranges the visit's best solution beats the front.
    [[nodiscard]] double lead() const {
        if (dive_.best().empty()) return 0;
        const std::vector<Int> point = context_.root.point_of(dive_.best());
        double least = 1;
        for (int k = 0; k < length(point); ++k)
            least =
                std::min(least, static_cast<double>(gap_.place[k] - point[k]) / gaps_.units()[k]);
        const bool has_line = context_.zones().has_lids() && !visit_.is_end;
        return std::max({least, has_line ? gap_.width - (visit_.best - visit_.uncut) : 0, 0.0});
    }

    void end_visit() {
        judge_cuts();
        const double luck = std::pow(lead(), context_.root.p / 2.0) / kClearLead;
        luck_ = std::lerp(luck_, std::min(luck, 1.0), kLuckRate);
        stage_ = Stage::kChoice;
        if (!visit_.is_end && visit_.best - visit_.bound > kMostLeft * gap_.width) fail();
    }

    std::minstd_rand random_;
    Gaps gaps_{context_};
    Cutter cutter_{context_};
    Dive dive_{context_, random_};
    NodePtr root_;
    Certificate certificate_;
    std::vector<double> x_;  ///< The root's solution for the visit in hand.

    Stage stage_ = Stage::kChoice;
    Gap gap_;
    Visit visit_;
    int ends_ = 0;
    int vain_cuts_ = 0;     ///< The latest visits in a row whose cuts did not pay,
    int uncut_visits_ = 0;  ///< and those that are yet to do without.
    double luck_ = kLuckRate;
    double promise_ = 1;
};

}  // namespace

std::unique_ptr<Technique> make_dives(Site& site) {
    if (site.context.settings.learning == Learning::kOnly || site.context.is_linear) return nullptr;
    return std::make_unique<Dives>(site);
}

}  // namespace pymobb
