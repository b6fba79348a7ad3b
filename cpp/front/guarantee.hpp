// What is proven about a front: a shift within which every feasible point has a found one. It never
// gets worse in any objective. All methods may be called from any thread.
#pragma once

#include <algorithm>
#include <chrono>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

using Shift = std::vector<Int>;

class Guarantee {
public:
    struct Entry {
        double seconds;  ///< Since the front was made.
        int points;
        Shift shift;
    };

    explicit Guarantee(int p) : excess_(p), pending_(p) {}

    /// What must be added to each shift, since LPs could not decide a zone of a mixed model.
    [[nodiscard]] Shift excess() const {
        const std::scoped_lock lock(mutex_);
        Shift most = excess_;
        for (int k = 0; k < length(most); ++k) most[k] = std::max(most[k], pending_[k]);
        return most;
    }

    void concede(Point excess) {
        const std::scoped_lock lock(mutex_);
        for (int k = 0; k < length(excess_); ++k) pending_[k] = std::max(pending_[k], excess[k]);
    }

    /// A whole round has ended. It has searched again what earlier ones could not decide.
    void close_round() {
        const std::scoped_lock lock(mutex_);
        excess_ = std::exchange(pending_, Shift(pending_.size()));
    }

    /// The seconds since it was made.
    [[nodiscard]] double age() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

    [[nodiscard]] std::optional<Shift> shift() const {
        const std::scoped_lock lock(mutex_);
        return history_.empty() ? std::nullopt : std::optional(history_.back().shift);
    }

    /// Takes a shift that is proven, unless it is worse in some objective. The least of two shifts
    /// in each objective would not be proven.
    void accept(Shift shift, int points) {
        const std::scoped_lock lock(mutex_);
        if (!history_.empty() &&
            !at_most(shift.data(), history_.back().shift.data(), length(shift)))
            return;
        if (history_.size() == kLongestHistory)
            std::erase_if(history_,
                          [is_odd = true](const Entry&) mutable { return is_odd = !is_odd; });
        history_.push_back({age(), points, std::move(shift)});
    }

    [[nodiscard]] std::vector<Entry> history() const {
        const std::scoped_lock lock(mutex_);
        return history_;
    }

    /// Takes a halfspace (certificate.hpp) that holds the whole true front. Once it is full, new
    /// ones replace the later half in turn. The first are from the ends, and spread over the front.
    void add_root_bound(std::span<const double> halfspace) {
        const std::scoped_lock lock(mutex_);
        const std::size_t place =
            count_ < kMostBounds ? count_ : kMostBounds / 2 + count_ % (kMostBounds / 2);
        bounds_.resize(std::min(++count_, kMostBounds) * halfspace.size());
        std::ranges::copy(halfspace, record(bounds_, place, halfspace.size()).begin());
    }

    [[nodiscard]] std::vector<double> root_bounds() const {
        const std::scoped_lock lock(mutex_);
        return bounds_;
    }

private:
    static constexpr std::size_t kLongestHistory = 256;
    static constexpr std::size_t kMostBounds = 1024;

    mutable std::mutex mutex_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::vector<Entry> history_;
    Shift excess_;
    Shift pending_;
    std::vector<double> bounds_;
    std::size_t count_ = 0;
};

}  // namespace pymobb
