#include "run/worker.hpp"

#include <utility>

namespace pymobb {
namespace {

/// About a millisecond, and about a tenth of one: what it costs to start on a task.
constexpr std::int64_t kTicksPerReport = 2'000'000;
constexpr std::int64_t kTicksPerGift = 200'000;

/// Past this much memory, or a quarter of a limit, these helpers give up.
constexpr double kLabellerMegabytes = 600;
constexpr double kLocalSearchMegabytes = 100;

/// For the tree, fewer zones are not worth the start of a task on another thread.
constexpr int kLeastZonesToShare = 32;

/// A whole tree is worth this much progress for each point of the front, and for a few more.
constexpr double kProgressPerPoint = 0.25;
constexpr int kSparePoints = 5;

}  // namespace

Worker::Worker(const Team& team, int index, std::unique_ptr<LpBackend> backend,
               std::function<void(const Statistics&)> report)
    : team_(team),
      index_(index),
      backend_(std::move(backend)),
      report_(std::move(report)),
      context_(team.settings, team.checks, team.limits, *backend_, team.presolved, team.front,
               team.log),
      tree_(context_, team.root, team.node_room),
      effort_(team.settings.learning, context_.root, team.checks),
      allowance_(context_.root, team.checks),
      local_allowance_(team.checks) {
    backend_->should_stop = [&limits = team.limits] { return limits.should_stop(); };
    backend_->is_fast = team.settings.is_fast();
    context_.upper_bounds.hurry_when(backend_->should_stop);
    if (index == 0 && team.has_whole_front && !team.limits.is_stopped() &&
        team.settings.is_fast() && team.settings.is_exact()) {
        may_search_locally_ = true;
        labeller_ = make_labeller(context_);
        is_labeller_due_ = true;
    }
}

std::size_t Worker::room_for(double megabytes) const {
    const double quarter = team_.settings.memory_limit.value_or(4 * megabytes) / 4;
    return static_cast<std::size_t>(1e6 * std::min(quarter, megabytes));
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
    note_start();
    open_zones_.clear();
    has_whole_zones_ = ticket.task.restriction.is_none();
    while (!tree_.open_nodes().empty()) {
        trade(ticket);
        if (team_.limits.is_stopped()) return false;
        if (labeller_ && is_labeller_due_) {
            give_labeller_a_turn();
        } else if (effort_.is_learners_turn(context_.need_for_help())) {
            give_learner_a_turn();
        } else if (may_search_locally_ && local_allowance_.turn(team_.front.size()) > 0) {
            give_local_search_a_turn();
        } else if (allowance_.is_due() && team_.settings.is_fast() && team_.has_whole_front) {
            give_scout_a_turn();
        } else {
            step_tree();
        }
    }
    // A step that was cut short may have dropped its node.
    if (team_.limits.is_stopped()) return false;
    if (learner_) pass_on_closed_zones({});
    return true;
}

void Worker::step_tree() {
    const std::int64_t start = context_.total_work();
    const std::int64_t points = context_.new_points;
    tree_.step(effort_.turn());
    const std::int64_t work = context_.total_work() - start;
    const double closed =
        tree_.take_progress() * kProgressPerPoint * (team_.front.size() + kSparePoints);
    effort_.book_tree(work, static_cast<double>(context_.new_points - points) + closed);
    allowance_.book_tree(work, context_.need_for_help());
    local_allowance_.book_tree(work * team_.settings.threads, team_.front.size());
    is_labeller_due_ = true;
}

void Worker::give_labeller_a_turn() {
    const Labeller::State state = labeller_->advance(context_.total_work());
    is_labeller_due_ = state == Labeller::State::kBehind;
    if (state == Labeller::State::kDone) team_.limits.stop(Outcome::kFinished);
    if (state == Labeller::State::kHopeless || labeller_->bytes() > room_for(kLabellerMegabytes))
        labeller_.reset();
}

void Worker::give_scout_a_turn() {
    context_.clock.enter(Phase::kHeuristics);
    context_.upper_bounds.publish(true);
    if (!scout_) scout_ = std::make_unique<Scout>(context_, team_.root, index_);
    if (const Node* root = tree_.open_nodes().warm()) scout_->learn_from(*root);
    const auto [work, nodes, points] = scout_->search(allowance_.turn());
    context_.statistics.heuristic_points += points;
    context_.statistics.nodes += nodes;
    effort_.book_tree(work, points);
    allowance_.book_scout(work, points);

    // The branches at the top of the tree were chosen for zones that are long gone by now.
    scouted_ += points;
    if (scouted_ <= points_at_start_ || !has_whole_zones_) return;
    context_.upper_bounds.catch_up();
    tree_.restart();
    note_start();
}

void Worker::give_local_search_a_turn() {
    context_.clock.enter(Phase::kHeuristics);
    context_.upper_bounds.publish(true);
    if (!local_search_) local_search_.emplace(context_.root, context_.upper_bounds);
    const int size = team_.front.size();
    const auto [work, points] = local_search_->search(local_allowance_.turn(size));
    context_.upper_bounds.publish(true);
    context_.statistics.heuristic_points += points;
    const std::int64_t splits = std::int64_t{context_.split_work()} * points;
    context_.work += splits;
    local_allowance_.book_search(work + splits, points, size);
    may_search_locally_ = local_search_->bytes() <= room_for(kLocalSearchMegabytes);
    if (!may_search_locally_) local_search_.reset();
}

void Worker::note_start() {
    scouted_ = 0;
    points_at_start_ = team_.front.size();
}

void Worker::give_learner_a_turn() {
    context_.clock.enter(Phase::kLearning);
    const std::int64_t work = learner_ ? learner_->work() : 0;
    if (!learner_) learner_ = std::make_unique<Learner>(context_, team_.closed, team_.root);
    std::vector<ZoneId> listed = tree_.open_nodes().listed_zones();
    pass_on_closed_zones(listed);
    open_zones_ = std::move(listed);
    const int progress = learner_->search(open_zones_, effort_.turn());
    effort_.book_learner(learner_->work() - work, progress);
    if (open_zones_.empty()) tree_.clear();
}

/// A zone that no node lists any more holds no solution. That need not be so if other threads have
/// some of its nodes, or if a coarse round has left points out of crowded zones.
void Worker::pass_on_closed_zones(std::span<const ZoneId> listed) {
    const Zones& zones = context_.zones();
    std::vector<bool> is_listed(zones.id_count());
    for (const ZoneId zone : listed) is_listed[zone] = true;
    zones.refresh(open_zones_);
    std::erase_if(open_zones_, [&](ZoneId zone) { return is_listed[zone]; });
    effort_.book_tree(0, length(open_zones_));
    if (!has_whole_zones_ || context_.upper_bounds.has_overflow() || effort_.neglects_learner())
        return;
    for (const ZoneId zone : open_zones_) learner_->close(zones.point(zone));
}

void Worker::trade(const TaskPool::Ticket& ticket) {
    UpperBoundSet& upper_bounds = context_.upper_bounds;
    if (upper_bounds.has_news()) {
        context_.clock.enter(Phase::kLocks);
        const int size = team_.front.size();
        upper_bounds.publish(false);
        allowance_.book_growth(team_.front.size() - size);
    }
    context_.clock.enter(Phase::kUpperBound);
    upper_bounds.catch_up();

    const std::int64_t now = context_.clock.since();
    if (team_.pool.is_hungry() && now - last_gift_ > kTicksPerGift) {
        last_gift_ = now;
        if (auto task = tree_.give_away(effort_.favours_learner() ? 2 : kLeastZonesToShare)) {
            team_.pool.share(std::move(*task), ticket.piece);
            has_whole_zones_ = false;
        }
    }
    if (now - last_report_ > kTicksPerReport) {
        last_report_ = now;
        team_.limits.should_stop();
        report();
    }
}

void Worker::report() {
    team_.limits.account(memory_share_, context_.zones().bytes() + tree_.open_nodes().bytes() +
                                            (learner_ ? learner_->bytes() : 0) +
                                            (scout_ ? scout_->bytes() : 0) +
                                            (local_search_ ? local_search_->bytes() : 0) +
                                            (labeller_ ? labeller_->bytes() : 0));
    context_.statistics.pivots = backend_->pivots;
    report_(context_.statistics);
}

}  // namespace pymobb
