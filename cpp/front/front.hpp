// The points found so far, each with a solution. All methods may be called from any thread.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "front/archive.hpp"
#include "front/guarantee.hpp"
#include "front/point_log.hpp"
#include "model/model.hpp"

namespace pymobb {

/// Points with their solutions, packed to as few bits as the bounds allow.
struct Batch {
    std::vector<Int> points;
    std::vector<std::uint64_t> solutions;
};

class Front {
public:
    explicit Front(std::shared_ptr<const Model> model);

    [[nodiscard]] const Model& model() const { return *model_; }
    [[nodiscard]] int size() const { return size_; }
    [[nodiscard]] std::size_t bytes() const { return bytes_; }

    [[nodiscard]] Guarantee& guarantee() { return guarantee_; }
    [[nodiscard]] const Guarantee& guarantee() const { return guarantee_; }

    /// Notes that every feasible point is within this shift of one that is here already. With no
    /// point here, nothing is feasible.
    void prove(Shift shift) {
        guarantee_.accept(size_ > 0 ? std::move(shift) : Shift(model_->p), size_);
    }

    /// For each objective, how far its best and worst points are apart.
    [[nodiscard]] std::vector<Int> ranges() const;

    /// Appends a feasible solution and its point to a batch.
    void pack(Point point, std::span<const Int> solution, Batch& batch) const;

    /// Writes solution i of a batch.
    template <class Value>
    void unpack(const Batch& batch, std::size_t i, std::span<Value> solution) const {
        const auto words = record(batch.solutions, i, words_);
        for (int j = 0; j < length(fields_); ++j) {
            const auto [word, shift, mask] = fields_[j];
            solution[j] = static_cast<Value>(words[word] >> shift & mask);
        }
    }

    /// Offers a solution, and says whether it was taken. Throws if it is infeasible.
    bool add(std::span<const Int> solution);

    /// Empties the batch into the front, and appends the points that were taken to the log. Without
    /// `wait` it gives up if another thread is at work.
    void merge(Batch& batch, PointLog& log, bool wait);

    /// Whether one of its points weakly dominates this one.
    [[nodiscard]] bool covers(Point point) const;

    [[nodiscard]] Batch snapshot() const;

    /// See Archive::nearest.
    [[nodiscard]] Batch nearest(std::span<const double> point, int count) const;

    /// The points that came after `cursor`, which starts at 0 and is moved on.
    std::vector<Int> points_since(std::uint64_t& cursor) const;

    /// The same with their solutions, and only those within a box.
    Batch since(std::uint64_t& cursor, Point box) const;

    /// The words of a solution in a batch.
    [[nodiscard]] int words() const { return static_cast<int>(words_); }

private:
    struct Field {
        int word;
        int shift;
        std::uint64_t mask;
    };

    [[nodiscard]] Batch batch_of(std::span<const int> slots) const;
    std::vector<int> slots_since(std::uint64_t& cursor) const;
    bool take(const Batch& batch, std::size_t i);

    std::shared_ptr<const Model> model_;
    std::vector<Field> fields_;
    std::size_t words_ = 1;
    std::atomic<int> size_ = 0;
    std::atomic<std::size_t> bytes_ = 0;

    Guarantee guarantee_;

    mutable std::mutex mutex_;
    Archive archive_;
    std::vector<std::uint64_t> solutions_;  ///< By slot.
    std::vector<std::uint64_t> arrival_;    ///< By slot.
    std::uint64_t arrivals_ = 0;
};

/// The front's ranges, each at least the objective's stride.
std::vector<double> units_of(const Front& front);

/// The largest part of a shift in those units.
double share_of_ranges(const Front& front, const Shift& shift);

/// A shift that is `step` times smaller as a share of the front's ranges, as far as `least` allows.
/// Those may still be far too short, so no part falls by more than the square of that.
Shift finer(const Front& front, const Shift& shift, double step, Point least);

}  // namespace pymobb
