#include "simd/sieve.hpp"

#include "simd/kernels.hpp"
#include "simd/vector.hpp"

namespace pymobb::simd::PYMOBB_ISA {
namespace {

constexpr int kLevelCost = kBudget / kBudgetLevels;

/// The table is sorted into this many buckets of cost.
constexpr int kBuckets = 64;
constexpr int kBucketCost = kBudget / kBuckets;

/// The work of a step of the walk and of a look-up among the zones, in tests of one vector.
constexpr int kStepWork = 12;
constexpr int kLookUpWork = 12;

/// Width is the number of lanes if that is known at compile time, and otherwise 0.
template <int Width>
class Sifter {
public:
    explicit Sifter(Sieve& sieve)
        : sieve_(sieve), capacity_(padded(sieve.table_limit + kBuckets) | kLanes) {
        Lane* next = sieve.scratch;
        const auto take = [&next](long size) { return (next += size) - size; };
        entries_ = take(static_cast<long>(capacity_) * width());
        columns_ = take(static_cast<long>(capacity_) * width());
        least_ = take((sieve.blocks + 1L) * kBudgetLevels * width());
        rooms_ = take((sieve.blocks + 2L) * width());
        entry_cost_ = take(capacity_);
        entry_parent_ = take(capacity_);
        entry_option_ = take(capacity_);
        bucket_start_ = take(capacity_);
        order_ = take(capacity_);
        passed_ = take(capacity_);
        path_ = take(sieve.blocks);
    }

    bool run() {
        fill_table();
        sort_table();
        sieve_.work += size_ * (width() / 2L + 2);
        bound_completions();
        for (int l = 0; l < width(); l += kLanes) store(rooms_ + l, load<Ints>(sieve_.room + l));
        return walk(0, sieve_.blocks, kBudget - 1);
    }

private:
    [[nodiscard]] int width() const { return Width != 0 ? Width : sieve_.width; }

    template <class Value>
    Value* lanes(Value* array, long i) const {
        return array + i * width();
    }

    /// The least that the table and the blocks before `block` can use within a level of budget.
    [[nodiscard]] Lane* least(int block, int level) const {
        return lanes(least_, (block - table_blocks_) * kBudgetLevels + level);
    }

    [[nodiscard]] bool fits(const Lane* room, const Lane* use) const {
        Ints signs{};
        for (int l = 0; l < width(); l += kLanes)
            signs |= load<Ints>(room + l) - load<Ints>(use + l);
        return negatives(signs) == 0;
    }

    void lower_to(Lane* bound, const Lane* use) const {
        for (int l = 0; l < width(); l += kLanes) {
            store(bound + l, min(load<Ints>(bound + l), load<Ints>(use + l)));
        }
    }

    void fill_table() {
        for (int l = 0; l < width(); l += kLanes) store(entries_ + l, Ints{});
        entry_cost_[0] = 0;
        for (; table_blocks_ < sieve_.blocks; ++table_blocks_) {
            int size = size_;
            for (int option = sieve_.first_option[table_blocks_];
                 option < sieve_.first_option[table_blocks_ + 1]; ++option) {
                const int cost = sieve_.cost[option];
                int count = 0;
                for (int entry = 0; entry < size_; ++entry) {
                    passed_[count] = entry;
                    count += static_cast<int>(entry_cost_[entry] + cost < kBudget);
                }
                if (size + count > sieve_.table_limit) return;
                const Lane* use = lanes(sieve_.use, option);
                for (int i = 0; i < count; ++i, ++size) {
                    const int entry = passed_[i];
                    for (int l = 0; l < width(); l += kLanes) {
                        store(lanes(entries_, size) + l,
                              load<Ints>(lanes(entries_, entry) + l) + load<Ints>(use + l));
                    }
                    entry_cost_[size] = entry_cost_[entry] + cost;
                    entry_parent_[size] = entry;
                    entry_option_[size] = option;
                }
            }
            size_ = size;
        }
    }

    [[nodiscard]] int bucket_of(int entry) const {
        if (sieve_.key_lane < 0) return entry_cost_[entry] / kBucketCost;
        return (lanes(entries_, entry)[sieve_.key_lane] - key_least_) >> key_shift_;
    }

    /// Copies the lanes of the table into columns, sorted by bucket.
    void sort_table() {
        if (sieve_.key_lane >= 0) {
            Lane most = 0;
            for (int entry = 0; entry < size_; ++entry) {
                const Lane key = lanes(entries_, entry)[sieve_.key_lane];
                key_least_ = min(key, key_least_);
                most = key > most ? key : most;
            }
            while ((most - key_least_) >> key_shift_ >= size_) ++key_shift_;
            buckets_ = ((most - key_least_) >> key_shift_) + 1;
        }
        int* end = bucket_start_ + 1;
        for (int bucket = -1; bucket < buckets_; ++bucket) end[bucket] = 0;
        for (int entry = 0; entry < size_; ++entry) ++end[passed_[entry] = bucket_of(entry)];
        for (int bucket = 0, total = 0; bucket < buckets_; ++bucket) {
            total += end[bucket];
            end[bucket] = total - end[bucket];
        }
        const int size = size_;
        for (int entry = 0; entry < size; ++entry) order_[end[passed_[entry]]++] = entry;
        for (int l = 0; l < sieve_.filter; ++l) {
            Lane* __restrict column = columns_ + static_cast<long>(l) * capacity_;
            for (int place = 0; place < size; ++place)
                column[place] = lanes(entries_, order_[place])[l];
            store(column + size, Ints{} + kNoRoom);
        }
    }

    void bound_completions() {
        for (long l = 0; l < static_cast<long>(kBudgetLevels) * width(); l += kLanes) {
            store(least_ + l, Ints{});
        }
        for (int entry = 0; entry < size_; ++entry) {
            lower_to(least(table_blocks_, entry_cost_[entry] / kLevelCost), lanes(entries_, entry));
        }
        for (int level = 1; level < kBudgetLevels; ++level) {
            lower_to(least(table_blocks_, level), least(table_blocks_, level - 1));
        }
        for (int block = table_blocks_; block < sieve_.blocks; ++block) {
            const Lane* before = least(block, 0);
            Lane* after = least(block + 1, 0);
            const int all = kBudgetLevels * width();
            for (int l = 0; l < all; l += kLanes) store(after + l, load<Ints>(before + l));
            for (int option = sieve_.first_option[block]; option < sieve_.first_option[block + 1];
                 ++option) {
                const int skip = sieve_.cost[option] / kLevelCost * width();
                for (int l = 0; l < width(); l += kLanes) {
                    const Ints use = load<Ints>(lanes(sieve_.use, option) + l);
                    for (int i = l; i + skip < all; i += width()) {
                        store(after + skip + i,
                              min(load<Ints>(after + skip + i), load<Ints>(before + i) + use));
                    }
                }
            }
        }
    }

    /// Completes the path so far from the table, then with each option of a block before `end`.
    bool walk(int depth, int end, int budget) {
        const Lane* room = lanes(rooms_, depth);
        Lane* next = lanes(rooms_, depth + 1);
        if (sieve_.work > sieve_.work_limit) return false;
        if (fits(room, least(table_blocks_, budget / kLevelCost)) && !scan(depth, budget)) {
            return false;
        }
        for (int block = table_blocks_; block < end; ++block) {
            int option = sieve_.first_option[block];
            if (sieve_.cost[option] > budget) break;
            for (; option < sieve_.first_option[block + 1] && sieve_.cost[option] <= budget;
                 ++option) {
                const int rest = budget - sieve_.cost[option];
                for (int l = 0; l < width(); l += kLanes) {
                    store(next + l,
                          load<Ints>(room + l) - load<Ints>(lanes(sieve_.use, option) + l));
                }
                sieve_.work += kStepWork + width() / 4;
                if (!fits(next, least(block, rest / kLevelCost))) continue;
                path_[depth] = option;
                if (!walk(depth + 1, block, rest)) return false;
            }
        }
        return true;
    }

    /// Lists the groups of eight entries in which some entry has room in all lanes, with a mask of
    /// those.
    template <int Filter>
    int filter_groups(const Lane* room, int begin, int end) {
        const int filter = Filter != 0 ? Filter : sieve_.filter;
        const long stride = capacity_;
        const Lane* __restrict columns = columns_;
        int* __restrict passed = passed_;
        int count = 0;
        for (int place = begin; place < end; place += kLanes) {
            Ints signs{};
#pragma GCC unroll 4
            for (int l = 0; l < filter; ++l)
                signs |= room[l] - load<Ints>(columns + l * stride + place);
            const int mask = static_cast<int>(negatives(signs) ^ 0xFFU);
            passed[count] = place << kLanes | mask;
            count += static_cast<int>(mask != 0);
        }
        return count;
    }

    [[nodiscard]] int start_of(std::int64_t bucket) const {
        return bucket_start_[bucket < 0 ? 0 : min<std::int64_t>(bucket, buckets_)];
    }

    bool scan(int depth, int budget) {
        const Lane* room = lanes(rooms_, depth);
        Lane* left = lanes(rooms_, depth + 1);
        int begin = 0;
        int end = 0;
        if (sieve_.key_lane < 0) {
            end = bucket_start_[budget / kBucketCost + 1];
        } else {
            const std::int64_t top = room[sieve_.key_lane] - key_least_;
            const std::int64_t window =
                static_cast<std::int64_t>(sieve_.key_window * (budget + 1)) + sieve_.key_margin;
            begin = start_of((top - window) >> key_shift_);
            end = start_of((top >> key_shift_) + 1);
        }
        sieve_.work += (end - begin + 2L * kLanes) * (sieve_.filter + 2) / (4 * kLanes);
        int count = 0;
        switch (sieve_.filter) {
            case 4: count = filter_groups<4>(room, begin, end); break;
            case 5: count = filter_groups<5>(room, begin, end); break;
            case 6: count = filter_groups<6>(room, begin, end); break;
            case 7: count = filter_groups<7>(room, begin, end); break;
            case 8: count = filter_groups<8>(room, begin, end); break;
            default: count = filter_groups<0>(room, begin, end);
        }
        for (int i = 0; i < count; ++i) {
            for (unsigned mask = passed_[i] & 0xFF; mask != 0; mask &= mask - 1) {
                const int entry = order_[(passed_[i] >> kLanes) + __builtin_ctz(mask)];
                Ints signs{};
                for (int l = 0; l < width(); l += kLanes) {
                    const Ints rest = load<Ints>(room + l) - load<Ints>(lanes(entries_, entry) + l);
                    store(left + l, rest);
                    signs |= rest;
                }
                sieve_.work += kLookUpWork;
                if (negatives(signs) != 0) continue;
                if (in_zone(left + sieve_.bound_lane) && !report(depth, entry)) {
                    return false;
                }
            }
        }
        return true;
    }

    /// Objectives is p if that is known at compile time, and otherwise 0.
    template <int Objectives>
    bool in_zone(const Lane* room, int level, long group) const {
        const long p = Objectives != 0 ? Objectives : sieve_.p;
        const Lane* need = sieve_.need[level] + group * (p + 1) * kLanes;
        Ints signs{};
        for (long l = 0; l <= p; ++l) signs |= room[l] - load<Ints>(need + l * kLanes);
        unsigned mask = negatives(signs) ^ 0xFFU;
        if (level == 0) return mask != 0;
        for (; mask != 0; mask &= mask - 1) {
            if (in_zone<Objectives>(room, level - 1, group * kLanes + __builtin_ctz(mask)))
                return true;
        }
        return false;
    }

    bool in_zone(const Lane* room) const {
        switch (sieve_.p) {
            case 3: return in_zone<3>(room, sieve_.top_level, 0);
            case 4: return in_zone<4>(room, sieve_.top_level, 0);
            case 5: return in_zone<5>(room, sieve_.top_level, 0);
            case 6: return in_zone<6>(room, sieve_.top_level, 0);
            default: return in_zone<0>(room, sieve_.top_level, 0);
        }
    }

    bool report(int depth, int entry) {
        for (; entry != 0; entry = entry_parent_[entry]) path_[depth++] = entry_option_[entry];
        return sieve_.found(sieve_.context, path_, depth);
    }

    Sieve& sieve_;
    int capacity_;
    int table_blocks_ = 0;
    int size_ = 1;
    int buckets_ = kBuckets;
    Lane key_least_ = 0;
    int key_shift_ = 0;
    int* bucket_start_;
    Lane* entries_;
    Lane* columns_;
    Lane* least_;
    Lane* rooms_;
    int* entry_cost_;
    int* entry_parent_;
    int* entry_option_;
    int* order_;
    int* passed_;
    int* path_;
};

}  // namespace

bool sift(Sieve& sieve) {
    if (sieve.width == kLanes) return Sifter<kLanes>(sieve).run();
    if (sieve.width == 2 * kLanes) return Sifter<2 * kLanes>(sieve).run();
    return Sifter<0>(sieve).run();
}

}  // namespace pymobb::simd::PYMOBB_ISA
