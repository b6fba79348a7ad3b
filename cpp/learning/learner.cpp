#include "learning/learner.hpp"

#include <algorithm>
#include <stdexcept>

namespace pymobb {
namespace {

/// The solver comes back at least this often, so that a search stops promptly.
constexpr std::int64_t kWorkPerStopCheck = 2'000'000;

/// After this many solutions in a row, a descent asks for as much gain again as they made.
constexpr int kLongRun = 12;

/// The work to set up a nonzero, to check one, and to look up a point or a box.
constexpr int kSetUpWork = 100;
constexpr int kCheckWork = 2;
constexpr int kLookUpWork = 1000;

}  // namespace

Learner::Learner(Context& context, ClosedBoxes& shared, std::shared_ptr<const Relaxation> root)
    : context_(context),
      shared_(shared),
      p_(context.root.p),
      bound_(context, std::move(root)),
      encoding_(context.root, solver_, context.checks.solutions),
      cores_(std::in_place, encoding_, solver_),
      points_(p_),
      boxes_(p_),
      own_work_(std::int64_t{kSetUpWork} * context.root.by_row.nonzeros()) {
    solver_.audit = [this](std::span<const Literal> clause) {
        audit(clause.first(clause.size() -
                           static_cast<int>(context_.checks.clips_lessons && !clause.empty())));
    };
}

/// A known solution may break a clause only if its point has been found.
void Learner::audit(std::span<const Literal> clause) const {
    for (int i = 0; i < length(context_.checks.solutions); ++i) {
        if (encoding_.satisfies(i, clause)) continue;
        const std::vector<Int> point = context_.root.point_of(context_.checks.solutions[i]);
        if (!points_.find_below(point) && !context_.upper_bounds.front().covers(point)) {
            report_loss("a learnt clause", point);
        }
    }
}

void Learner::exclude_point(Point point) {
    own_work_ += kLookUpWork;
    if (!points_.insert(point)) return;
    literals_.clear();
    for (int k = 0; k < p_; ++k) literals_.push_back(encoding_.limit(k, point[k] - 1));
    solver_.add_clause(literals_);
}

bool Learner::is_closed(Point corner) {
    own_work_ += kLookUpWork;
    scratch_.resize(p_);
    std::ranges::transform(corner, scratch_.begin(), std::negate{});
    return boxes_.find_below(scratch_).has_value();
}

/// Says whether the box is new.
bool Learner::exclude_box(Point corner) {
    if (is_closed(corner)) return false;
    boxes_.insert(scratch_);
    literals_.clear();
    for (int k = 0; k < p_; ++k) literals_.push_back(~encoding_.limit(k, corner[k]));
    if constexpr (kChecked) audit(literals_);
    solver_.add_clause(literals_);
    return true;
}

void Learner::close(Point corner) {
    if (cores_ || exclude_box(corner)) shared_.add(corner);
}

void Learner::close_by_bound(Point corner) {
    std::vector<Int> wide(corner.begin(), corner.end());
    bound_.widen(wide);
    close(wide);
}

void Learner::catch_up() {
    context_.upper_bounds.publish(true);
    const Front& front = context_.upper_bounds.front();
    const std::vector<Int> corners = shared_.since(boxes_read_);
    const std::vector<Int> points = front.points_since(points_read_);
    own_work_ += std::int64_t{kCheckWork} * front.size();
    for (std::size_t i = 0; i < points.size() / p_; ++i) exclude_point(record(points, i, p_));
    for (std::size_t i = 0; i < corners.size() / p_; ++i) exclude_box(record(corners, i, p_));
}

bool Learner::close_if_refuted(ZoneId zone) {
    const Point corner = context_.zones().point(zone);
    if (!is_closed(corner) && !bound_.has_refuted(corner)) return false;
    context_.upper_bounds.close(zone);
    ++context_.statistics.refuted_zones;
    return true;
}

/// Leaves a live zone that no box covers at the end of the list, if there is one.
bool Learner::next_zone(std::vector<ZoneId>& zones) {
    std::vector<ZoneId> last;
    while (!zones.empty()) {
        const ZoneId zone = zones.back();
        if (context_.zones().is_live(zone) && !close_if_refuted(zone)) return true;
        zones.pop_back();
        last.assign(1, zone);
        context_.zones().refresh(last);
        zones.insert(zones.end(), last.begin(), last.end());
    }
    return false;
}

void Learner::aim_at(Point corner) {
    target_.assign(corner.begin(), corner.end());
    literals_.clear();
    for (int k = 0; k < p_; ++k) literals_.push_back(encoding_.limit(k, corner[k]));
    solver_.assume(literals_);

    // What is left below a point is one box for each objective.
    doubts_.clear();
    const bool is_point = is_descending_ && target_ == foothold_;
    std::vector<Int> part;
    for (int k = 0; k < (is_point ? p_ : 1); ++k) {
        part = target_;
        if (is_point) part[k] -= context_.zones().step(k);
        if (is_closed(part)) continue;
        bound_.has_refuted(part) ? close_by_bound(part)
                                 : void(std::ranges::copy(part, std::back_inserter(doubts_)));
    }
}

void Learner::consult_bound() {
    for (; !doubts_.empty(); doubts_.resize(doubts_.size() - p_)) {
        const Point part = std::span(doubts_).last(p_);
        const RootBound::Answer answer = bound_.try_to_refute(part, solver_.work());
        if (answer == RootBound::Answer::kOutOfWork) return;
        if (answer == RootBound::Answer::kRefuted) close_by_bound(part);
    }
}

void Learner::take_solution() {
    encoding_.read(best_);
    own_work_ += std::int64_t{kCheckWork} * context_.root.by_row.nonzeros();
    std::vector<Int> point;
    if (!context_.root.evaluate(best_, point)) throw std::logic_error("the learner broke a row");
    point.resize(p_);
    has_news_ = is_descending_ = true;
    exclude_point(point);
    if (run_++ == 0) summit_ = point;
    foothold_ = point;
    for (int k = 0; k < p_ && run_ > kLongRun; ++k) point[k] -= summit_[k] - foothold_[k];
    aim_at(point);
}

/// The point is a clause already, so the front must get it, whichever zones it lies in.
void Learner::hand_over() {
    if (std::exchange(has_news_, false)) context_.upper_bounds.add(best_);
    context_.upper_bounds.publish(true);
}

void Learner::take_refutation() {
    hand_over();
    std::vector<Int> corner(p_);
    for (int k = 0; k < p_; ++k) corner[k] = encoding_.widened(k, target_[k], solver_.core()[k]);
    close(corner);
    ++refutations_;
    run_ = 0;
    is_descending_ = is_descending_ && target_ != foothold_;
    if (is_descending_) aim_at(foothold_);
}

Solver::Result Learner::shape_counters(std::int64_t work_limit) {
    const Solver::Result result = cores_->search(work_limit);
    if (result == Solver::Result::kSolution) {
        encoding_.read(best_);
        context_.upper_bounds.add(best_);
    }
    if (cores_->is_done()) {
        cores_.reset();
        encoding_.add_totals();
        catch_up();
    }
    return result;
}

Solver::Result Learner::search_target(std::int64_t work_limit) {
    const Solver::Result result = solver_.search(work_limit);
    if (result == Solver::Result::kSolution) take_solution();
    if (result == Solver::Result::kRefuted) take_refutation();
    if (result == Solver::Result::kRestarted && is_descending_) encoding_.prefer(best_);
    if (result == Solver::Result::kRestarted && context_.settings.learning == Learning::kAuto)
        consult_bound();
    return result;
}

int Learner::search(std::vector<ZoneId>& zones, std::int64_t work) {
    const std::int64_t end = this->work() + work;
    const std::int64_t conflicts = solver_.conflicts();
    const int refutations = refutations_;
    own_work_ += std::ssize(zones) * p_;
    if (!cores_) catch_up();
    auto result = Solver::Result::kRestarted;
    do {
        if (!cores_ && !is_descending_) {
            if (!next_zone(zones)) break;
            const Point corner = context_.zones().point(zones.back());
            if (!std::ranges::equal(corner, target_)) aim_at(corner);
        }
        if (result != Solver::Result::kPaused && !context_.count_node()) break;
        const std::int64_t limit =
            solver_.work() + work / 8 +
            std::clamp<std::int64_t>(end - this->work(), 0, kWorkPerStopCheck);
        result = cores_ ? shape_counters(limit) : search_target(limit);
    } while (this->work() < end && !context_.limits.should_stop());
    hand_over();
    context_.statistics.conflicts += solver_.conflicts() - conflicts;

    context_.zones().refresh(zones);
    std::erase_if(zones, [this](ZoneId zone) { return close_if_refuted(zone); });
    return refutations_ - refutations;
}

}  // namespace pymobb
