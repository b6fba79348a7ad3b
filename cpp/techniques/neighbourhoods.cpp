// Finds good points early, by searching small models in which good solutions are likely. This is
// relaxation induced neighbourhood search, or RINS (Danna, Rothberg and Le Pape, 2005).
//
// It sweeps over the task's zones, a few neighbours at a time and without the round's shift. The
// root's LP at one of them, and the solutions of the nearest points, agree on most variables. Those
// are fixed, and a tree of its own searches the rest for a few nodes. Nothing relies on what that
// tree closes.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "bound/lazy.hpp"
#include "heuristics/neighbourhood.hpp"
#include "techniques/side_tree.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// A tree that enumerates comes by its points for nothing, and leaves it only the least favour.
constexpr double kFavour = 0.4;
constexpr double kLeastFavour = 0.01;

/// Where no technique gets on, better points are all that a search can give.
constexpr double kHopeInDoubt = 12;

/// A group has about the square root of a sweep's zones, up to this many.
constexpr int kLargestGroup = 64;

/// A sweep is poor if a smaller share of its groups gave a point. The next one then digs deeper.
constexpr double kPoorSweep = 0.3;

/// At depth d a neighbourhood has d + 1 guides, drawn from twice as many of the nearest points. Its
/// spare variables and its nodes grow in step with the guides.
constexpr int kSpareVariablesPerDepth = 5;
constexpr int kNodesPerGuide = 10;
constexpr int kMostShiftHalvings = 12;

/// The work of listing a zone, and of reading a variable of a guide.
constexpr int kZoneWork = 20;
constexpr int kGuideWork = 8;

class Neighbourhoods final : public Technique {
public:
    explicit Neighbourhoods(Site& site) : Technique(site), side_(site), random_(site.thread + 1) {
        own_.is_relied_on = false;
    }

    /// It hopes to spare the tree points like those that have been outdone since it found them.
    [[nodiscard]] Bid bid() override {
        const std::int64_t found = context_.statistics.techniques[line_of("tree")].points;
        const std::int64_t outdone = std::max<Int>(found - context_.upper_bounds.front().size(), 0);
        return {.favour = kLeastFavour + kFavour * context_.need_to_branch() / (1 + barren_sweeps_),
                .hope = 1 + kHopeInDoubt * site_.doubt + static_cast<double>(outdone),
                .set_up = usual_set_up()};
    }

    void begin_task() override {
        sweep_.clear();
        group_.clear();
        ends_left_ = 0;
        if (own_.zones().has_lids()) tree_.clear();  // Its zones follow the log, which may be new.
    }

    Report run(std::int64_t budget) override {
        const std::int64_t start = own_.total_work();
        context_.upper_bounds.publish(true);
        follow_root();
        do {
            own_.work += kZoneWork;
            if (tree_.open_nodes().empty()) {
                open_neighbourhood(budget);
                continue;
            }
            tree_.step(budget);
            if (--nodes_left_ <= 0) tree_.clear();
            if (!tree_.open_nodes().empty()) continue;
            successes_ += static_cast<int>(own_.new_points > points_before_);
            side_.hand_over();
        } while (own_.total_work() - start < budget && !context_.limits.should_stop());
        side_.hand_over();
        return {own_.total_work() - start};
    }

    [[nodiscard]] std::size_t bytes() const override {
        return side_.bytes() + (root_ ? root_->bytes() : 0);
    }

private:
    /// Takes the basis and the cuts of the tree's root, unless it has had them.
    void follow_root() {
        if (!root_) root_ = tree_.open_nodes().make({});
        const Node* warm = site_.tree.open_nodes().warm();
        if (warm == nullptr) return;
        if (std::exchange(is_warm_, true) && warm->relaxation == root_->relaxation) return;
        root_->reopen(*warm);
        root_->lp->set_bounds(root_->domain);
    }

    void start_sweep() {
        if (successes_ < kPoorSweep * tried_) ++depth_;
        barren_sweeps_ = successes_ > 0 ? 0 : barren_sweeps_ + static_cast<int>(tried_ > 0);
        tried_ = successes_ = 0;
        ends_left_ = context_.root.p;
        sweep_ = hopeful_zones();
        context_.zones().sort_spatially(sweep_);
        group_size_ = std::clamp(static_cast<int>(std::sqrt(length(sweep_))), 1, kLargestGroup);
        own_.work += kZoneWork * std::ssize(sweep_);
    }

    /// A sweep begins with the zone beyond each objective's best point, so that the front soon
    /// spans its range.
    void take_end(int k) {
        std::vector<Int> beyond = context_.root.worst_point();
        beyond[k] = context_.root.objective_span(k).lower;
        group_ = context_.zones().live();
        own_.work += std::ssize(group_);
        context_.zones().keep_above(beyond, group_);
    }

    /// A zone that has been split since the sweep began waits for the next, so points spread
    /// evenly.
    void take_group() {
        if (sweep_.empty() && ends_left_ == 0) start_sweep();
        if (ends_left_ > 0) return take_end(--ends_left_);
        for (; !sweep_.empty() && length(group_) < group_size_; sweep_.pop_back()) {
            if (context_.zones().is_live(sweep_.back())) group_.push_back(sweep_.back());
        }
    }

    [[nodiscard]] std::vector<Int> unshifted(std::span<const ZoneId> zones) const {
        std::vector<Int> corners = context_.zones().corners(zones);
        const Point shift = context_.upper_bounds.shift();
        const Shift own = context_.is_mixed ? own_shift() : Shift(shift.size());
        for (std::size_t i = 0; i < corners.size(); ++i)
            corners[i] += shift[i % shift.size()] - own[i % shift.size()];
        return corners;
    }

    /// A continuous front has no end of better points, so there it keeps a part of the round's
    /// shift. That falls as it digs deeper.
    [[nodiscard]] Shift own_shift() const {
        Shift shift = context_.settings.last_shift(own_.root.p);
        const int halvings = std::min(2 * depth_ - 1, kMostShiftHalvings);
        for (int k = 0; k < length(shift) && context_.is_mixed; ++k)
            shift[k] = std::max(shift[k], context_.upper_bounds.shift()[k] >> halvings);
        return shift;
    }

    /// Solves the root's LP at a zone, and closes what it refutes. Says whether the zone is left.
    bool bound(ZoneId lead, std::int64_t budget) {
        const int p = context_.root.p;
        std::vector<Int> aim = unshifted({&lead, 1});
        for (int k = 0; k < p && length(aim) > p; ++k) aim[k] = std::midpoint(aim[k], aim[p + k]);
        if (approach_corner(context_.backend, *root_, std::span(aim).first(p), budget) ==
            LpStatus::kPaused)
            return false;
        is_warm_ = true;
        certificate_.derive(*root_->lp, *root_->relaxation, root_->domain);
        context_.upper_bounds.add_root_bound(certificate_.halfspace());
        own_.work += root_->model().by_row.nonzeros();
        std::erase_if(group_, [&](ZoneId zone) {
            const std::vector<Int> corner = unshifted({&zone, 1});
            const bool is_empty = slack(certificate_.halfspace().data(), corner.data(), p) < 0;
            if (is_empty) context_.upper_bounds.close(zone);
            return is_empty;
        });
        return context_.zones().is_live(lead);
    }

    std::vector<std::vector<Int>> draw_guides() {
        const Model& model = root_->model();
        const auto x = root_->lp->values();
        std::vector<double> point(model.offset.begin(), model.offset.end());
        for (int k = 0; k < model.p; ++k) {
            for (const auto [j, a] : model.by_row[k]) point[k] += static_cast<double>(a) * x[j];
        }
        const int count = depth_ + 1;
        auto guides = own_.upper_bounds.solutions_near(point, 2 * count);
        std::ranges::shuffle(guides, random_);
        guides.resize(std::min(length(guides), count));
        own_.work += std::int64_t{kGuideWork} * (count + 1) * own_.root.n();
        return guides;
    }

    void open_neighbourhood(std::int64_t budget) {
        context_.zones().refresh(group_);
        if (group_.empty()) take_group();
        if (group_.empty() || !bound(group_[group_.size() / 2], budget)) return;
        ++tried_;
        points_before_ = own_.new_points;
        nodes_left_ = (kNodesPerGuide + length(group_)) * (depth_ + 1);
        NodePtr node = tree_.open_nodes().copy(*root_);
        node->zones = own_.upper_bounds.start(unshifted(std::exchange(group_, {})), own_shift(),
                                              context_.upper_bounds.points_seen());
        node->queued_at = own_.total_work();
        narrow_to_neighbourhood(node->domain, root_->lp->values(), certificate_, draw_guides(),
                                kSpareVariablesPerDepth * depth_, random_);
        tree_.open_nodes().push(std::move(node), 0);
    }

    SideTree side_;
    Context& own_ = side_.context;
    Tree& tree_ = side_.tree;
    NodePtr root_;
    bool is_warm_ = false;
    Certificate certificate_;
    std::minstd_rand random_;

    std::vector<ZoneId> sweep_;  ///< The zones that this sweep has yet to come to, last first.
    std::vector<ZoneId> group_;  ///< Those in hand.
    int ends_left_ = 0;
    int group_size_ = 1;
    int tried_ = 0;          ///< Groups in this sweep,
    int successes_ = 0;      ///< and those that gave a point.
    int depth_ = 1;          ///< Grows with each poor sweep.
    int barren_sweeps_ = 0;  ///< The latest in a row that gave no point at all.
    int nodes_left_ = 0;
    std::int64_t points_before_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_neighbourhoods(Site& site) {
    if (site.context.settings.learning == Learning::kOnly || site.context.is_linear) return nullptr;
    return std::make_unique<Neighbourhoods>(site);
}

}  // namespace pymobb
