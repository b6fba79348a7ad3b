#include "run/worker.hpp"

#include <algorithm>
#include <utility>

#include "run/gap.hpp"

namespace pymobb {
namespace {

/// About a millisecond, and about a tenth of one: what it costs to start on a task.
constexpr std::int64_t kTicksPerReport = 2'000'000;
constexpr std::int64_t kTicksPerGift = 200'000;

/// For the tree, fewer zones are not worth the start of a task on another thread.
constexpr int kLeastZonesToShare = 32;

/// The gap is measured each time that the work has grown by this much and by this factor.
constexpr double kGapWork = 2e7;
constexpr double kGapGrowth = 1.1;

/// Site::doubt is a half after so much work, if the guarantee is still this share of the ranges.
constexpr double kDoubtfulWork = 2e9;
constexpr double kDoubtfulGap = 0.05;

}  // namespace

Worker::Worker(const Team& team, int index, std::unique_ptr<LpBackend> backend,
               std::function<void(const Statistics&)> report)
    : team_(team),
      backend_(std::move(backend)),
      report_(std::move(report)),
      context_(team.settings, team.checks, team.limits, *backend_, team.presolved, team.front,
               team.log),
      tree_(context_, team.root, team.node_room),
      site_{context_, tree_, team.root, team.closed, index, team.has_all_zones},
      scheduler_(site_) {
    backend_->moves_in_pivots = team.settings.is_lazy();
    context_.upper_bounds.hurry_when(backend_->should_stop);
}

void Worker::work(bool within_round) {
    while (true) {
        // The tasks can be left to the other threads.
        while (team_.settings.threads > 1 && team_.pool.has_round() &&
               !team_.limits.should_stop() && scheduler_.take_turn_alone()) {
            watch_gap();
            report();
        }
        context_.clock.enter(Phase::kIdle);
        if (team_.limits.is_stopped()) team_.pool.close();
        const auto ticket = team_.pool.take(within_round);
        if (!ticket) break;
        const bool is_finished = run(*ticket);
        context_.clock.enter(Phase::kLocks);
        context_.upper_bounds.publish(true);
        is_finished ? team_.pool.finish(*ticket) : team_.pool.close();
    }
    context_.clock.enter(Phase::kIdle);
    report();
}

bool Worker::run(const TaskPool::Ticket& ticket) {
    context_.clock.enter(Phase::kUpperBound);
    last_gift_ = context_.clock.since();
    tree_.start(ticket.task, ticket.shift);
    site_.has_whole_zones = ticket.task.restriction.is_none();
    scheduler_.begin_task();
    while (!tree_.open_nodes().empty()) {
        trade(ticket);
        watch_gap();
        if (team_.limits.is_stopped()) return false;
        scheduler_.take_turn();
    }
    return !team_.limits.is_stopped();  // A step that was cut short may have dropped its node.
}

void Worker::watch_gap() {
    if (site_.thread > 0 || !site_.has_all_zones) return;
    if (site_.work < kGapWork + kGapGrowth * gap_measured_at_) return;
    gap_measured_at_ = site_.work;
    if (const auto shift = team_.pool.progress(false).shift) measure_gap(*shift, team_.front);
    const auto proven = team_.front.guarantee().shift();
    const double width = proven ? share_of_ranges(team_.front, *proven) / kDoubtfulGap : 1;
    site_.doubt = std::min(width, 1.0) * site_.work / (site_.work + kDoubtfulWork);
    if (meets_goal(team_.settings, team_.front)) team_.limits.stop(Outcome::kFinished);
}

void Worker::trade(const TaskPool::Ticket& ticket) {
    UpperBoundSet& upper_bounds = context_.upper_bounds;
    if (upper_bounds.has_news()) {
        context_.clock.enter(Phase::kLocks);
        upper_bounds.publish(false);
    }
    context_.clock.enter(Phase::kUpperBound);
    upper_bounds.catch_up();

    const std::int64_t now = context_.clock.since();
    if (team_.pool.is_hungry() && now - last_gift_ > kTicksPerGift) {
        last_gift_ = now;
        const bool is_trees =
            2 * static_cast<double>(context_.statistics.techniques[line_of("tree")].work) >
            site_.work;
        if (auto task = tree_.give_away(is_trees ? kLeastZonesToShare : 2)) {
            team_.pool.share(std::move(*task), ticket.piece);
            site_.has_whole_zones = false;
        }
    }
    if (now - last_report_ > kTicksPerReport) {
        last_report_ = now;
        team_.limits.should_stop();
        report();
    }
}

void Worker::report() {
    team_.limits.account(memory_share_, context_.zones().bytes() + scheduler_.bytes());
    context_.statistics.pivots = backend_->pivots;
    report_(context_.statistics);
}

}  // namespace pymobb
