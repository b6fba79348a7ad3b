// One thread of a search. It takes tasks, and between nodes it trades points and work with the
// others. None of that waits for a lock, but for handing work to a thread that is idle.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "context/context.hpp"
#include "diagram/labeller.hpp"
#include "heuristics/allowance.hpp"
#include "heuristics/local_search.hpp"
#include "heuristics/scout.hpp"
#include "learning/learner.hpp"
#include "run/effort.hpp"
#include "run/task_pool.hpp"
#include "search/tree.hpp"

namespace pymobb {

/// What all workers of a search have in common.
struct Team {
    const Settings& settings;
    const Checks& checks;
    Limits& limits;
    const Presolved& presolved;
    Front& front;
    PointLog& log;
    ClosedBoxes& closed;
    TaskPool& pool;
    std::shared_ptr<const Relaxation> root;
    std::size_t node_room;  ///< See OpenNodes.
    bool has_whole_front;   ///< False for a search of some zones, which has no helpers.
};

class Worker {
public:
    /// `report` is given the worker's statistics about once a millisecond.
    Worker(const Team& team, int index, std::unique_ptr<LpBackend> backend,
           std::function<void(const Statistics&)> report);

    /// Does tasks until TaskPool::take() has none.
    void work(bool within_round);

    [[nodiscard]] Context& context() { return context_; }

private:
    bool run(const TaskPool::Ticket& ticket);
    void trade(const TaskPool::Ticket& ticket);
    void step_tree();
    void give_learner_a_turn();
    void give_scout_a_turn();
    void give_local_search_a_turn();
    void pass_on_closed_zones(std::span<const ZoneId> listed);
    void give_labeller_a_turn();
    [[nodiscard]] std::size_t room_for(double megabytes) const;
    void note_start();
    void report();

    const Team& team_;
    int index_;
    std::unique_ptr<LpBackend> backend_;
    std::function<void(const Statistics&)> report_;
    Context context_;
    Tree tree_;
    Effort effort_;
    bool has_whole_zones_ = false;  ///< Whether no other task has a part in this one's zones.

    std::unique_ptr<Learner> learner_;  ///< Made on its first turn, as the scout is.
    std::vector<ZoneId> open_zones_;    ///< As of the learner's last turn in this task.

    std::unique_ptr<Scout> scout_;
    ScoutAllowance allowance_;
    int points_at_start_ = 0;  ///< On the front when the tree last started,
    int scouted_ = 0;          ///< and those that the scout has found since.

    // On the first thread only.
    std::optional<LocalSearch> local_search_;
    bool may_search_locally_ = false;
    LocalAllowance local_allowance_;
    std::unique_ptr<Labeller> labeller_;
    bool is_labeller_due_ = false;

    std::int64_t last_report_ = 0;
    std::int64_t last_gift_ = 0;
    std::size_t memory_share_ = 0;
};

}  // namespace pymobb
