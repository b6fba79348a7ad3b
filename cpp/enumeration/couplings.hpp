// The rows that tie the blocks of an enumeration together, each as  sum of sign * activity <= side.
//
// Most are one side of one row. But the rows x_i <= y that share a hub y, as a facility's do,
// become the one row  sum x_i <= k y,  which has the same 0-1 solutions. If turning the hub on only
// costs and serves no other row, then  y <= sum x_i  is added: it removes only solutions that are
// no better than one that it keeps.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/domain.hpp"

namespace pymobb {

class Couplings {
public:
    /// Takes the given live rows, with the multipliers of all rows. False if they make more than
    /// `limit` couplings.
    bool build(const Domain& domain, std::span<const int> rows, std::span<const double> prices,
               int limit);

    [[nodiscard]] int size() const { return length(sides_); }
    [[nodiscard]] Int side(int coupling) const { return sides_[coupling]; }

    /// What each unit of room that a solution leaves in the coupling adds to its cost, if positive.
    [[nodiscard]] double price(int coupling) const { return prices_[coupling]; }

    /// Adds the effect of a step in one column to `couplings` and `objectives`.
    void add_effect(const Model& model, int column, Int step, Int* couplings,
                    Int* objectives) const;

private:
    /// A row's part in a coupling.
    struct Share {
        int coupling = -1;
        int sign = 0;
    };

    struct Hub {
        int column = 0;
        int coupling = 0;
        int rows = 0;
        Int worst = 0;  ///< The step of the hub that uses up the room of its rows.
        Int least = 0;  ///< The least activity of the sum of its rows.
    };

    int add(Int side, double price = 0);
    bool join_hub(const Domain& domain, int row);
    void require_use(const Domain& domain, const Hub& hub);

    std::vector<Int> sides_;
    std::vector<double> prices_;
    std::vector<std::array<Share, 2>> shares_;  ///< By row.
    std::vector<Hub> hubs_;
    std::vector<Share> own_;  ///< By column: a hub's extra part in its `y <= sum x_i`.
};

}  // namespace pymobb
