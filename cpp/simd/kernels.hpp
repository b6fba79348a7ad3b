// The inner loops of the engine. One source is compiled once for any processor and once for AVX2;
// kernels() picks between them at run time.
//
// Arrays are read in whole vectors: a length called `padded` is a multiple of kLanes.
#pragma once

#include <cstdint>

namespace pymobb::simd {

inline constexpr int kLanes = 8;

constexpr int padded(int count) { return (count + kLanes - 1) / kLanes * kLanes; }

/// The number of boxes that Kernels::boxes_under tests at once.
inline constexpr int kBoxes = 2 * kLanes;

/// The ratio of an entry that cannot enter the basis.
inline constexpr float kNoRatio = 1e30F;

struct Sieve;

/// One row of a simplex tableau, over the non-basic variables.
struct TableauRow {
    const double* alpha;
    const double* reduced;
    const double* direction;  ///< +1 at a lower bound, -1 at an upper bound, 0 if it cannot move.
    int padded;
};

/// Points with p objectives, as in groups.hpp.
struct LabelFilter {
    const std::int32_t* const* levels;
    int top_level;
    int p;
    std::int64_t tests;  ///< Counts the groups that were tested.
};

struct Kernels {
    const char* name;

    /// out = the sum of factors[i] * rows[i]. `out` may be one of the rows.
    void (*combine)(double* out, const double* const* rows, const double* factors, int count,
                    int padded);

    /// Subtracts column[i] * pivot from each row i of a matrix, and renews its squared norm. Skips
    /// the rows whose factor is zero.
    void (*eliminate)(double* matrix, int stride, int rows, const double* column,
                      const double* pivot, int padded, double* norms);

    /// out = matrix * vector.
    void (*multiply)(double* out, const double* matrix, int stride, int rows, const double* vector,
                     int padded);

    /// The dual ratios of the entries that move the row's variable in the direction `sign`.
    void (*ratios)(float* out, TableauRow row, double sign);

    /// The index of a least value.
    int (*least)(const float* values, int padded);

    /// Lists and counts the values that lie outside their bounds by more than the tolerance.
    int (*outside)(int* out, const double* values, const double* lower, const double* upper,
                   double tolerance, int padded);

    /// `columns` holds p arrays of `padded` coordinates. For each point from `begin` to `end`, sets
    /// bit k of `out` if it exceeds some other point in coordinate k and in no other.
    void (*sole_excesses)(const std::int64_t* columns, int padded, int p, int begin, int end,
                          std::uint32_t* out);

    /// The same for up to 14 coordinates of 16 bits, padded to a multiple of 32 points.
    void (*narrow_sole_excesses)(const std::int16_t* columns, int padded, int p, int begin, int end,
                                 std::uint32_t* out);

    /// `columns` holds p arrays of kBoxes coordinates. Gives a bit for each box whose coordinates
    /// are all at most those of the key.
    unsigned (*boxes_under)(const float* columns, const float* key, int p);

    /// Moves to the front the labels, p + 1 numbers each, that no point of the filter weakly
    /// dominates. Counts them.
    int (*keep_undominated)(LabelFilter& filter, std::int32_t* labels, int count);

    /// See sieve.hpp.
    bool (*sift)(Sieve& sieve);
};

/// The kernels for this processor, or the portable ones if PYMOBB_SIMD=portable is set.
const Kernels& kernels();

namespace portable {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}

}  // namespace pymobb::simd
