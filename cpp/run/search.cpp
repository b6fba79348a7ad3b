#include "run/search.hpp"

#include <algorithm>
#include <iterator>
#include <new>
#include <stdexcept>
#include <utility>

#include "cuts/implied_bounds.hpp"
#include "lp/backends.hpp"
#include "run/gap.hpp"
#include "run/spread.hpp"

namespace pymobb {
namespace {

/// A search that ends sooner than this starts no second thread.
constexpr double kSecondsAlone = 0.002;

/// Larger pieces share more of their trees, and smaller ones stay in the cache.
constexpr std::size_t kZonesPerPiece = 30'000;

/// The learner has to wait for the root, so its cuts get about a third of a second.
constexpr std::int64_t kMostRootWork = 300'000'000;

/// Returns the points that it left out, because the zones were crowded or in a hurry.
std::vector<Int> insert_all(Zones& zones, std::span<const Int> points) {
    const std::vector<Point> order = shuffled_points(points, zones.p());
    std::vector<Int> left_out;
    for (const Point point : order) {
        if (zones.is_crowded(order.size()) || zones.is_hurried()) {
            left_out.insert(left_out.end(), point.begin(), point.end());
        } else {
            zones.insert(point);
        }
    }
    return left_out;
}

void check(const Settings& settings, const Plan& plan, const Model& model) {
    const auto is_shift = [&](const Shift& shift) {
        return length(shift) == model.p && std::ranges::min(shift) >= 0;
    };
    const auto within = [](std::span<const Int> values, Int lower, Int upper) {
        return std::ranges::all_of(values,
                                   [=](Int value) { return lower <= value && value <= upper; });
    };
    const bool fits =
        settings.threads >= 1 && settings.spread >= 0 && !(settings.spread > 0 && plan.shift) &&
        (settings.epsilon.empty() || is_shift(settings.epsilon)) &&
        (settings.branching_priority.empty() || length(settings.branching_priority) == model.n()) &&
        (!plan.shift || (is_shift(*plan.shift) && within(*plan.shift, 0, kMaxActivity))) &&
        (!plan.zones || within(*plan.zones, -2 * kMaxActivity, kUnbounded));
    if (!fits) throw std::invalid_argument("the settings or the plan do not fit the model");
}

}  // namespace

Search::Search(Settings settings, std::shared_ptr<Front> front, Plan plan)
    : settings_(std::move(settings)),
      front_(std::move(front)),
      plan_(std::move(plan)),
      limits_(settings_),
      presolved_({front_, &front_->model()}),
      log_(front_->model().p),
      pool_(front_->zone_width()),
      team_{settings_, plan_.checks, limits_, presolved_,      *front_,       log_,
            closed_,   pool_,        nullptr, plan_.node_room, !plan_.is_part},
      zones_(front_->model().p) {
    check(settings_, plan_, front_->model());
    require_backend(settings_.lp_solver);
    settings_.stops_at_trade_off = plan_.is_probe;
    if (front_->model().is_mixed()) settings_.leave_out_integer_methods();
    if (!settings_.uses("learning")) settings_.learning = Learning::kOff;
    if (settings_.memory_limit) {
        const double quarter = *settings_.memory_limit * 1e6 / 4;
        team_.node_room =
            static_cast<std::size_t>(std::min(quarter, static_cast<double>(team_.node_room)));
    }
    team_.node_room /= std::min(settings_.threads, 4);
    zones_.is_hurried = [this] {
        account();
        return limits_.should_stop();
    };
    statistics_.resize(settings_.threads + 1);
    first_thread_ = std::thread([this] { run(); });
}

Search::~Search() {
    stop();
    first_thread_.join();
}

bool Search::wait(double seconds) {
    std::unique_lock lock(mutex_);
    const bool is_over =
        ended_.wait_for(lock, std::chrono::duration<double>(std::min(seconds, 1e6)),
                        [this] { return outcome_ != Outcome::kRunning; });
    if (is_over && error_) std::rethrow_exception(error_);
    return is_over;
}

State Search::state(bool with_zones) const {
    State state;
    {
        const std::scoped_lock lock(mutex_);
        state.outcome = outcome_;
        for (const Statistics& part : statistics_) state.statistics += part;
    }
    if (state.outcome != Outcome::kFinished)
        static_cast<TaskPool::Progress&>(state) = pool_.progress(with_zones);
    if (has_searched_boxes_) state.open_zones.reset();  // They are not all that is left.
    state.zone_width = front_->zone_width();
    state.proven = front_->guarantee().shift();
    const double tick = limits_.seconds() / static_cast<double>(ticks() - start_ticks_ + 1);
    for (std::size_t i = 0; i < state.seconds.size(); ++i) {
        state.seconds[i] = tick * static_cast<double>(state.statistics.phase_ticks[i]);
    }
    return state;
}

void Search::guarded(const std::function<void()>& body) {
    try {
        body();
    } catch (const std::bad_alloc&) {
        limits_.stop(Outcome::kMemoryLimit);
    } catch (...) {
        const std::scoped_lock lock(mutex_);
        if (!error_) error_ = std::current_exception();
        stop();
    }
    pool_.close();
}

std::unique_ptr<LpBackend> Search::make_backend() {
    auto backend = plan_.make_backend();
    backend->should_stop = [this] { return limits_.should_stop(); };
    return backend;
}

std::unique_ptr<Worker> Search::make_worker(int index) {
    return std::make_unique<Worker>(team_, index, make_backend(),
                                    [this, index](const Statistics& own) {
                                        if (index == 0) {
                                            account();
                                            start_threads_when_due();
                                        }
                                        const std::scoped_lock lock(mutex_);
                                        statistics_[index] = own;
                                    });
}

/// The zones of a round are held twice: here, and in its tasks.
void Search::account() {
    limits_.account(memory_share_, front_->bytes() + closed_.bytes() + 2 * zones_.bytes());
}

void Search::start_threads_when_due() {
    if (!other_threads_.empty() || limits_.seconds() < kSecondsAlone || limits_.is_stopped())
        return;
    for (int index = 1; index < settings_.threads; ++index) {
        other_threads_.emplace_back(
            [this, index] { guarded([&] { make_worker(index)->work(false); }); });
    }
}

/// Whatever speaks of the user's variables is restated for the presolved model.
void Search::run_presolve() {
    Statistics own;
    const std::int64_t start = ticks();
    presolved_ = presolve(
        presolved_.model, [this] { return limits_.should_stop(); }, plan_.checks.solutions);
    settings_.branching_priority = presolved_.postsolve.inherit(settings_.branching_priority);
    plan_.checks.solutions = presolved_.solutions;
    for (const auto& [rule, changes] : presolved_.changes) own.presolve_changes += changes;
    own.phase_ticks[static_cast<std::size_t>(Phase::kPresolve)] = ticks() - start;
    const std::scoped_lock lock(mutex_);
    statistics_.back() = own;
}

std::shared_ptr<const Relaxation> Search::make_root() {
    const Model& model = *presolved_.model;
    if (!settings_.propagates() || settings_.learning == Learning::kOnly) {
        return std::make_shared<const Relaxation>(model);
    }
    const auto backend = make_backend();
    if (settings_.learning == Learning::kAuto) backend->work_limit = kMostRootWork;
    return strengthened_root(model, *backend);
}

void Search::run() {
    bool is_finished = false;
    std::unique_ptr<Worker> worker;
    guarded([&] {
        if (settings_.presolve) run_presolve();
        if (settings_.variable_selection == VariableSelection::kPenalty &&
            settings_.branching_priority.empty()) {
            settings_.branching_priority = natural_priorities(*presolved_.model);
        }
        if (!plan_.make_backend) plan_.make_backend = backend_maker(settings_.lp_solver);
        team_.root = make_root();
        worker = make_worker(0);
        is_finished = run_rounds(*worker);
    });
    for (std::thread& thread : other_threads_) thread.join();
    is_finished |= limits_.reason() == Outcome::kFinished;
    if (!is_finished && !plan_.is_part)
        guarded([this] { measure_gap(settings_.last_shift(zones_.p()), *front_); });
    const std::scoped_lock lock(mutex_);
    outcome_ = is_finished ? Outcome::kFinished : limits_.reason();
    ended_.notify_all();
}

void Search::log_envelope() {
    front_->with_envelope([this](const Envelope& envelope) {
        const Vertex* last = nullptr;
        for (const auto& [piece, first, second] : envelope.spans()) {
            if (first && first.get() != last) log_.append(first->point, {});
            if (first != second) log_.append(second->point, {.is_joined = true});
            last = second.get();
        }
    });
}

/// The same as current_zones(), for a front with segments.
std::vector<Int> Search::current_lids() {
    log_.clear();
    if (!plan_.zones) return zones_of(*front_);
    log_envelope();
    return *std::exchange(plan_.zones, std::nullopt);
}

/// The zones for the next round. Points that they do not reflect go into the round's log.
std::vector<Int> Search::current_zones() {
    if (front_->has_segments()) return current_lids();
    const int p = zones_.p();
    const bool is_given = plan_.zones.has_value();
    if (is_given) {
        zones_.sort_spatially(*plan_.zones);
        zones_.reset(*std::exchange(plan_.zones, std::nullopt));
    }
    const std::vector<Int> left_out = insert_all(zones_, front_->points_since(cursor_));
    log_.clear();
    for (std::size_t i = 0; i < left_out.size() / p; ++i) log_.append(record(left_out, i, p), {});

    std::vector<Int> corners = zones_.live_corners();
    zones_.sort_spatially(corners);
    if (is_given || !left_out.empty()) {  // The next round starts again from all points.
        zones_.reset(std::vector<Int>(p, kUnbounded));
        cursor_ = 0;
    } else {
        zones_.reset(corners);
    }
    return corners;
}

int Search::piece_count(std::size_t zones) const {
    if (settings_.objective_branching != ObjectiveBranching::kCluster) return plan_.min_tasks;
    const int by_size = static_cast<int>(zones / kZonesPerPiece) + 1;
    const int by_threads = other_threads_.empty() ? 1 : settings_.threads;
    return std::max({plan_.min_tasks, by_size, by_threads});
}

/// The zones of some boxes. The points that reach into them go into the round's log.
std::vector<Int> Search::zones_under(const Points& corners) {
    std::vector<Int> numbers;
    log_.clear();
    if (front_->has_segments()) {
        log_envelope();
        for (const std::vector<Int>& corner : corners) {
            const Int far = -2 * kMaxActivity;
            numbers.insert(numbers.end(), {corner[0], corner[1], far, corner[1]});
            numbers.insert(numbers.end(), {corner[0], corner[1], corner[0], far});
        }
        return numbers;
    }
    const int p = zones_.p();
    std::uint64_t cursor = 0;
    const std::vector<Int> points = front_->points_since(cursor);
    for (std::size_t i = 0; i < points.size() / p; ++i) {
        const auto holds = [&](Point corner) { return at_most(&points[i * p], corner.data(), p); };
        if (std::ranges::any_of(corners, holds)) log_.append(record(points, i, p), {});
    }
    for (const Point corner : corners) numbers.insert(numbers.end(), corner.begin(), corner.end());
    return numbers;
}

/// See Spread::Round.
bool Search::run_round(Worker& worker, const Shift& shift, const Points& boxes) {
    worker.context().clock.enter(Phase::kUpperBound);
    if (!boxes.empty()) has_searched_boxes_ = true;
    std::vector<Int> corners = boxes.empty() ? current_zones() : zones_under(boxes);
    if (limits_.should_stop()) return false;
    const int pieces = piece_count(corners.size() / front_->zone_width());
    ++worker.context().statistics.rounds;
    pool_.open_round(shift, std::move(corners), pieces);
    worker.work(true);
    if (pool_.has_round()) return false;
    if (plan_.is_part || !boxes.empty()) return true;
    front_->prove(shift);
    front_->guarantee().close_round();
    return true;
}

bool Search::run_rounds(Worker& worker) {
    const auto work = [&] { return worker.work_done() * settings_.threads; };
    if (settings_.spread > 0) {
        const auto round = [&](const Shift& shift, const Points& boxes) {
            return run_round(worker, shift, boxes);
        };
        return Spread(settings_, *front_, round, work).run();
    }
    Rounds rounds(settings_, *front_);
    for (auto shift = plan_.shift ? plan_.shift : rounds.next(0); shift;
         shift = rounds.next(work())) {
        if (!run_round(worker, *shift, {})) return false;
        if (plan_.is_part) break;
    }
    return true;
}

std::vector<Int> zones_of(const Front& front) {
    if (front.has_segments()) {
        return front.with_envelope([](const Envelope& envelope) {
            std::vector<Int> numbers;
            for (const Envelope::Span& span : envelope.spans())
                std::ranges::copy(zone_under(span.piece), std::back_inserter(numbers));
            return numbers;
        });
    }
    Zones zones(front.model().p);
    std::uint64_t cursor = 0;
    insert_all(zones, front.points_since(cursor));
    std::vector<Int> corners = zones.live_corners();
    zones.sort_spatially(corners);
    return corners;
}

}  // namespace pymobb
