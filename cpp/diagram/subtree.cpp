#include "diagram/subtree.hpp"

#include <algorithm>
#include <utility>

#include "diagram/diagram.hpp"
#include "diagram/labels.hpp"
#include "model/reduction.hpp"

namespace pymobb {
namespace {

/// An attempt has paid if it closes the node in this share of the node's wait.
constexpr double kPayingShare = 0.07;

/// No attempt gets less work or more. The second keeps a stop prompt, and memory small.
constexpr double kLeastDiagramWork = 5e4;
constexpr double kMostDiagramWork = 5e7;

/// The work of the smaller model, for each nonzero.
constexpr int kReductionWork = 8;

Model without_cuts(const Model& from) {
    Model to = from.without_rows();
    for (int i = 0; i < from.row_count(); ++i) {
        if (!from.rows[i].is_cut) to.add_row(from.by_row[i], from.rows[i].sides);
    }
    to.close();
    return to;
}

}  // namespace

bool SubtreeDiagram::attempt(const Node& node, const Certificate& certificate, double slack,
                             double work) {
    const auto can_pay = [&](double cost) {
        work -= cost;
        if (work >= 0) context_.work += static_cast<std::int64_t>(cost);
        return work >= 0;
    };
    if (!can_pay(kReductionWork * node.model().by_row.nonzeros())) return false;
    const Model model = without_cuts(reduce(node.domain, true).model);
    if (!Labelling::suits(model) || !can_pay(DiagramBuilder::set_up_work(model))) return false;

    CostLimit budget{{}, slack};
    for (const int variable : model.origin) {
        budget.reduced_costs.push_back(certificate.reduced_cost(*node.model().column_of(variable)));
    }
    DiagramBuilder builder(model, std::move(budget));
    while (!builder.is_done()) {
        if (!can_pay(builder.next_work())) return false;
        builder.add_layer();
    }

    Reach reach{{}, {certificate.halfspace().begin(), certificate.halfspace().end() - 1}, 0};
    context_.zones().enclose(node.zones, reach.box);
    reach.ceiling = slack * (1 + kBudgetRoundoff) + certificate.halfspace().back();
    Labelling labelling(model, std::move(builder).reduced(), reach);
    while (!labelling.is_done()) {
        if (!can_pay(static_cast<double>(labelling.step()))) return false;
    }
    std::vector<Int> x;
    for (int i = 0; i < labelling.size(); ++i) {
        labelling.solution(i, x);
        context_.offer(model, x);
    }
    return true;
}

bool SubtreeDiagram::run(const Node& node, const Certificate& certificate, double slack) {
    if (!is_on_) return false;
    const std::int64_t now = context_.total_work();
    const auto waited = static_cast<double>(now - node.queued_at);
    const double work =
        budget_.offer(now, waited) + (kChecked ? context_.checks.subtree_credit : 0);
    if (work < kLeastDiagramWork) return false;
    const std::int64_t start = context_.work;
    const bool is_done = attempt(node, certificate, slack, std::min(work, kMostDiagramWork));
    const auto cost = static_cast<double>(context_.work - start);
    budget_.spend(cost);
    budget_.judge(is_done && cost < kPayingShare * waited);
    context_.statistics.diagrams += static_cast<int>(is_done);
    return is_done;
}

}  // namespace pymobb
