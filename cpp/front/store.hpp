// Where a front keeps what it has: separate points, or an envelope with segments.
//
// Both take and give batches. Two solutions with the same integers have a feasible segment between
// them, so an envelope needs no more than that the ends of each segment follow each other.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "front/envelope.hpp"
#include "front/packing.hpp"
#include "front/point_log.hpp"

namespace pymobb {

/// An objective that counts a continuous column is proven to a share of its range. If that is less
/// than LPs can decide, to a share of its values, and at least to a number of steps.
inline double tolerance_of(Interval extent) {
    constexpr double kOfRange = 5e-7;
    constexpr double kOfValues = 0x1p-35;
    constexpr double kFewestSteps = 8 * Envelope::kNoise;
    const auto range = static_cast<double>(extent.upper - extent.lower);
    const auto size = static_cast<double>(std::max(-extent.lower, extent.upper));
    return std::max({kOfRange * range, kOfValues * size, kFewestSteps});
}

class Store {
public:
    Store() = default;
    Store(const Store&) = delete;
    Store(Store&&) = delete;
    Store& operator=(const Store&) = delete;
    Store& operator=(Store&&) = delete;
    virtual ~Store() = default;

    /// Takes what is new in a batch, appends that to the log if there is one, and counts it.
    virtual int take(const Batch& batch, PointLog* log) = 0;

    /// What came after `cursor`, which is moved on, and reaches into a box. The solutions are left
    /// out unless they are wanted.
    virtual Batch since(std::uint64_t& cursor, Point box, bool with_solutions) const = 0;

    /// See Archive::nearest.
    [[nodiscard]] virtual Batch nearest(std::span<const double> point, int count) const = 0;

    /// Whether it weakly dominates a point.
    [[nodiscard]] virtual bool covers(Point point) const = 0;

    /// For each objective, the least and the greatest value. Both are 0 if there is none.
    [[nodiscard]] virtual std::vector<Interval> extent() const = 0;

    [[nodiscard]] virtual const Envelope* envelope() const { return nullptr; }
    [[nodiscard]] virtual int size() const = 0;
    [[nodiscard]] virtual std::size_t bytes() const = 0;
};

std::unique_ptr<Store> make_point_store(int p, const Packing& packing);
std::unique_ptr<Store> make_segment_store(const Packing& packing);

}  // namespace pymobb
