// The numbers of the engine, and their limits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

namespace pymobb {

/// Everything that decides feasibility or dominance is exact in this type.
using Int = std::int64_t;

/// Holds the product of two of those.
__extension__ using Wide = __int128;

/// A point of objective space with integer coordinates: the image of a solution, or a corner.
using Point = std::span<const Int>;

/// Sets of objectives fit one word.
inline constexpr int kMaxObjectives = 32;

/// The limit on the sum of |a_j| * upper_j over a row. Activities, their differences and shifted
/// corners then stay under kUnbounded, and a difference of two of those fits an Int.
inline constexpr Int kMaxActivity = Int{1} << 60;

/// Infinity, in row sides and corners.
inline constexpr Int kUnbounded = Int{1} << 62;

struct Interval {
    Int lower;
    Int upper;

    bool operator==(const Interval&) const = default;
};

/// The size of a container, as the signed type that indexes it here.
template <class Container>
int length(const Container& container) {
    return static_cast<int>(container.size());
}

/// Rounds a value that is at least -0.5 and fits an Int. std::lround would be a library call.
inline Int nearest(double value) {
    return static_cast<Int>(value + 0.5);  // NOLINT(bugprone-incorrect-roundings)
}

/// a / b, rounded down, for b > 0.
inline Int floor_quotient(Int a, Int b) { return a / b - static_cast<Int>(a % b < 0); }

/// Record i of an array of records that are `width` long.
template <class Container>
auto record(Container& flat, std::size_t i, std::size_t width) {
    return std::span(flat.data() + i * width, width);
}

/// The heap memory behind some vectors.
template <class... T>
std::size_t heap_bytes(const std::vector<T>&... vectors) {
    return ((vectors.capacity() * sizeof(T)) + ...);
}

/// Calls body(p) with p as a compile-time constant where it is small, so that loops over the
/// objectives unroll.
template <class Body>
decltype(auto) with_dimension(int p, Body&& body) {
    switch (p) {
        case 2: return body(std::integral_constant<int, 2>{});
        case 3: return body(std::integral_constant<int, 3>{});
        case 4: return body(std::integral_constant<int, 4>{});
        case 5: return body(std::integral_constant<int, 5>{});
        case 6: return body(std::integral_constant<int, 6>{});
        default: return body(p);
    }
}

/// Whether a <= b in all p coordinates, without a branch.
template <class Dimension>
bool at_most(const Int* a, const Int* b, Dimension p) {
    Int signs = 0;
    for (int k = 0; k < p; ++k) signs |= b[k] - a[k];
    return signs >= 0;
}

}  // namespace pymobb
