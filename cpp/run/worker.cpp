#include "run/worker.hpp"

#include <utility>

namespace pymobb {
namespace {

/// About a millisecond, and about a tenth of one: what it costs to start on a task.
constexpr std::int64_t kTicksPerReport = 2'000'000;
constexpr std::int64_t kTicksPerGift = 200'000;

}  // namespace

Worker::Worker(const Team& team, std::unique_ptr<LpBackend> backend,
               std::function<void(const Statistics&)> report)
    : team_(team),
      backend_(std::move(backend)),
      report_(std::move(report)),
      context_(team.settings, team.checks, team.limits, *backend_, team.front, team.log),
      tree_(context_, team.root, team.node_room) {
    backend_->should_stop = [&limits = team.limits] { return limits.should_stop(); };
    context_.upper_bounds.hurry_when(backend_->should_stop);
}

void Worker::work(bool within_round) {
    while (true) {
        context_.clock.enter(Phase::kIdle);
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
    while (!tree_.open_nodes().empty()) {
        trade(ticket);
        if (team_.limits.is_stopped()) return false;
        tree_.step();
    }
    // A step that was cut short may have dropped its node.
    return !team_.limits.is_stopped();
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
        if (auto task = tree_.give_away()) team_.pool.share(std::move(*task), ticket.piece);
    }
    if (now - last_report_ > kTicksPerReport) {
        last_report_ = now;
        team_.limits.should_stop();
        report();
    }
}

void Worker::report() {
    team_.limits.account(memory_share_, context_.zones().bytes() + tree_.open_nodes().bytes());
    context_.statistics.pivots = backend_->pivots;
    report_(context_.statistics);
}

}  // namespace pymobb
