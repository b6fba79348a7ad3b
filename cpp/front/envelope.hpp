// The front of two objectives that holds segments: the boundary of all that has been found
// (chain.hpp), with the solutions behind each of its pieces.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "front/chain.hpp"

namespace pymobb {

/// A solution that ends a segment, or stands alone.
struct Vertex {
    std::array<Int, 2> point;
    std::vector<std::uint64_t> solution;  ///< Packed, with its integers first.
    std::uint64_t arrival;
};
using VertexPtr = std::shared_ptr<const Vertex>;

class Envelope {
public:
    /// What rounding can move a place by, with room to spare.
    static constexpr double kNoise = 0x1p14;

    /// A piece lies on the segment between two vertices, or on a ray from one, which is then both.
    struct Span {
        Piece piece;
        VertexPtr first;
        VertexPtr second;

        [[nodiscard]] bool is_ray() const { return first == second; }
    };

    Envelope();

    /// Takes a polyline of solutions with the same integers, where it is lower. Says if it was.
    bool insert(std::span<const VertexPtr> vertices);

    [[nodiscard]] bool is_undercut_by(const Chain& chain) const;

    /// In order. Until something is found, they have no vertices.
    [[nodiscard]] const std::vector<Span>& spans() const { return spans_; }

    /// About as many as it takes to list the front.
    [[nodiscard]] int point_count() const { return point_count_; }

    /// Those behind the spans that reach under a corner. The two of a segment follow each other.
    [[nodiscard]] std::vector<VertexPtr> vertices(std::uint64_t arrived_after, Place corner) const;

private:
    [[nodiscard]] std::span<const Span> within_reach(const Chain& chain) const;

    std::vector<Span> spans_;
    int point_count_ = 0;
};

}  // namespace pymobb
