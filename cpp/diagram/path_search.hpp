// Labels a network. That is far quicker than any tree, so it starts at once and gets nearly all of
// the work. It gives up at the first path that the model's other rows forbid.
#pragma once

#include <utility>
#include <vector>

#include "diagram/labeller.hpp"
#include "diagram/paths.hpp"

namespace pymobb {

class PathSearch final : public Labeller {
public:
    PathSearch(Context& context, const Model& model, Network network)
        : Labeller(context), model_(model), paths_(std::move(network), model.p, model.n()) {}

    [[nodiscard]] std::size_t bytes() const override { return paths_.bytes(); }

private:
    State take_turn(double tree_work) override;

    const Model& model_;
    Paths paths_;
};

}  // namespace pymobb
