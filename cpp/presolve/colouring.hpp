// An equitable colouring of a graph with weighted edges (McKay, 1981): vertices of one colour have
// the same edges into each colour.
//
// The vertices lie in a list, colour by colour, and a colour is the place where its run begins.
// That depends on nothing but the graph's shape. So if a symmetry takes v to w, then singling out v
// in one copy and w in another gives the same colours to the vertices that it pairs.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/sparse.hpp"

namespace pymobb {

class Colouring {
public:
    using Graph = Sparse<std::uint64_t>;

    /// The colour `part` was cut off the end of `whole`.
    struct Split {
        int whole;
        int part;

        bool operator==(const Split&) const = default;
    };

    /// Vertices with different keys get different colours.
    Colouring(const Graph& graph, std::span<const std::uint64_t> keys);

    [[nodiscard]] int colour(int vertex) const { return colours_[vertex]; }
    [[nodiscard]] std::span<const int> members(int colour) const {
        return std::span(vertices_).subspan(colour, sizes_[colour]);
    }

    /// Gives a vertex a colour of its own.
    void single_out(int vertex);

    /// All since the start.
    [[nodiscard]] std::span<const Split> splits() const { return splits_; }

    /// Goes back to the start.
    void reset();

    std::int64_t work = 0;  ///< Edges and vertices looked at.

private:
    void split_touched();
    void refine(std::size_t first_split);

    const Graph& graph_;
    std::vector<int> vertices_;
    std::vector<int> places_;   ///< By vertex.
    std::vector<int> colours_;  ///< By vertex.
    std::vector<int> sizes_;    ///< By colour.
    std::vector<Split> splits_;
    std::vector<std::uint64_t> sums_;  ///< By vertex. 0 unless it is touched.
    std::vector<int> touched_;
};

}  // namespace pymobb
