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

}  // namespace

void Node::rebase(std::shared_ptr<const Relaxation> other, const Basis& hint) {
    relaxation = std::move(other);
    domain.reset(model());
    lp->load(*relaxation, hint);
}

void Node::shrink(bool strengthen) {
    Reduction reduction = reduce(domain, strengthen);
    Basis basis;
    lp->basis(basis);
    renumber(basis.columns, reduction.model.origin, [this](int j) { return model().origin[j]; });
    renumber(basis.rows, reduction.kept_rows, std::identity{});
    rebase(std::make_shared<const Relaxation>(std::move(reduction.model)), basis);
}

void Node::add_rows(std::span<const Constraint> rows) {
    Model extended = model();
    for (const auto& [terms, sides] : rows) {
        for (const auto [j, a] : terms) extended.by_row.add(j, a);
        extended.close_row(sides);
    }
    extended.close();
    const Domain bounds = domain;
    Basis basis;
    lp->basis(basis);
    rebase(std::make_shared<const Relaxation>(std::move(extended)), basis);
    for (int j = 0; j < model().n(); ++j) domain.restrict(j, bounds.lower(j), bounds.upper(j));
}

void Node::inherit(const Node& parent) {
    relaxation = parent.relaxation;
    domain = parent.domain;
    lp->assign(*parent.lp);
    cuts = parent.cuts;
    bound_set = parent.bound_set;
    box = parent.box;
    is_new = parent.is_new;
}

std::size_t Node::bytes() const {
    const auto share = [](const auto& shared) {
        return shared ? shared->bytes() / static_cast<std::size_t>(shared.use_count()) : 0;
    };
    return sizeof(*this) + domain.bytes() + lp->bytes() + heap_bytes(zones, cuts, box) +
           share(relaxation) + share(bound_set);
}

}  // namespace pymobb
