// The learner as a technique: it takes the zones that the tree lists, and hears which it has
// closed.
#include <optional>
#include <vector>

#include "learning/learner.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// A refutation is certain, while the tree's progress is an estimate that errs high.
constexpr double kRefutationWorth = 6;

class ClauseLearning final : public Technique {
public:
    using Technique::Technique;

    void begin_task() override { open_zones_.clear(); }

    [[nodiscard]] Bid bid() override { return {.set_up = usual_set_up()}; }

    Report run(std::int64_t budget) override {
        const std::int64_t start = learner_ ? learner_->work() : 0;
        if (!learner_) learner_.emplace(context_, site_.closed, site_.root);
        std::vector<ZoneId> listed = site_.tree.open_nodes().listed_zones();
        pass_on_closed_zones(listed, learner_->work() + budget / 2);
        open_zones_ = std::move(listed);
        const int refutations = learner_->search(open_zones_, budget);
        if (open_zones_.empty()) site_.tree.clear();
        return {learner_->work() - start, static_cast<double>(refutations), false,
                kRefutationWorth};
    }

    [[nodiscard]] std::size_t bytes() const override { return learner_ ? learner_->bytes() : 0; }

private:
    /// A zone that no node lists any more holds no solution. That need not be so if other threads
    /// have some of its nodes, or if a coarse round has left points out of crowded zones.
    void pass_on_closed_zones(std::span<const ZoneId> listed, std::int64_t work_limit) {
        if (!site_.has_whole_zones || context_.upper_bounds.has_overflow()) return;
        const Zones& zones = context_.zones();
        std::vector<bool> is_listed(zones.id_count());
        for (const ZoneId zone : listed) is_listed[zone] = true;
        zones.refresh(open_zones_);
        for (const ZoneId zone : open_zones_) {
            if (!is_listed[zone] && learner_->work() < work_limit)
                learner_->close(zones.point(zone));
        }
    }

    std::optional<Learner> learner_;  ///< Made on its first turn.
    std::vector<ZoneId> open_zones_;  ///< As of its last turn in this task.
};

}  // namespace

std::unique_ptr<Technique> make_learning(Site& site) {
    if (site.context.settings.learning == Learning::kOff) return nullptr;
    return std::make_unique<ClauseLearning>(site);
}

}  // namespace pymobb
