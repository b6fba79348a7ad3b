#include <algorithm>

#include "front/archive.hpp"
#include "front/store.hpp"

namespace pymobb {
namespace {

class PointStore final : public Store {
public:
    PointStore(int p, const Packing& packing) : p_(p), words_(packing.words()), archive_(p) {}

    int take(const Batch& batch, PointLog* log) override {
        int taken = 0;
        for (std::size_t i = 0; i < batch.points.size() / p_; ++i) {
            const auto slot = archive_.insert(record(batch.points, i, p_));
            if (!slot) continue;
            if (*slot == length(arrival_)) {
                arrival_.push_back(0);
                solutions_.resize(solutions_.size() + words_);
            }
            arrival_[*slot] = ++arrivals_;
            std::ranges::copy(record(batch.solutions, i, words_),
                              record(solutions_, *slot, words_).begin());
            if (log != nullptr) log->append(record(batch.points, i, p_), {&batch});
            ++taken;
        }
        return taken;
    }

    Batch since(std::uint64_t& cursor, Point box, bool with_solutions) const override {
        std::vector<int> slots = archive_.slots();
        std::erase_if(slots, [&](int slot) {
            return arrival_[slot] <= cursor ||
                   !at_most(archive_.point(slot).data(), box.data(), p_);
        });
        cursor = arrivals_;
        return batch_of(slots, with_solutions ? words_ : 0);
    }

    [[nodiscard]] Batch nearest(std::span<const double> point, int count) const override {
        return batch_of(archive_.nearest(point, count), words_);
    }

    [[nodiscard]] bool covers(Point point) const override {
        return archive_.find_below(point).has_value();
    }

    [[nodiscard]] std::vector<Interval> extent() const override {
        return size() > 0 ? archive_.extent() : std::vector<Interval>(p_);
    }

    [[nodiscard]] int size() const override { return archive_.size(); }

    [[nodiscard]] std::size_t bytes() const override {
        return archive_.bytes() + heap_bytes(solutions_, arrival_);
    }

private:
    [[nodiscard]] Batch batch_of(std::span<const int> slots, int words) const {
        Batch batch;
        for (const int slot : slots)
            batch.append(archive_.point(slot), record(solutions_, slot, words_).first(words));
        return batch;
    }

    int p_;
    int words_;
    Archive archive_;
    std::vector<std::uint64_t> solutions_;  ///< By slot.
    std::vector<std::uint64_t> arrival_;    ///< By slot.
    std::uint64_t arrivals_ = 0;
};

}  // namespace

std::unique_ptr<Store> make_point_store(int p, const Packing& packing) {
    return std::make_unique<PointStore>(p, packing);
}

}  // namespace pymobb
