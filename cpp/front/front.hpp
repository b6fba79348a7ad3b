// The points found so far, each with a solution. All methods may be called from any thread.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "front/guarantee.hpp"
#include "front/store.hpp"
#include "model/model.hpp"

namespace pymobb {

class Front {
public:
    explicit Front(std::shared_ptr<const Model> model);

    [[nodiscard]] const Model& model() const { return *model_; }
    [[nodiscard]] const Packing& packing() const { return packing_; }
    [[nodiscard]] int size() const { return size_; }
    [[nodiscard]] std::size_t bytes() const { return bytes_; }

    /// Whether it keeps segments: there are two objectives, and each counts a continuous column.
    [[nodiscard]] bool has_segments() const { return has_segments_; }

    /// The numbers that give a zone: see Zones.
    [[nodiscard]] int zone_width() const { return has_segments_ ? 4 : model_->p; }

    [[nodiscard]] Guarantee& guarantee() { return guarantee_; }
    [[nodiscard]] const Guarantee& guarantee() const { return guarantee_; }

    /// Notes that every feasible point is within this shift of one that is here already. With no
    /// point here, nothing is feasible.
    void prove(Shift shift) {
        guarantee_.accept(size_ > 0 ? std::move(shift) : Shift(model_->p), size_);
    }

    /// Set once the objectives have been traded against each other with the integers fixed. The
    /// front is then no finite set, unless all such trades are dominated.
    std::atomic<bool> has_trade_off = false;

    /// The points that a search for a few has chosen (run/spread.hpp). Others may dominate them.
    [[nodiscard]] std::vector<std::vector<Int>> targets() const {
        const std::scoped_lock lock(mutex_);
        return targets_;
    }

    void set_targets(std::vector<std::vector<Int>> targets) {
        const std::scoped_lock lock(mutex_);
        targets_ = std::move(targets);
    }

    /// For each objective, its best and its worst value.
    [[nodiscard]] std::vector<Interval> extent() const;

    /// For each objective, how far those are apart.
    [[nodiscard]] std::vector<Int> ranges() const;

    /// The shift at which objective k counts as exact, if it has this extent.
    [[nodiscard]] double tolerance(int k, Interval extent) const;

    /// Appends a solution to a batch. Throws if it is infeasible.
    void check_in(std::span<const Int> solution, Batch& batch) const;

    /// Offers a batch, and counts the solutions that were taken.
    int add(const Batch& batch);

    /// The same for one solution, which is checked.
    bool add(std::span<const Int> solution);

    /// Empties the batch into the front, and appends the points that were taken to the log. Without
    /// `wait` it gives up if another thread is at work.
    void merge(Batch& batch, PointLog& log, bool wait);

    /// Whether it weakly dominates a point.
    [[nodiscard]] bool covers(Point point) const;

    [[nodiscard]] Batch snapshot() const;

    /// See Archive::nearest.
    [[nodiscard]] Batch nearest(std::span<const double> point, int count) const;

    /// The points that came after `cursor`, which starts at 0 and is moved on.
    std::vector<Int> points_since(std::uint64_t& cursor) const;

    /// The same with their solutions, and only those within a box.
    Batch since(std::uint64_t& cursor, Point box) const;

    /// Gives what `read` makes of the envelope, which must not outlive the call. Needs segments.
    template <class Read>
    auto with_envelope(Read read) const {
        const std::scoped_lock lock(mutex_);
        return read(*store_->envelope());
    }

private:
    int take(const Batch& batch, PointLog* log);

    std::shared_ptr<const Model> model_;
    Packing packing_;
    bool has_segments_;
    std::vector<Int> everywhere_;
    std::atomic<int> size_ = 0;
    std::atomic<std::size_t> bytes_ = 0;

    Guarantee guarantee_;

    mutable std::mutex mutex_;
    std::unique_ptr<Store> store_;
    std::vector<std::vector<Int>> targets_;
};

/// The front's ranges, each at least a little of the objective's stride.
std::vector<double> units_of(const Front& front);

/// The largest part of a shift in those units.
double share_of_ranges(const Front& front, const Shift& shift);

/// A shift that is `step` times smaller as a share of the front's ranges, as far as `least` allows.
/// Those may still be far too short, so no part falls by more than the square of that.
Shift finer(const Front& front, const Shift& shift, double step, Point least);

}  // namespace pymobb
