#include "bound/node.hpp"

#include <algorithm>
#include <utility>

#include "model/reduction.hpp"

namespace pymobb {
namespace {

/// Replaces each item by its place in `kept`, which is sorted, and drops those that are not there.
template <class Key>
void renumber(std::vector<int>& items, std::span<const int> kept, Key key) {
    int count = 0;
    for (const int item : items) {
        const auto place = std::ranges::lower_bound(kept, key(item));
        if (place != kept.end() && *place == key(item)) {
            items[count++] = static_cast<int>(place - kept.begin());
        }
    }
    items.resize(count);
}

void extend(Node& node, std::span<const Constraint> rows, bool are_cuts) {
    const Model& from = node.model();
    Basis basis;
    node.lp->basis(basis);
    std::vector<char> is_held(from.row_count());
    for (const int i : basis.rows) is_held[i] = 1;

    Model to = from.without_rows();
    std::vector<int> kept;
    for (int i = 0; i < from.row_count(); ++i) {
        if (from.rows[i].is_cut && is_held[i] == 0) continue;
        to.add_row(from.by_row[i], from.rows[i].sides, from.rows[i].is_cut);
        kept.push_back(i);
    }
    for (const auto& [terms, sides] : rows) to.add_row(terms, sides, are_cuts);
    to.close();

    renumber(basis.rows, kept, std::identity{});
    const Domain bounds = node.domain;
    node.relaxation = std::make_shared<const Relaxation>(std::move(to));
    node.domain.reset(node.model());
    are_cuts ? node.lp->reload(*node.relaxation, basis) : node.lp->load(*node.relaxation, basis);
    for (int j = 0; j < node.model().n(); ++j)
        node.domain.restrict(j, bounds.lower(j), bounds.upper(j));
}

}  // namespace

void Node::rebase(std::shared_ptr<const Relaxation> other, const Basis& hint) {
    relaxation = std::move(other);
    domain.reset(model());
    lp->load(*relaxation, hint);
}

void Node::shrink(bool strengthen) {
    pool.reset();
    Reduction reduction = reduce(domain, strengthen);
    Basis basis;
    lp->basis(basis);
    renumber(basis.columns, reduction.model.origin, [this](int j) { return model().origin[j]; });
    renumber(basis.rows, reduction.kept_rows, std::identity{});
    rebase(std::make_shared<const Relaxation>(std::move(reduction.model)), basis);
}

void Node::add_rows(std::span<const Constraint> rows) {
    pool.reset();  // The rows may hold only here, and so would cuts that rest on them.
    extend(*this, rows, false);
}

void Node::exchange_cut_rows(std::span<const Constraint> rows) { extend(*this, rows, true); }

void Node::inherit(const Node& parent) {
    relaxation = parent.relaxation;
    domain = parent.domain;
    lp->assign(*parent.lp);
    halfspaces = parent.halfspaces;
    bound_set = parent.bound_set;
    box = parent.box;
    pool = parent.pool;
    queued_at = parent.queued_at;
    share = parent.share;
    last_branch.reset();
    is_new = parent.is_new;
}

void Node::reopen(const Node& other) {
    inherit(other);
    domain.reset(model());
    halfspaces.clear();
    box.clear();
    is_new = true;
}

std::size_t Node::bytes() const {
    const auto part = [](const auto& shared) {
        return shared ? shared->bytes() / static_cast<std::size_t>(shared.use_count()) : 0;
    };
    return sizeof(*this) + domain.bytes() + lp->bytes() + heap_bytes(zones, halfspaces, box) +
           part(relaxation) + part(bound_set);
}

}  // namespace pymobb
