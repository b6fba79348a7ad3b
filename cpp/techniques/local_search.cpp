// Pareto local search: tries each move on each solution of the front, and goes on from those that
// turn out to be new. The moves are learnt from neighbours on the front (moves.hpp), so it grows
// stronger as the front fills. It needs no LP, and supplies only feasible points.
#include <algorithm>
#include <deque>
#include <functional>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "heuristics/moves.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// A solution from elsewhere is compared with so many of the nearest. Its own finds teach little.
constexpr int kTeachers = 8;

constexpr int kMostSuspects = 32;

/// All members get the newer moves once their number has grown by this factor.
constexpr double kSweepGrowth = 1.2;

/// The work of a test against a suspect, of passing over a member, and of unpacking a variable.
constexpr int kSuspectWork = 3;
constexpr int kMemberWork = 4;
constexpr int kUnpackWork = 6;

/// It hopes to add this share to the front, and must first read each point, for about so much work.
constexpr double kHopedGrowth = 0.1;
constexpr double kReadingWork = 1e4;

constexpr double kLocalSearchRoom = 1e8;

class LocalSearch final : public Technique {
public:
    using Technique::Technique;

    void begin_task() override { box_.clear(); }

    [[nodiscard]] Bid bid() override {
        const int size = upper_bounds_.front().size();
        return {.favour = size > 1 ? 1.0 : 0.0,
                .hope = kHopedGrowth * size,
                .set_up = usual_set_up() + kReadingWork * size};
    }

    Report run(std::int64_t budget) override;
    [[nodiscard]] std::size_t bytes() const override {
        return (moves_ ? moves_->bytes() : 0) + archive_.bytes() + solution_bytes_ +
               heap_bytes(members_, unread_.points, unread_.solutions);
    }

private:
    struct Member {
        SparseVector solution;  ///< In the root's columns.
        int moves_tried = 0;
        bool is_usable = true;  ///< Presolve may have ruled out a solution that the user gave.
        bool is_news = false;   ///< Whether the front has yet to get it.
    };

    [[nodiscard]] bool has_unread() const { return read_ * root_.p < unread_.points.size(); }
    void turn_to_task();
    void read_next();
    void admit(Point point, Member member);
    bool is_dominated(Point point);
    void try_moves(int slot);
    void start_sweep();
    void hand_over();

    const Model& root_ = context_.root;
    UpperBoundSet& upper_bounds_ = context_.upper_bounds;
    std::optional<Moves> moves_;  ///< Made on its first turn.
    Archive archive_{root_.p};
    std::int64_t archive_work_ = Archive::look_up_work(root_.p);
    std::vector<Int> box_;  ///< Around the points that border on the task's zones.
    /// A neighbour must beat the front by a grain, or moves could gain a unit at a time for ever,
    /// and by a part of the shift, or it would crowd the front with points that close no gap.
    std::vector<Int> margins_;
    std::vector<Member> members_;  ///< By slot.
    std::size_t solution_bytes_ = 0;
    std::deque<int> queue_;  ///< The slots to try moves on.
    int moves_at_sweep_ = 0;
    std::int64_t work_ = 0;

    std::uint64_t cursor_ = 0;  ///< See Front::since.
    Batch unread_;
    std::size_t read_ = 0;

    // Scratch.
    std::vector<Int> suspects_;  ///< Points that dominate other neighbours of the member in hand.
    std::vector<int> fitting_;
    std::vector<Int> x_;
    std::vector<Int> activity_;
};

/// It reads only the points around the task's zones, so threads work on different parts.
void LocalSearch::turn_to_task() {
    const Point shift = upper_bounds_.shift();
    const Point top = context_.zones().point(context_.zones().root());
    std::vector<Int> margins(root_.p);
    for (int k = 0; k < root_.p; ++k) {
        box_.push_back(top[k] + shift[k] + context_.zones().step(k));
        margins[k] = shift[k] / 4;
        for (const auto [j, a] : root_.by_row[k])
            margins[k] = std::max(margins[k], std::abs(a) * (root_.grain(j) - 1));
    }
    if (std::exchange(margins_, margins) != margins) {
        for (Member& member : members_) member.moves_tried = 0;
    }
    queue_.clear();
    cursor_ = moves_at_sweep_ = 0;
}

void LocalSearch::admit(Point point, Member member) {
    const int slot = *archive_.insert(point);  // NOLINT(*-optional-access): it is not dominated
    members_.resize(std::max(length(members_), slot + 1));
    solution_bytes_ += heap_bytes(member.solution) - heap_bytes(members_[slot].solution);
    work_ += 3 * archive_work_ + std::ssize(member.solution);
    members_[slot] = std::move(member);
    queue_.push_back(slot);
}

void LocalSearch::read_next() {
    const std::size_t i = read_++;
    const Point point = record(unread_.points, i, root_.p);
    work_ += archive_work_;
    if (archive_.find_below(point)) return;

    upper_bounds_.unpack(unread_, i, x_);
    work_ += std::int64_t{kUnpackWork} * upper_bounds_.front().model().n() + root_.row_count();
    if (!root_.evaluate(x_, activity_) ||
        !std::ranges::equal(point, std::span(activity_).first(root_.p))) {
        admit(point, {.solution = {}, .is_usable = false});
        return;
    }
    SparseVector solution;
    for (int j = 0; j < root_.n(); ++j) {
        if (x_[j] != 0) solution.push_back({j, x_[j]});
    }
    const std::vector<double> place(point.begin(), point.end());
    for (const int slot : archive_.nearest(place, kTeachers)) {
        work_ += archive_work_;
        if (members_[slot].is_usable) work_ += moves_->learn(members_[slot].solution, solution);
    }
    admit(point, {.solution = std::move(solution)});
}

bool LocalSearch::is_dominated(Point point) {
    const bool is_caught = with_dimension(root_.p, [&](auto p) {
        for (std::size_t i = 0; i < suspects_.size(); i += p) {
            work_ += kSuspectWork;
            if (at_most(&suspects_[i], point.data(), p)) return true;
        }
        return false;
    });
    if (is_caught) return true;
    work_ += archive_work_;
    const auto slot = archive_.find_below(point);
    if (slot && length(suspects_) < kMostSuspects * root_.p)
        std::ranges::copy(archive_.point(*slot), std::back_inserter(suspects_));
    return slot.has_value();
}

void LocalSearch::try_moves(int slot) {
    Member& member = members_[slot];
    work_ += kMemberWork;
    if (!member.is_usable || member.moves_tried == moves_->size() ||
        !at_most(archive_.point(slot).data(), box_.data(), root_.p)) {
        return;
    }
    const int first = std::exchange(member.moves_tried, moves_->size());
    work_ += moves_->list_fitting(member.solution, first, fitting_);

    // A neighbour may take the member's slot.
    const SparseVector solution = member.solution;
    const std::vector<Int> own(archive_.point(slot).begin(), archive_.point(slot).end());
    std::vector<Int> point(root_.p);
    std::vector<Int> handicapped(root_.p);
    std::ranges::transform(own, margins_, handicapped.begin(), std::plus{});
    suspects_ = own;
    for (const int move : fitting_) {
        std::ranges::transform(handicapped, moves_->step(move), point.begin(), std::plus{});
        if (is_dominated(point)) continue;
        std::ranges::transform(own, moves_->step(move), point.begin(), std::plus{});
        admit(point, {.solution = sum_of(solution, moves_->change(move), 1), .is_news = true});
    }
}

void LocalSearch::start_sweep() {
    if (moves_->size() <= kSweepGrowth * moves_at_sweep_) return;
    moves_at_sweep_ = moves_->size();
    std::ranges::copy(archive_.slots(), std::back_inserter(queue_));
}

/// Only what has lasted to the end of a turn is worth splitting zones by.
void LocalSearch::hand_over() {
    for (const int slot : archive_.slots()) {
        if (!std::exchange(members_[slot].is_news, false)) continue;
        x_.assign(root_.n(), 0);
        for (const auto [j, value] : members_[slot].solution) x_[j] = value;
        if (!root_.evaluate(x_, activity_)) throw std::logic_error("a move broke a row");
        upper_bounds_.add(x_);
    }
    work_ += std::int64_t{kMemberWork} * archive_.size();
}

Technique::Report LocalSearch::run(std::int64_t budget) {
    if (!moves_) moves_.emplace(root_);
    if (box_.empty()) turn_to_task();
    upper_bounds_.publish(true);
    const std::int64_t passes = std::int64_t{kMemberWork} * upper_bounds_.front().size();
    budget += 10 * passes;
    if (!has_unread()) {
        unread_ = upper_bounds_.front().since(cursor_, box_);
        read_ = 0;
        work_ += passes;
    }
    while (has_unread() && work_ < budget) read_next();
    if (queue_.empty()) start_sweep();
    for (; !queue_.empty() && work_ < budget; queue_.pop_front()) try_moves(queue_.front());
    hand_over();
    return {std::exchange(work_, 0), 0, exceeds(kLocalSearchRoom)};
}

}  // namespace

std::unique_ptr<Technique> make_local_search(Site& site) {
    if (site.context.settings.learning == Learning::kOnly) return nullptr;
    return std::make_unique<LocalSearch>(site);
}

}  // namespace pymobb
