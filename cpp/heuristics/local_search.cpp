#include "heuristics/local_search.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <stdexcept>
#include <utility>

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

}  // namespace

LocalSearch::LocalSearch(const Model& root, UpperBoundSet& upper_bounds)
    : root_(root),
      upper_bounds_(upper_bounds),
      moves_(root),
      archive_(root.p),
      archive_work_(Archive::look_up_work(root.p)),
      margins_(root.p) {
    for (int k = 0; k < root.p; ++k) {
        for (const auto [j, a] : root.by_row[k])
            margins_[k] = std::max(margins_[k], std::abs(a) * (root.grain(j) - 1));
    }
}

std::size_t LocalSearch::bytes() const {
    return moves_.bytes() + archive_.bytes() + solution_bytes_ +
           heap_bytes(members_, unread_.points, unread_.solutions);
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
        if (members_[slot].is_usable) work_ += moves_.learn(members_[slot].solution, solution);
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
    if (!member.is_usable || member.moves_tried == moves_.size()) return;
    const int first = std::exchange(member.moves_tried, moves_.size());
    work_ += moves_.list_fitting(member.solution, first, fitting_);

    // A neighbour may take the member's slot.
    const SparseVector solution = member.solution;
    const std::vector<Int> own(archive_.point(slot).begin(), archive_.point(slot).end());
    std::vector<Int> point(root_.p);
    std::vector<Int> handicapped(root_.p);
    std::ranges::transform(own, margins_, handicapped.begin(), std::plus{});
    suspects_ = own;
    for (const int move : fitting_) {
        std::ranges::transform(handicapped, moves_.step(move), point.begin(), std::plus{});
        if (is_dominated(point)) continue;
        std::ranges::transform(own, moves_.step(move), point.begin(), std::plus{});
        admit(point, {.solution = sum_of(solution, moves_.change(move), 1), .is_news = true});
    }
}

void LocalSearch::start_sweep() {
    if (moves_.size() <= kSweepGrowth * moves_at_sweep_) return;
    moves_at_sweep_ = moves_.size();
    std::ranges::copy(archive_.slots(), std::back_inserter(queue_));
}

/// Only what has lasted to the end of a turn is worth splitting zones by.
int LocalSearch::hand_over() {
    int count = 0;
    for (const int slot : archive_.slots()) {
        if (!std::exchange(members_[slot].is_news, false)) continue;
        x_.assign(root_.n(), 0);
        for (const auto [j, value] : members_[slot].solution) x_[j] = value;
        if (!root_.evaluate(x_, activity_)) throw std::logic_error("a move broke a row");
        upper_bounds_.add(x_);
        ++count;
    }
    work_ += std::int64_t{kMemberWork} * archive_.size();
    return count;
}

LocalSearch::Report LocalSearch::search(std::int64_t work) {
    if (!has_unread()) {
        unread_ = upper_bounds_.front().since(cursor_);
        read_ = 0;
        work_ += std::int64_t{kMemberWork} * upper_bounds_.front().size();
    }
    while (has_unread() && work_ < work) read_next();
    if (queue_.empty()) start_sweep();
    for (; !queue_.empty() && work_ < work; queue_.pop_front()) try_moves(queue_.front());
    const int points = hand_over();
    return {std::exchange(work_, 0), points};
}

}  // namespace pymobb
