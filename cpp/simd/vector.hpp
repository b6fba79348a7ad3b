// Vectors of 32 bytes, in the vector extension of GCC and Clang.
//
// Only the kernel sources include this, and they use nothing from the standard library: the linker
// would be free to hand an AVX2 copy of a shared inline function to the portable code.
#pragma once

#include <cstdint>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace pymobb::simd::PYMOBB_ISA {

using Doubles = double __attribute__((vector_size(32)));
using Longs = std::int64_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));
using Ints = std::int32_t __attribute__((vector_size(32)));
using Shorts = std::int16_t __attribute__((vector_size(32)));
using HalfFloats = float __attribute__((vector_size(16)));

template <class Vector, class Value>
inline Vector load(const Value* from) {
    Vector vector;
    __builtin_memcpy(&vector, from, sizeof vector);
    return vector;
}

template <class Vector, class Value>
inline void store(Value* to, Vector vector) {
    __builtin_memcpy(to, &vector, sizeof vector);
}

template <class Vector>
inline Vector min(Vector a, Vector b) {
    return a < b ? a : b;
}

inline double sum(Doubles v) { return (v[0] + v[2]) + (v[1] + v[3]); }

/// A bit for each negative lane.
inline unsigned negatives(Ints v) {
#ifdef __AVX2__
    return _mm256_movemask_ps(__builtin_bit_cast(__m256, v));
#else
    unsigned mask = 0;
    for (int i = 0; i < 8; ++i) mask |= static_cast<unsigned>(v[i] < 0) << i;
    return mask;
#endif
}

inline unsigned negatives(Longs v) {
#ifdef __AVX2__
    return _mm256_movemask_pd(__builtin_bit_cast(__m256d, v));
#else
    unsigned mask = 0;
    for (int i = 0; i < 4; ++i) mask |= static_cast<unsigned>(v[i] < 0) << i;
    return mask;
#endif
}

}  // namespace pymobb::simd::PYMOBB_ISA
