// Inequalities that each point of the true front satisfies, as found at the root by anyone. Only
// the guarantee of a stopped search rests on them. All methods may be called from any thread.
#pragma once

#include <algorithm>
#include <mutex>
#include <span>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

class Floor {
public:
    /// Takes a cut as in certificate.hpp. Once it is full, new cuts replace the later half in turn.
    /// The first ones are from the ends of the front, and spread over all of it.
    void add(std::span<const double> cut) {
        const std::scoped_lock lock(mutex_);
        const std::size_t place =
            count_ < kMostCuts ? count_ : kMostCuts / 2 + count_ % (kMostCuts / 2);
        cuts_.resize(std::min(++count_, kMostCuts) * cut.size());
        std::ranges::copy(cut, record(cuts_, place, cut.size()).begin());
    }

    [[nodiscard]] std::vector<double> cuts() const {
        const std::scoped_lock lock(mutex_);
        return cuts_;
    }

private:
    static constexpr std::size_t kMostCuts = 1024;

    mutable std::mutex mutex_;
    std::vector<double> cuts_;
    std::size_t count_ = 0;
};

}  // namespace pymobb
