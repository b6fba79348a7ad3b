#include "heuristics/scout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "bound/lazy.hpp"
#include "heuristics/neighbourhood.hpp"

namespace pymobb {
namespace {

/// The memory for the nodes of its tree.
constexpr std::size_t kNodeRoom = 20'000'000;

/// A group has about the square root of a sweep's zones, up to this many.
constexpr int kLargestGroup = 64;

/// A sweep is poor if a smaller share of its groups gave a point. The next one then digs deeper.
constexpr double kPoorSweep = 0.3;

/// At depth d a neighbourhood has d + 1 guides, drawn from twice as many of the nearest points. Its
/// spare variables and its nodes grow in step with the guides.
constexpr int kSpareVariablesPerDepth = 5;
constexpr int kNodesPerGuide = 10;

/// The work of looking up a point, of listing a zone, and of reading a variable of a guide.
constexpr int kPointWork = 100;
constexpr int kZoneWork = 20;
constexpr int kGuideWork = 8;

/// Threads start their sweeps this share of the zones apart.
constexpr double kGoldenShare = 0.618;

}  // namespace

Scout::Scout(Context& host, std::shared_ptr<const Relaxation> root, int thread)
    : context_(settings_, no_checks_, host),
      tree_(context_, std::move(root), kNodeRoom),
      root_(tree_.open_nodes().make({})),
      thread_(thread),
      random_(thread + 1) {
    settings_.branching_priority = host.settings.branching_priority;
    const int p = context_.root.p;
    context_.upper_bounds.start(std::vector<Int>(p, kUnbounded), host.settings.last_shift(p), 0);
    context_.upper_bounds.hurry_when(context_.backend.should_stop);
}

std::size_t Scout::bytes() const {
    return context_.zones().bytes() + tree_.open_nodes().bytes() + root_->bytes();
}

void Scout::learn_from(const Node& root) {
    if (std::exchange(is_warm_, true) && root.relaxation == root_->relaxation) return;
    root_->reopen(root);
    root_->lp->set_bounds(root_->domain);
}

/// Takes in the front's new points, as far as the work allows. A point that it misses only leaves
/// its zones too large.
void Scout::catch_up(std::int64_t work) {
    const Front& front = context_.upper_bounds.front();
    if (news_.empty()) {
        news_values_ = front.points_since(points_read_);
        news_ = shuffled_points(news_values_, context_.root.p);
        context_.work += kZoneWork * std::ssize(news_) + front.size();
    }
    for (const std::int64_t end = context_.work + work; !news_.empty() && context_.work < end;
         news_.pop_back()) {
        context_.work +=
            context_.upper_bounds.insert(news_.back()) ? context_.split_work() : kPointWork;
    }
}

void Scout::start_sweep() {
    if (successes_ < kPoorSweep * tried_) ++depth_;
    tried_ = successes_ = 0;
    ends_left_ = context_.root.p;
    const Zones& zones = context_.zones();
    sweep_.assign(1, zones.root());
    zones.refresh(sweep_);
    zones.sort_spatially(sweep_);
    const auto first = static_cast<int>(std::fmod(thread_ * kGoldenShare, 1) * length(sweep_));
    std::ranges::rotate(sweep_, sweep_.begin() + first);
    group_size_ = std::clamp(static_cast<int>(std::sqrt(length(sweep_))), 1, kLargestGroup);
    context_.work += kZoneWork * std::ssize(sweep_);
}

/// A sweep begins with the zone beyond each objective's best point, so that the front soon spans
/// its range.
bool Scout::next_end() {
    const Zones& zones = context_.zones();
    const int k = --ends_left_;
    std::vector<ZoneId> live{zones.root()};
    zones.refresh(live);
    context_.work += std::ssize(live);
    const auto beyond = [&](ZoneId zone) {
        const Point corner = zones.point(zone);
        for (int l = 0; l < zones.p(); ++l) {
            if (l != k && corner[l] < context_.root.objective_span(l).upper) return false;
        }
        return true;
    };
    if (const auto end = std::ranges::find_if(live, beyond); end != live.end())
        group_.assign(1, *end);
    return !group_.empty();
}

/// A zone that has been split since the sweep began waits for the next, so points spread evenly.
bool Scout::next_group() {
    if (sweep_.empty() && ends_left_ == 0) start_sweep();
    if (ends_left_ > 0) return next_end();
    for (; !sweep_.empty() && length(group_) < group_size_; sweep_.pop_back()) {
        if (context_.zones().is_live(sweep_.back())) group_.push_back(sweep_.back());
    }
    return !group_.empty();
}

/// Solves the root's LP at a zone, and drops what its cut refutes. Says whether the zone is left.
bool Scout::bound(ZoneId lead, std::int64_t work) {
    const Zones& zones = context_.zones();
    const LpStatus status = approach_corner(context_.backend, *root_, zones.point(lead), work);
    if (status == LpStatus::kPaused) return false;
    is_warm_ = true;
    certificate_.derive(*root_->lp, *root_->relaxation, root_->domain);
    context_.upper_bounds.add_to_floor(certificate_.cut());
    context_.work += root_->model().by_row.nonzeros();
    std::erase_if(group_, [&](ZoneId zone) {
        const bool is_empty = slack(certificate_.cut().data(), zones.corner(zone), zones.p()) < 0;
        if (is_empty) context_.upper_bounds.close(zone);
        return is_empty;
    });
    return zones.is_live(lead);
}

std::vector<std::vector<Int>> Scout::draw_guides() {
    const Model& model = root_->model();
    const auto x = root_->lp->values();
    std::vector<double> point(model.offset.begin(), model.offset.end());
    for (int k = 0; k < model.p; ++k) {
        for (const auto [j, a] : model.by_row[k]) point[k] += static_cast<double>(a) * x[j];
    }
    const int count = depth_ + 1;
    std::vector<std::vector<Int>> guides = context_.upper_bounds.solutions_near(point, 2 * count);
    std::ranges::shuffle(guides, random_);
    guides.resize(std::min(length(guides), count));
    context_.work += std::int64_t{kGuideWork} * (count + 1) * context_.root.n();
    return guides;
}

void Scout::open_neighbourhood(std::int64_t work) {
    context_.zones().refresh(group_);
    if ((group_.empty() && !next_group()) || !bound(group_[group_.size() / 2], work)) return;
    ++tried_;
    points_before_ = context_.new_points;
    nodes_left_ = (kNodesPerGuide + length(group_)) * (depth_ + 1);
    NodePtr node = tree_.open_nodes().copy(*root_);
    node->zones = std::exchange(group_, {});
    node->queued_at = context_.total_work();
    narrow_to_neighbourhood(node->domain, root_->lp->values(), certificate_, draw_guides(),
                            kSpareVariablesPerDepth * depth_, random_);
    tree_.open_nodes().push(std::move(node), 0);
}

Scout::Report Scout::search(std::int64_t work) {
    const std::int64_t start = context_.total_work();
    const std::int64_t points = context_.new_points;
    catch_up(work / 2);
    do {
        context_.work += kZoneWork;
        if (tree_.open_nodes().empty()) {
            open_neighbourhood(work);
            continue;
        }
        tree_.step(work);
        if (--nodes_left_ <= 0) tree_.clear();
        if (!tree_.open_nodes().empty()) continue;
        successes_ += static_cast<int>(context_.new_points > points_before_);
        context_.upper_bounds.publish(true);
    } while (context_.total_work() - start < work && context_.zones().live_count() > 0 &&
             !context_.limits.should_stop());
    context_.upper_bounds.publish(true);
    return {std::max(context_.total_work() - start, work),
            std::exchange(context_.statistics.nodes, 0),
            static_cast<int>(context_.new_points - points)};
}

}  // namespace pymobb
