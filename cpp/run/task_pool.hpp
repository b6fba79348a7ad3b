// The tasks of a round, and which of its zones are closed.
//
// A round's zones are divided into pieces, one task each. A busy worker gives part of its task to
// an idle one, and the piece is closed when the last task that came from it is finished.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <vector>

#include "run/rounds.hpp"
#include "search/open_nodes.hpp"

namespace pymobb {

class TaskPool {
public:
    struct Ticket {
        Task task;
        Shift shift;
        int piece = 0;
    };

    /// What the round under way has left, if there is one.
    struct Progress {
        std::optional<Shift> shift;
        std::optional<std::vector<Int>> open_zones;
    };

    /// For zones of so many numbers each.
    explicit TaskPool(int width) : width_(width) {}

    void open_round(Shift shift, std::vector<Int> corners, int pieces);

    /// Waits for a task. Gives nothing after close(), or `within_round` once the round is proven.
    std::optional<Ticket> take(bool within_round);

    void finish(const Ticket& ticket);

    /// Whether a worker waits in vain. Costs no lock.
    [[nodiscard]] bool is_hungry() const { return hunger_.load(std::memory_order_relaxed) > 0; }

    [[nodiscard]] bool has_round() const {
        const std::scoped_lock lock(mutex_);
        return shift_.has_value();
    }

    void share(Task task, int piece);

    /// Sends all workers home, and leaves the open pieces open.
    void close();

    [[nodiscard]] Progress progress(bool with_zones) const;

private:
    struct Piece {
        std::size_t begin;
        std::size_t end;
        int open_tasks;
    };

    void divide(std::size_t begin, std::size_t end, int pieces);
    void update_hunger() { hunger_.store(waiting_ - length(tickets_), std::memory_order_relaxed); }

    int width_;
    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::optional<Shift> shift_;
    std::vector<Int> corners_;
    std::vector<Piece> pieces_;
    std::deque<Ticket> tickets_;
    int open_pieces_ = 0;
    int waiting_ = 0;
    bool is_closed_ = false;
    alignas(64) std::atomic<int> hunger_ = 0;
};

}  // namespace pymobb
