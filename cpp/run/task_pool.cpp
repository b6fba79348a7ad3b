#include "run/task_pool.hpp"

#include <algorithm>
#include <utility>

namespace pymobb {

/// Halves as sort_spatially() does, so that each piece is compact.
void TaskPool::divide(std::size_t begin, std::size_t end, int pieces) {
    if (pieces > 1 && end - begin > 1) {
        const std::size_t middle = begin + spatial_half(end - begin);
        divide(begin, middle, (pieces + 1) / 2);
        divide(middle, end, (pieces + 1) / 2);
        return;
    }
    Ticket& ticket = tickets_.emplace_back(Ticket{{}, *shift_, length(pieces_)});
    ticket.task.corners.reserve((end - begin) * width_);
    for (std::size_t i = begin * width_; i < end * width_; ++i)
        ticket.task.corners.push_back(corners_[i] - (*shift_)[i % shift_->size()]);
    pieces_.push_back({begin, end, 1});
}

void TaskPool::open_round(Shift shift, std::vector<Int> corners, int pieces) {
    const std::scoped_lock lock(mutex_);
    shift_ = std::move(shift);
    corners_ = std::move(corners);
    pieces_.clear();
    divide(0, corners_.size() / width_, pieces);
    open_pieces_ = length(pieces_);
    update_hunger();
    changed_.notify_all();
}

std::optional<TaskPool::Ticket> TaskPool::take(bool within_round) {
    std::unique_lock lock(mutex_);
    const auto is_over = [&] { return is_closed_ || (within_round && !shift_); };
    ++waiting_;
    update_hunger();
    changed_.wait(lock, [&] { return is_over() || !tickets_.empty(); });
    --waiting_;
    std::optional<Ticket> ticket;
    if (!is_over()) {
        ticket = std::move(tickets_.front());
        tickets_.pop_front();
    }
    update_hunger();
    return ticket;
}

void TaskPool::finish(const Ticket& ticket) {
    const std::scoped_lock lock(mutex_);
    ensure("a task belongs to an open piece of this round",
           [&] { return shift_ == ticket.shift && pieces_[ticket.piece].open_tasks > 0; });
    if (--pieces_[ticket.piece].open_tasks > 0 || --open_pieces_ > 0) return;
    shift_.reset();
    changed_.notify_all();
}

void TaskPool::share(Task task, int piece) {
    const std::scoped_lock lock(mutex_);
    ++pieces_[piece].open_tasks;
    tickets_.push_back({std::move(task), *shift_, piece});
    update_hunger();
    changed_.notify_one();
}

void TaskPool::close() {
    const std::scoped_lock lock(mutex_);
    is_closed_ = true;
    changed_.notify_all();
}

TaskPool::Progress TaskPool::progress(bool with_zones) const {
    const std::scoped_lock lock(mutex_);
    Progress progress{shift_, {}};
    if (!with_zones || !shift_) return progress;
    std::vector<Int>& open = progress.open_zones.emplace();
    for (const auto [begin, end, open_tasks] : pieces_) {
        if (open_tasks == 0) continue;
        const auto piece = std::span(corners_).subspan(begin * width_, (end - begin) * width_);
        open.insert(open.end(), piece.begin(), piece.end());
    }
    return progress;
}

}  // namespace pymobb
