#include "simd/kernels.hpp"

#include "simd/sieve.hpp"
#include "simd/vector.hpp"

namespace pymobb::simd::PYMOBB_ISA {
namespace {

/// Smaller tableau entries, in rows scaled to a largest coefficient of 1, are rounding noise.
constexpr float kPivotTolerance = 1e-7F;

/// Added to each reduced cost, so that the largest pivot wins among near ties (Harris).
constexpr float kDualTolerance = 1e-10F;

void combine(double* out, const double* const* rows, const double* factors, int count, int padded) {
    for (int j = 0; j < padded; j += kLanes) {
        Doubles low{};
        Doubles high{};
        for (int i = 0; i < count; ++i) {
            low += factors[i] * load<Doubles>(rows[i] + j);
            high += factors[i] * load<Doubles>(rows[i] + j + 4);
        }
        store(out + j, low);
        store(out + j + 4, high);
    }
}

void eliminate(double* matrix, int stride, int rows, const double* column, const double* pivot,
               int padded, double* norms) {
    for (int i = 0; i < rows; ++i, matrix += stride) {
        const double factor = column[i];
        if (factor == 0) continue;
        Doubles low_squares{};
        Doubles high_squares{};
        for (int j = 0; j < padded; j += kLanes) {
            const Doubles low = load<Doubles>(matrix + j) - factor * load<Doubles>(pivot + j);
            const Doubles high =
                load<Doubles>(matrix + j + 4) - factor * load<Doubles>(pivot + j + 4);
            store(matrix + j, low);
            store(matrix + j + 4, high);
            low_squares += low * low;
            high_squares += high * high;
        }
        norms[i] = sum(low_squares + high_squares);
    }
}

void multiply(double* out, const double* matrix, int stride, int rows, const double* vector,
              int padded) {
    for (int i = 0; i < rows; ++i, matrix += stride) {
        Doubles low{};
        Doubles high{};
        for (int j = 0; j < padded; j += kLanes) {
            low += load<Doubles>(matrix + j) * load<Doubles>(vector + j);
            high += load<Doubles>(matrix + j + 4) * load<Doubles>(vector + j + 4);
        }
        out[i] = sum(low + high);
    }
}

/// a * b for eight entries, narrowed.
Floats product(const double* a, const double* b) {
    const auto low = __builtin_convertvector(load<Doubles>(a) * load<Doubles>(b), HalfFloats);
    const auto high =
        __builtin_convertvector(load<Doubles>(a + 4) * load<Doubles>(b + 4), HalfFloats);
    return Floats{low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3]};
}

void ratios(float* out, TableauRow row, double sign) {
    const Floats zero{};
    for (int j = 0; j < row.padded; j += kLanes) {
        const Floats pivot = product(row.alpha + j, row.direction + j) * static_cast<float>(sign);
        const Floats cost = product(row.reduced + j, row.direction + j);
        const Floats ratio = ((cost > zero ? cost : zero) + kDualTolerance) / pivot;
        store(out + j, pivot > kPivotTolerance ? ratio : zero + kNoRatio);
    }
}

int least(const float* values, int padded) {
    // Positive floats are ordered like their bit patterns, and integer minima have less latency.
    Ints best = load<Ints>(values);
    Ints where{};
    for (int j = kLanes; j < padded; j += kLanes) {
        const Ints next = load<Ints>(values + j);
        where = next < best ? Ints{} + j : where;
        best = min(next, best);
    }
    Ints all = min(best, __builtin_shufflevector(best, best, 4, 5, 6, 7, 0, 1, 2, 3));
    all = min(all, __builtin_shufflevector(all, all, 2, 3, 0, 1, 6, 7, 4, 5));
    all = min(all, __builtin_shufflevector(all, all, 1, 0, 3, 2, 5, 4, 7, 6));
    const int lane = __builtin_ctz(negatives(all == best));
    return where[lane] + lane;
}

int outside(int* out, const double* values, const double* lower, const double* upper,
            double tolerance, int padded) {
    const auto test = [&](int j) {
        const auto value = load<Doubles>(values + j);
        return negatives(Longs((value + tolerance < load<Doubles>(lower + j)) |
                               (value - tolerance > load<Doubles>(upper + j))));
    };
    int count = 0;
    for (int j = 0; j < padded; j += kLanes) {
        for (unsigned mask = test(j) | test(j + 4) << 4; mask != 0; mask &= mask - 1) {
            out[count++] = j + __builtin_ctz(mask);
        }
    }
    return count;
}

template <class Vector, class Value>
void sole_excesses(const Value* columns, int padded, int p, int begin, int end,
                   std::uint32_t* out) {
    constexpr int kWidth = sizeof(Vector) / sizeof(Value);
    for (int i = begin; i < end; ++i) {
        Vector sole{};
        for (int j = 0; j < padded; j += 2 * kWidth) {
            Vector low{};
            Vector high{};
            for (const Value* column = columns + static_cast<long>(p) * padded;
                 column != columns;) {
                column -= padded;
                low = low + low - (column[i] > load<Vector>(column + j));
                high = high + high - (column[i] > load<Vector>(column + j + kWidth));
            }
            sole |= (low & ((low & (low - 1)) == 0)) | (high & ((high & (high - 1)) == 0));
        }
        out[i] = 0;
        for (int lane = 0; lane < kWidth; ++lane) out[i] |= static_cast<std::uint32_t>(sole[lane]);
    }
}

unsigned boxes_under(const float* columns, const float* key, int p) {
    Ints low = ~Ints{};
    Ints high = low;
    for (int k = 0; k < p; ++k, columns += kBoxes) {
        low &= load<Floats>(columns) <= key[k];
        high &= load<Floats>(columns + kLanes) <= key[k];
    }
    return negatives(low) | negatives(high) << kLanes;
}

/// Objectives is p if that is known at compile time, and otherwise 0.
template <int Objectives>
bool is_dominated(LabelFilter& filter, const Lane* label, int level, long group) {
    const long p = Objectives != 0 ? Objectives : filter.p;
    const Lane* least = filter.levels[level] + group * p * kLanes;
    Ints signs{};
    for (long k = 0; k < p; ++k) signs |= label[k] - load<Ints>(least + k * kLanes);
    ++filter.tests;
    unsigned mask = negatives(signs) ^ 0xFFU;
    if (level == 0) return mask != 0;
    for (; mask != 0; mask &= mask - 1) {
        if (is_dominated<Objectives>(filter, label, level - 1,
                                     group * kLanes + __builtin_ctz(mask)))
            return true;
    }
    return false;
}

template <int Objectives>
int keep_undominated_of(LabelFilter& filter, Lane* labels, int count) {
    const long width = (Objectives != 0 ? Objectives : filter.p) + 1;
    int kept = 0;
    for (int i = 0; i < count; ++i) {
        const Lane* label = labels + i * width;
        if (is_dominated<Objectives>(filter, label, filter.top_level, 0)) continue;
        for (long k = 0; k < width; ++k) labels[kept * width + k] = label[k];
        ++kept;
    }
    return kept;
}

int keep_undominated(LabelFilter& filter, Lane* labels, int count) {
    switch (filter.p) {
        case 6: return keep_undominated_of<6>(filter, labels, count);
        case 4: return keep_undominated_of<4>(filter, labels, count);
        case 5: return keep_undominated_of<5>(filter, labels, count);
        default: return keep_undominated_of<0>(filter, labels, count);
    }
}

}  // namespace

const Kernels kKernels{
    .name = PYMOBB_ISA_NAME,
    .combine = combine,
    .eliminate = eliminate,
    .multiply = multiply,
    .ratios = ratios,
    .least = least,
    .outside = outside,
    .sole_excesses = sole_excesses<Longs, std::int64_t>,
    .narrow_sole_excesses = sole_excesses<Shorts, std::int16_t>,
    .boxes_under = boxes_under,
    .keep_undominated = keep_undominated,
    .sift = sift,
};

}  // namespace pymobb::simd::PYMOBB_ISA
