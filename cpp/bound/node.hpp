// A node of the search: bounds on the variables, and the zones in which to look.
//
// The invariant of the search: each solution in a live zone belongs to an open node that lists the
// zone or one of its ancestors. So any split of a node's list is a valid objective branching.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "bound/bound_set.hpp"
#include "context/history.hpp"
#include "front/zones.hpp"
#include "lp/certificate.hpp"
#include "lp/lp.hpp"
#include "model/domain.hpp"

namespace pymobb {

class CutPool;

struct Node {
    std::shared_ptr<const Relaxation> relaxation;
    Domain domain;
    std::unique_ptr<Lp> lp;
    std::vector<ZoneId> zones;

    /// Those of objective space that hold the whole node, p + 1 numbers each.
    std::vector<double> halfspaces;
    std::shared_ptr<const BoundSet> bound_set;

    /// The super local upper bound of the last objective branching; empty before the first.
    std::vector<Int> box;

    /// Shared by the nodes over the same columns. It may be null.
    std::shared_ptr<CutPool> pool;

    /// The thread's work when the node began to wait.
    std::int64_t queued_at = 0;

    /// Its part of its task, if each split is even. The parts of the open nodes tell what is left.
    double share = 1;

    /// The one that made it, until the history has heard what came of that.
    std::optional<History::Branch> last_branch;

    /// False for a node that comes round again with its remaining zones.
    bool is_new = true;

    [[nodiscard]] const Model& model() const { return relaxation->model; }
    [[nodiscard]] int halfspace_count() const { return length(halfspaces) / (model().p + 1); }
    [[nodiscard]] Halfspace halfspace(int i) const { return record(halfspaces, i, model().p + 1); }

    /// Moves to the given relaxation, with all its variables open.
    void rebase(std::shared_ptr<const Relaxation> other, const Basis& hint);

    /// Moves to a relaxation of just the free variables and live rows (reduction.hpp).
    void shrink(bool strengthen);

    /// Moves to a relaxation with these rows too, and keeps its bounds and its basis.
    void add_rows(std::span<const Constraint> rows);

    /// The same for rows that are cuts, which take the place of those that do not bind.
    void exchange_cut_rows(std::span<const Constraint> rows);

    /// Becomes a copy of another node, but for its zones.
    void inherit(const Node& parent);

    /// Becomes a new node with the rows and the basis of another, and all its variables open.
    void reopen(const Node& other);

    [[nodiscard]] std::size_t bytes() const;
};

}  // namespace pymobb
