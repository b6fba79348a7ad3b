#include "model/restriction.hpp"

namespace pymobb {

Restriction::Restriction(const Domain& domain, const Model& root) : codes_((root.n() + 3) / 4) {
    const Model& model = domain.model();
    int column = 0;
    for (int j = 0; j < root.n(); ++j) {
        Interval bounds{model.base[j], model.base[j]};
        if (column < model.n() && model.origin[column] == j) {
            bounds.lower += domain.lower(column);
            bounds.upper += domain.upper(column);
            ++column;
        }
        Code code = kGeneral;
        if (bounds.upper == 0) {
            code = kAtLower;
        } else if (bounds.lower == root.range[j]) {
            code = kAtUpper;
        } else if (bounds.lower == 0 && bounds.upper == root.range[j]) {
            code = kOpen;
        } else {
            general_.push_back(bounds);
        }
        codes_[j / 4] |= code << (2 * (j % 4));
    }
    general_.shrink_to_fit();
}

void Restriction::apply(Domain& domain, const Model& root) const {
    if (codes_.empty()) return;
    const Model& model = domain.model();
    auto general = general_.begin();
    for (int j = 0, column = 0; j < root.n(); ++j) {
        const int code = (codes_[j / 4] >> (2 * (j % 4))) & 3;
        Interval bounds{code == kAtUpper ? root.range[j] : 0, code == kAtLower ? 0 : root.range[j]};
        if (code == kGeneral) bounds = *general++;
        if (column == model.n() || model.origin[column] != j) continue;
        domain.restrict(column++, bounds.lower - model.base[j], bounds.upper - model.base[j]);
    }
}

}  // namespace pymobb
