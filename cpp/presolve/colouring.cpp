#include "presolve/colouring.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace pymobb {
namespace {

/// Sorting a vertex takes about as long as this many edges.
constexpr int kSortWork = 4;

}  // namespace

Colouring::Colouring(const Graph& graph, std::span<const std::uint64_t> keys)
    : graph_(graph),
      vertices_(keys.size()),
      colours_(keys.size()),
      sizes_(keys.size()),
      sums_(keys.begin(), keys.end()) {
    std::iota(vertices_.begin(), vertices_.end(), 0);
    places_ = touched_ = vertices_;
    sizes_[0] = length(keys);
    splits_.push_back({0, 0});
    split_touched();
    refine(0);
    splits_.clear();
}

/// Splits each colour by the sums of its vertices. Those that are not touched keep the colour.
void Colouring::split_touched() {
    const auto key = [this](int vertex) { return std::pair(colours_[vertex], sums_[vertex]); };
    std::ranges::sort(touched_, {}, key);
    work += kSortWork * std::ssize(touched_);
    for (auto first = touched_.begin(); first != touched_.end();) {
        const auto shared = key(*first);
        const auto last =
            std::find_if(first, touched_.end(), [&](int v) { return key(v) != shared; });
        const int whole = shared.first;
        const auto size = static_cast<int>(last - first);
        if (size < sizes_[whole]) {
            sizes_[whole] -= size;
            const int part = whole + sizes_[whole];
            sizes_[part] = size;
            splits_.push_back({whole, part});
            for (int place = part; const int vertex : std::span(first, last)) {
                const int other = vertices_[place];
                std::swap(vertices_[place++], vertices_[places_[vertex]]);
                std::swap(places_[vertex], places_[other]);
                colours_[vertex] = part;
            }
        }
        first = last;
    }
    for (const int vertex : touched_) sums_[vertex] = 0;
    touched_.clear();
}

/// The edges into what is left of a colour follow from those into its parts.
void Colouring::refine(std::size_t first_split) {
    for (std::size_t next = first_split; next < splits_.size(); ++next) {
        for (const int vertex : members(splits_[next].part)) {
            work += length(graph_[vertex]);
            for (const auto [other, weight] : graph_[vertex]) {
                if (sizes_[colours_[other]] == 1) continue;
                if (sums_[other] == 0) touched_.push_back(other);
                sums_[other] = (sums_[other] + 2 * weight) | 1U;
            }
        }
        split_touched();
    }
}

void Colouring::single_out(int vertex) {
    const std::size_t first_split = splits_.size();
    touched_.push_back(vertex);
    split_touched();
    refine(first_split);
}

void Colouring::reset() {
    for (; !splits_.empty(); splits_.pop_back()) {
        const auto [whole, part] = splits_.back();
        for (const int vertex : members(part)) colours_[vertex] = whole;
        sizes_[whole] += sizes_[part];
        work += sizes_[part];
    }
}

}  // namespace pymobb
