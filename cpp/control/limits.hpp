// Why a search ends, and the limits that all its threads share.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <utility>

#include "control/settings.hpp"

namespace pymobb {

enum class Outcome : std::uint8_t {
    kRunning,
    kFinished,
    kStopped,
    kTimeLimit,
    kNodeLimit,
    kMemoryLimit,
};

class Limits {
public:
    explicit Limits(const Settings& settings) : settings_(settings) {}

    /// The first reason stands.
    void stop(Outcome reason) {
        Outcome running = Outcome::kRunning;
        reason_.compare_exchange_strong(running, reason);
    }

    [[nodiscard]] Outcome reason() const { return reason_.load(std::memory_order_relaxed); }
    [[nodiscard]] bool is_stopped() const { return reason() != Outcome::kRunning; }

    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

    /// Like is_stopped(), but looks at the clock first. Every long loop asks this.
    bool should_stop() {
        if (settings_.time_limit && seconds() >= *settings_.time_limit) stop(Outcome::kTimeLimit);
        return is_stopped();
    }

    /// Says whether one more node is allowed.
    bool admit_node() {
        if (settings_.node_limit && nodes_++ >= *settings_.node_limit) stop(Outcome::kNodeLimit);
        return !is_stopped();
    }

    /// Replaces one holder's share of the memory in use.
    void account(std::size_t& share, std::size_t bytes) {
        const std::size_t change = bytes - std::exchange(share, bytes);  // May wrap, and back.
        const std::size_t total = bytes_ += change;
        if (settings_.memory_limit && static_cast<double>(total) > *settings_.memory_limit * 1e6) {
            stop(Outcome::kMemoryLimit);
        }
    }

private:
    const Settings& settings_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::atomic<Outcome> reason_ = Outcome::kRunning;
    alignas(64) std::atomic<std::int64_t> nodes_ = 0;
    std::atomic<std::size_t> bytes_ = 0;
};

}  // namespace pymobb
