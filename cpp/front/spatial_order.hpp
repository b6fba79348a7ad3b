// Puts points in the order of the leaves of a k-d tree, so that each run of a list is compact.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace pymobb {

/// Where a point starts in a flat list of values, with room for one of its coordinates.
template <class Value>
struct Placed {
    Value key;
    std::size_t start;
};

/// Halves by each of the p coordinates in turn. `half_of(count)` says where to cut a part, or 0 to
/// leave it as it is.
template <class Value, class Half>
void order_by_medians(std::span<Placed<Value>> items, const Value* values, int p, Half half_of,
                      int axis = 0) {
    const std::size_t half = half_of(items.size());
    if (half == 0) return;
    for (Placed<Value>& item : items) item.key = values[item.start + axis];
    std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(half), {},
                             &Placed<Value>::key);
    order_by_medians(items.first(half), values, p, half_of, (axis + 1) % p);
    order_by_medians(items.subspan(half), values, p, half_of, (axis + 1) % p);
}

}  // namespace pymobb
