// A polyhedron in objective space, as both half-spaces and generators (double description).
//
// It starts as a point plus the positive orthant. Generators are vertices and rays, in homogeneous
// coordinates. Degenerate vertices are the rule here, so adjacency is decided by incidence sets,
// never by rank. Floating-point error can misplace a vertex; no pruning rests on vertices.
//
// Generators sit in numbered slots. One keeps its slot until it is cut off or prune() is called.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "bound/bit_matrix.hpp"
#include "lp/certificate.hpp"

namespace pymobb {

class Polyhedron {
public:
    /// Distances below this, in the given units of the objectives, count as zero.
    static constexpr double kTolerance = 1e-7;

    static constexpr int kUntagged = -1;  ///< The tag of a new generator.
    static constexpr int kVacant = -2;    ///< The tag of a slot that holds none.

    /// What an intersection did, and its working memory.
    class Change {
    public:
        /// The slots of the new generators.
        [[nodiscard]] std::span<const int> created() const { return created_; }

    private:
        friend class Polyhedron;
        std::vector<int> created_;
        std::vector<int> outside_;
        std::vector<int> on_plane_;
        std::vector<double> distances_;
        std::vector<std::pair<int, int>> edges_;
        std::vector<int> planes_;
        std::vector<BitMatrix::Word> neighbours_;
    };

    Polyhedron(std::span<const double> apex, std::span<const double> units);

    /// Intersects with weights.z >= level, and says whether that removed anything.
    bool intersect(Halfspace half_space, Change& change);

    /// Forgets vacant slots, and the half-spaces that touch no generator. With `to_facets` it keeps
    /// only facets, for which the polyhedron must have full dimension.
    void prune(bool to_facets);

    [[nodiscard]] int slot_count() const { return length(tags_); }
    [[nodiscard]] std::span<const double> vertex(int g) const { return generator(g).first(p_); }

    /// Whether generator g is a vertex that no other point of the polyhedron dominates.
    [[nodiscard]] bool is_minimal(int g) const;

    /// A number that stays with a generator, for the caller's use.
    [[nodiscard]] int& tag(int g) { return tags_[g]; }
    [[nodiscard]] int tag(int g) const { return tags_[g]; }

    /// Appends the half-spaces that bound from below.
    void append_cuts(std::vector<double>& halfspaces) const;

    [[nodiscard]] std::size_t bytes() const {
        return heap_bytes(units_, half_spaces_, supports_, generators_, tags_, vacant_) +
               planes_at_.bytes() + generators_on_.bytes();
    }

private:
    [[nodiscard]] std::span<const double> generator(int g) const {
        return record(generators_, g, p_ + 1);
    }
    [[nodiscard]] double total_weight(Halfspace half_space) const;
    [[nodiscard]] bool is_facet(int h) const;

    void mark(int g, int h) {
        planes_at_.set(g, h);
        generators_on_.set(h, g);
    }
    int add_half_space(Halfspace half_space);
    int add_generator();
    void remove_generator(int g);

    void classify(Halfspace half_space, Change& change) const;
    void find_neighbours(int g, Change& change) const;
    [[nodiscard]] bool is_edge(int b, const Change& change) const;
    int add_crossing(int outer, int inner, std::span<const double> distances);

    int p_;
    std::vector<double> units_;
    std::vector<double> half_spaces_;
    std::vector<std::uint32_t> supports_;  ///< By half-space: the objectives with positive weight.
    std::vector<double> generators_;       ///< p coordinates, then 1 for a vertex or 0 for a ray.
    std::vector<int> tags_;
    std::vector<int> vacant_;

    // Incidence, both ways round.
    BitMatrix planes_at_;
    BitMatrix generators_on_;
};

}  // namespace pymobb
