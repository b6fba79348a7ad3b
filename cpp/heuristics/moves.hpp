// Changes that have led from one good solution to another, and so may do that again.
//
// The difference of two solutions falls into parts that no row ties together. Each is a move:
// in an assignment an alternating cycle, in a path a detour, in a choice a swap. So the moves fit
// the model, though nothing here knows what the model is.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

/// The nonzero values of a solution, or of a change, by column.
using SparseVector = std::vector<Term>;

/// a + factor * b.
SparseVector sum_of(std::span<const Term> a, std::span<const Term> b, Int factor);

class Moves {
public:
    explicit Moves(const Model& model);

    /// Takes in the difference of two solutions. Returns the work.
    std::int64_t learn(std::span<const Term> from, std::span<const Term> to);

    /// Lists the moves, from number `first` on, that keep a solution feasible. Returns the work.
    std::int64_t list_fitting(std::span<const Term> solution, int first, std::vector<int>& found);

    [[nodiscard]] int size() const { return columns_.lines(); }
    [[nodiscard]] std::span<const Term> change(int move) const { return columns_[move]; }

    /// What a move adds to the objectives.
    [[nodiscard]] Point step(int move) const { return record(steps_, move, model_.p); }

    [[nodiscard]] std::size_t bytes() const;

private:
    /// A move with some more of its columns, each with its direction, by which it is most often
    /// ruled out at a glance.
    struct Candidate {
        int move;
        std::array<int, 3> gates;
    };

    void list_open(std::span<const Candidate> candidates, int first, std::vector<int>& found);
    void split(std::span<const Term> difference);
    void sight(std::span<const Term> change);
    void add(std::span<const Term> change, Int sign);

    const Model& model_;
    Sparse<Int> columns_;
    Sparse<Int> rows_;  ///< What each move adds to the constraints that it changes.
    std::vector<Int> steps_;
    /// Each move is listed under a column that it lowers, or in the last list if there is none.
    std::vector<std::vector<Candidate>> by_column_;
    std::unordered_map<std::uint64_t, int> sightings_;  ///< By the hash of a change.
    std::int64_t work_ = 0;

    // Scratch.
    std::vector<Int> values_;
    std::vector<Int> activity_;
    std::vector<char> is_open_;    ///< By gate: whether a column can go that way.
    std::vector<int> last_place_;  ///< By row: the last column of a difference that it ties.
};

}  // namespace pymobb
