// A polyhedron in objective space, as both half-spaces and generators (double description).
//
// It starts as a point plus the positive orthant. Generators are vertices and rays, in homogeneous
// coordinates. Degenerate vertices are the rule here, so adjacency is decided by incidence sets,
// never by rank. Floating-point error can misplace a vertex; no pruning rests on vertices.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lp/certificate.hpp"

namespace pymobb {

class Polyhedron {
public:
    /// Distances below this, in the given units of the objectives, count as zero.
    static constexpr double kTolerance = 1e-7;

    /// The tag of a new generator.
    static constexpr int kUntagged = -1;

    Polyhedron(std::span<const double> apex, std::span<const double> units);

    /// Intersects with weights.z >= level, and says whether that removed anything.
    bool intersect(Cut half_space);

    /// Forgets the half-spaces that touch no generator. With `to_facets` it keeps only facets, for
    /// which the polyhedron must have full dimension.
    void prune(bool to_facets);

    [[nodiscard]] int generator_count() const { return length(tags_); }
    [[nodiscard]] std::span<const double> vertex(int g) const {
        return record(generators_, g, p_ + 1).first(p_);
    }

    /// Whether generator g is a vertex that no other point of the polyhedron dominates.
    [[nodiscard]] bool is_minimal(int g) const;

    /// A number that stays with a generator, for the caller's use.
    [[nodiscard]] int& tag(int g) { return tags_[g]; }
    [[nodiscard]] int tag(int g) const { return tags_[g]; }

    /// Appends the half-spaces that bound from below.
    void append_cuts(std::vector<double>& cuts) const;

    [[nodiscard]] std::size_t bytes() const {
        return heap_bytes(units_, half_spaces_, supports_, generators_, incidence_, tags_);
    }

private:
    using Word = std::uint64_t;
    static constexpr int kWordBits = 64;

    [[nodiscard]] std::span<const Word> incidence(int g) const {
        return record(incidence_, g, words_);
    }
    [[nodiscard]] bool touches(int g, int h) const {
        return (incidence(g)[h / kWordBits] >> (h % kWordBits) & 1U) != 0;
    }
    void mark(int g, int h) {
        record(incidence_, g, words_)[h / kWordBits] |= Word{1} << (h % kWordBits);
    }
    [[nodiscard]] int shared(int a, int b) const;
    [[nodiscard]] bool is_edge(int a, int b, std::span<const int> neighbours) const;
    [[nodiscard]] bool is_facet(int h) const;

    int add_half_space(Cut half_space);
    void add_crossing(int outer, int inner, std::span<const double> distances);
    void remove_generator(int g);

    int p_;
    int words_ = 1;
    std::vector<double> units_;
    std::vector<double> half_spaces_;
    std::vector<std::uint32_t> supports_;  ///< By half-space: the objectives with positive weight.
    std::vector<double> generators_;       ///< p coordinates, then 1 for a vertex or 0 for a ray.
    std::vector<Word> incidence_;          ///< By generator: the half-spaces that it lies on.
    std::vector<int> tags_;
};

}  // namespace pymobb
