#include "search/audit.hpp"

#include <algorithm>

namespace pymobb {
namespace {

bool allows(const Node& node, const Kinds& root, const std::vector<Int>& solution) {
    const Model& model = node.model();
    std::vector<Int> x;
    for (int j = 0; j < model.n(); ++j) {
        const Int unit = model.kinds.unit(j);
        x.push_back(solution[model.origin[j]] - model.base[model.origin[j]] * unit);
        if (x[j] < node.domain.lower(j) * unit || x[j] > node.domain.upper(j) * unit) return false;
    }
    std::vector<Int> scratch;
    model.lift<Int>(x, scratch, root);
    return !node.domain.is_empty() && scratch == solution && model.evaluate(x, scratch);
}

}  // namespace

void Audit::note(const Node& node) {
    for (const std::vector<Int>& solution : context_.checks.solutions) {
        if (!allows(node, context_.root.kinds, solution)) continue;
        const std::vector<Int> point = context_.root.point_of(solution);
        for (const ZoneId zone : node.zones) {
            if (context_.zones().holds(zone, point)) claims_.push_back({&solution, point, zone});
        }
    }
}

void Audit::release(const Node& node, std::span<const ZoneId> zones) {
    std::erase_if(claims_, [&](const Claim& claim) {
        const auto holds = [&](ZoneId zone) { return context_.zones().holds(zone, claim.point); };
        return allows(node, context_.root.kinds, *claim.solution) &&
               std::ranges::any_of(zones, holds);
    });
}

void Audit::verify(std::string_view step) const {
    for (const Claim& claim : claims_) {
        if (!context_.zones().holds(claim.zone, claim.point)) continue;
        if (context_.upper_bounds.is_overflow(claim.point)) continue;
        report_loss(step, claim.point);
    }
}

}  // namespace pymobb
