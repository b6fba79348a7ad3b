// The tree as a technique: a node a turn, and a restart once the front has changed much.
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// A step that closes more of its task at once says little of how the rest will go.
constexpr double kMostTelling = 0.005;

/// What a closed zone is worth in points. A task counts as if it had a few zones more.
constexpr double kZoneWorth = 2;
constexpr int kSpareZones = 3;

class Branching final : public Technique {
public:
    using Technique::Technique;

    void begin_task() override {
        points_at_start_ = context_.upper_bounds.front().size();
        finds_at_start_ = context_.statistics.heuristic_points;
    }

    Report run(std::int64_t budget) override {
        const std::int64_t start = context_.total_work();
        // The branches at the top were chosen for zones that are long gone by now.
        if (may_restart_ && site_.has_whole_zones &&
            context_.statistics.heuristic_points - finds_at_start_ > points_at_start_) {
            site_.tree.restart();
            begin_task();
        }
        if (!site_.tree.open_nodes().empty()) site_.tree.step(budget);
        const double closed = site_.tree.take_progress();
        const auto zones = static_cast<double>(context_.zones().live_count()) + kSpareZones;
        return {context_.total_work() - start, std::min(closed, kMostTelling) * zones, false,
                kZoneWorth};
    }

    [[nodiscard]] std::size_t bytes() const override { return site_.tree.open_nodes().bytes(); }

private:
    bool may_restart_ = context_.settings.uses("restarts");
    int points_at_start_ = 0;
    std::int64_t finds_at_start_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_branching(Site& site) {
    if (site.context.settings.learning == Learning::kOnly) return nullptr;
    return std::make_unique<Branching>(site);
}

}  // namespace pymobb
