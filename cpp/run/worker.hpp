// One thread of a search. It takes tasks, and between nodes it trades points and work with the
// others. None of that waits for a lock, but for handing work to a thread that is idle.
#pragma once

#include <functional>
#include <memory>

#include "run/scheduler.hpp"
#include "run/task_pool.hpp"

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
    bool has_all_zones;     ///< See Site.
};

class Worker {
public:
    /// `report` is given the worker's statistics about once a millisecond.
    Worker(const Team& team, int index, std::unique_ptr<LpBackend> backend,
           std::function<void(const Statistics&)> report);

    /// Does tasks until TaskPool::take() has none.
    void work(bool within_round);

    [[nodiscard]] Context& context() { return context_; }
    [[nodiscard]] double work_done() const { return site_.work; }

private:
    bool run(const TaskPool::Ticket& ticket);
    void trade(const TaskPool::Ticket& ticket);
    void watch_gap();
    void report();

    const Team& team_;
    std::unique_ptr<LpBackend> backend_;
    std::function<void(const Statistics&)> report_;
    Context context_;
    Tree tree_;
    Site site_;
    Scheduler scheduler_;

    double gap_measured_at_ = 0;
    std::int64_t last_report_ = 0;
    std::int64_t last_gift_ = 0;
    std::size_t memory_share_ = 0;
};

}  // namespace pymobb
