#include "search/open_nodes.hpp"

#include <gtest/gtest.h>

#include "lp/dual_simplex.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// A queue with no room, so that it parks every node, under one zone.
class Parking : public testing::Test {
protected:
    Parking() { context.upper_bounds.start(Vector{0, 0}, Vector{0, 0}, 0); }

    NodePtr parked_and_woken(std::vector<ZoneId> zones) {
        NodePtr node = open.make({});
        node->zones = std::move(zones);
        node->domain.restrict(1, 1, 1);
        open.push(std::move(node), 0);
        return open.pop();
    }

    Dice dice{0};
    std::shared_ptr<const Model> model =
        std::make_shared<const Model>(knapsack(dice, 5, 2).model());
    Front front{model};
    Settings settings;
    Checks checks;
    Limits limits{settings};
    SimplexBackend backend;
    PointLog log{2};
    Presolved presolved{model};
    Context context{settings, checks, limits, backend, presolved, front, log};
    OpenNodes open{context, std::make_shared<const Relaxation>(front.model()), 0};
};

TEST_F(Parking, KeepsBoundsAndZones) {
    const NodePtr node = parked_and_woken({0});
    EXPECT_EQ(node->zones, std::vector<ZoneId>{0});
    EXPECT_EQ(node->domain.lower(1), 1);
    EXPECT_EQ(node->domain.free_count(), 4);
}

/// The gap rule puts back nodes whose last zone has gone. An empty list otherwise stands for a box.
TEST_F(Parking, GivesNoZonesToANodeThatHadNone) {
    EXPECT_TRUE(parked_and_woken({})->zones.empty());
}

}  // namespace
}  // namespace pymobb::test
