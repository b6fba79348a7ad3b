// A search from start to end: its rounds and its threads.
//
// It runs on threads of its own, so the caller stays free to show progress, save and stop it. The
// first thread opens the rounds and works like the others, which start only when the search has
// lasted long enough to pay for them.
#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "front/choice.hpp"
#include "run/worker.hpp"

namespace pymobb {

/// Where a search starts and ends. By default it does everything.
struct Plan {
    std::optional<Shift> shift;             ///< The shift of the first round.
    std::optional<std::vector<Int>> zones;  ///< The corners that the first round searches.
    bool is_part = false;   ///< Whether to end with those zones, which then prove nothing alone.
    bool is_probe = false;  ///< Whether to stop once the front has a trade-off.
    int min_tasks = 1;      ///< Divide each round into at least this many pieces.

    /// Replaces the back end that the settings name.
    std::function<std::unique_ptr<LpBackend>()> make_backend;
    std::size_t node_room = OpenNodes::kDefaultRoom;
    Checks checks;
};

struct State : TaskPool::Progress {
    std::optional<Shift> proven;  ///< The front's guarantee.
    int zone_width = 0;
    Outcome outcome = Outcome::kRunning;
    Statistics statistics;
    std::array<double, kPhaseNames.size()> seconds{};
};

class Search {
public:
    /// Starts at once, and adds what it finds to the front.
    Search(Settings settings, std::shared_ptr<Front> front, Plan plan = {});
    Search(const Search&) = delete;
    Search(Search&&) = delete;
    Search& operator=(const Search&) = delete;
    Search& operator=(Search&&) = delete;
    ~Search();

    /// Says whether the search is over, and throws what a worker threw.
    bool wait(double seconds);

    void stop() { limits_.stop(Outcome::kStopped); }

    /// All points found in the zones that this calls closed are in the front already.
    [[nodiscard]] State state(bool with_zones = false) const;

private:
    void run_presolve();
    std::shared_ptr<const Relaxation> make_root();
    void account();
    void run();
    bool run_rounds(Worker& worker);
    void guarded(const std::function<void()>& body);
    void start_threads_when_due();
    std::unique_ptr<LpBackend> make_backend();
    std::unique_ptr<Worker> make_worker(int index);
    std::vector<Int> current_zones();
    std::vector<Int> current_lids();
    std::vector<Int> zones_under(const Points& corners);
    void log_envelope();
    bool run_round(Worker& worker, const Shift& shift, const Points& boxes);
    [[nodiscard]] int piece_count(std::size_t zones) const;

    Settings settings_;
    std::shared_ptr<Front> front_;
    Plan plan_;
    Limits limits_;
    Presolved presolved_;
    PointLog log_;
    ClosedBoxes closed_;
    TaskPool pool_;
    Team team_;
    std::int64_t start_ticks_ = ticks();

    // The first thread's.
    Zones zones_;
    std::uint64_t cursor_ = 0;
    std::size_t memory_share_ = 0;
    std::vector<std::thread> other_threads_;

    mutable std::mutex mutex_;
    std::condition_variable ended_;
    std::vector<Statistics> statistics_;  ///< By worker, and then of presolve.
    std::exception_ptr error_;
    Outcome outcome_ = Outcome::kRunning;

    std::atomic<bool> has_searched_boxes_ = false;
    std::thread first_thread_;
};

/// The zones of a front, in spatial order.
std::vector<Int> zones_of(const Front& front);

}  // namespace pymobb
