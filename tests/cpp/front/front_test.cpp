#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "front/archive.hpp"
#include "front/zones.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

Vectors sorted_records(const Vector& flat, int p) {
    Vectors records;
    for (auto at = flat.begin(); at != flat.end(); at += p) records.emplace_back(at, at + p);
    std::sort(records.begin(), records.end());
    return records;
}

bool is_covered(const Vectors& points, const Vector& z) {
    return std::ranges::any_of(points, [&](const Vector& q) { return weakly_dominates(q, z); });
}

bool is_held(const Vectors& corners, const Vector& z) {
    return std::ranges::any_of(corners, [&](const Vector& u) { return weakly_dominates(z, u); });
}

/// The maximal boxes that hold no point, by the definition: split all, then keep the largest.
Vectors corners_by_definition(const Vectors& points, int p) {
    Vectors negated{Vector(p, -kUnbounded)};
    for (const Vector& point : points) {
        Vectors next;
        for (const Vector& corner : negated) {
            for (int k = 0; k < p; ++k) {
                next.emplace_back(corner)[k] = std::max(corner[k], 1 - point[k]);
            }
        }
        negated = non_dominated(next);
    }
    for (Vector& corner : negated) {
        for (Int& coordinate : corner) coordinate = -coordinate;
    }
    std::sort(negated.begin(), negated.end());
    return negated;
}

/// Near a plane, so that few points dominate others. A small `top` makes many ties.
Vector near_plane(Dice& dice, int p, Int top) {
    Vector point = dice.vector(p, 0, top);
    point[0] = dice.between(0, 2) - std::accumulate(point.begin() + 1, point.end(), Int{0});
    return point;
}

TEST(Zones, AreTheMaximalBoxesThatHoldNoPoint) {
    for (int seed = 0; seed < 180; ++seed) {
        Dice dice(seed);
        const int p = 1 + seed % 6;
        const Int top = dice.one_in(3) ? kMaxActivity / 8 : 3;
        Zones zones(p);
        Vectors points;
        for (int i = 0; i < 60 / p; ++i) {
            const Vector point = near_plane(dice, p, top);
            ASSERT_EQ(zones.insert(point), !is_covered(points, point)) << seed;
            points.push_back(point);
        }
        ASSERT_EQ(sorted_records(zones.live_corners(), p), corners_by_definition(points, p))
            << seed;
    }
}

/// Zones that are close together are compared in 16 bits, and the others in 64.
TEST(Zones, AreTheSameAtAnyScale) {
    constexpr int kObjectives = 6;
    for (const Int scale : {2000, 3300, 1'000'000}) {
        Dice dice(scale);
        Zones small(kObjectives);
        Zones large(Vector(kObjectives, scale));
        const Vector box(kObjectives, 12);
        small.reset(box);
        large.reset(Vector(kObjectives, 12 * scale));
        for (int i = 0; i < 60; ++i) {
            Vector point = near_plane(dice, kObjectives, 9);
            small.insert(point);
            for (Int& value : point) value *= scale;
            large.insert(point);
        }
        Vector expected = small.live_corners();
        for (Int& value : expected) value *= scale;
        EXPECT_GT(small.live_count(), 500);
        EXPECT_EQ(large.live_corners(), expected);
    }
}

TEST(Zones, TakeTheMostObjectives) {
    Dice dice(0);
    const Vectors points{dice.vector(kMaxObjectives, 0, 2), dice.vector(kMaxObjectives, 0, 2)};
    Zones zones(kMaxObjectives);
    for (const Vector& point : points) zones.insert(point);
    EXPECT_EQ(sorted_records(zones.live_corners(), kMaxObjectives),
              corners_by_definition(points, kMaxObjectives));
}

/// The corners of a task may repeat and nest, as they are clipped to the objectives' spans.
TEST(Zones, CoverWhatIsLeftOfAnyInitialCorners) {
    for (int seed = 0; seed < 100; ++seed) {
        Dice dice(seed);
        const int p = 2 + seed % 3;
        const Vector flat = dice.vector(p * dice.below(20), 1, 4);
        const Vectors initial = sorted_records(flat, p);
        Zones zones(p);
        zones.reset(flat);
        std::vector<ZoneId> list(initial.size());
        std::iota(list.begin(), list.end(), 0);
        Vectors points;
        for (int i = 0; i < 8; ++i) {
            zones.insert(points.emplace_back(dice.vector(p, 0, 4)));
            if (dice.one_in(3)) zones.refresh(list);
        }
        zones.refresh(list);
        const Vectors live = sorted_records(zones.corners(list), p);
        ASSERT_EQ(live, sorted_records(zones.live_corners(), p)) << seed;
        for (const Vector& z : solutions_of(Problem{Vector(p, 4)})) {
            const bool is_open = is_held(initial, z) && !is_covered(points, z);
            ASSERT_EQ(is_held(live, z), is_open) << seed;
            ASSERT_EQ(zones.holds(zones.root(), z), is_open) << seed;
        }
    }
}

TEST(Zones, StaleListsAndLookUpsSurviveReindexing) {
    for (const int p : {2, 3}) {
        Dice dice(p);
        Vectors points(600);
        for (Vector& point : points) point = near_plane(dice, p, p == 2 ? 2000 : 25);
        std::sort(points.rbegin(), points.rend());  // In order, which makes the tree deep.

        Zones zones(p);
        const ZoneId first_root = zones.root();
        std::vector<ZoneId> stale{first_root};
        std::vector<ZoneId> fresh{first_root};
        for (const Vector& point : points) {
            zones.insert(point);
            zones.refresh(fresh);
        }
        ASSERT_NE(zones.root(), first_root);
        zones.refresh(stale);
        const Vectors expected = corners_by_definition(non_dominated(points), p);
        EXPECT_EQ(sorted_records(zones.live_corners(), p), expected);
        EXPECT_EQ(sorted_records(zones.corners(stale), p), expected);
        EXPECT_EQ(sorted_records(zones.corners(fresh), p), expected);
        for (Vector z : points) {
            z[dice.below(p)] -= dice.below(2);
            ASSERT_EQ(zones.holds(zones.root(), z), !is_covered(points, z));
        }
    }
}

TEST(Zones, SpatialSortOnlyReorders) {
    Dice dice(0);
    for (const int count : {0, 1, 5, 100}) {
        const Vector corners = dice.vector(3 * count, 0, 9);
        Vector sorted = corners;
        Zones(3).sort_spatially(sorted);
        EXPECT_EQ(sorted_records(sorted, 3), sorted_records(corners, 3));
    }
}

TEST(Archive, KeepsTheNonDominatedPoints) {
    for (int seed = 0; seed < 24; ++seed) {
        Dice dice(seed);
        const int p = 1 + seed % 6;
        Vectors points(600);
        for (Vector& point : points) point = near_plane(dice, p, seed % 12 < 6 ? 5 : 2000);
        if (seed >= 12) std::sort(points.rbegin(), points.rend());

        Archive archive(p);
        Vectors seen;
        for (const Vector& point : points) {
            ASSERT_EQ(archive.insert(point).has_value(), !is_covered(seen, point)) << seed;
            seen.push_back(point);
        }
        Vector kept;
        for (const int slot : archive.slots()) {
            kept.insert(kept.end(), archive.point(slot).begin(), archive.point(slot).end());
        }
        ASSERT_EQ(sorted_records(kept, p), non_dominated(points)) << seed;
        ASSERT_EQ(archive.size() * p, length(kept));
    }
}

TEST(Archive, TellsApartPointsThatFloatsCannot) {
    for (int seed = 0; seed < 12; ++seed) {
        Dice dice(seed);
        const int p = 2 + seed % 4;
        const auto draw = [&] {
            Vector point = near_plane(dice, p, 300);
            const Int far = dice.between(-1, 1) * (kMaxActivity / 2);
            point[0] += far;
            point[1] -= far;
            return point;
        };
        Archive archive(p);
        Vectors seen;
        for (int i = 0; i < 3000; ++i) {
            const Vector point = draw();
            const bool is_old = is_covered(seen, point);
            const auto slot = archive.find_below(point);
            ASSERT_EQ(slot.has_value(), is_old) << seed;
            ASSERT_TRUE(!slot || at_most(archive.point(*slot).data(), point.data(), p)) << seed;
            ASSERT_EQ(archive.insert(point).has_value(), !is_old) << seed;
            seen.push_back(point);
        }
        EXPECT_EQ(archive.size(), length(non_dominated(seen))) << seed;
    }
}

TEST(Archive, FindsTheNearestPointsInOrder) {
    Archive archive(2);
    for (Int i = 0; i < 1000; ++i) archive.insert(Vector{i * 37 % 1000, -(i * 37 % 1000)});
    Vector firsts;
    for (const int slot : archive.nearest(std::array{400.2, -400.2}, 4))
        firsts.push_back(archive.point(slot)[0]);
    EXPECT_EQ(firsts, (Vector{400, 401, 399, 402}));
    EXPECT_TRUE(Archive(2).nearest(std::array{0.0, 0.0}, 3).empty());
}

TEST(Front, PacksSolutionsOfAnyWidth) {
    const Problem problem{{1, kMaxActivity, 0, 7, 1, kMaxActivity - 1, 1000},
                          {{0, 1, 0, 0, 0, 0, 0}, {0, -1, 0, 0, 0, 0, 0}}};
    Front front(std::make_shared<const Model>(problem.model()));
    Vectors solutions{problem.range, Vector(problem.n()), {0, 5, 0, 6, 1, kMaxActivity / 3, 999}};
    for (const Vector& x : solutions) EXPECT_TRUE(front.add(x));
    const Batch batch = front.snapshot();
    Vectors unpacked(solutions.size(), Vector(problem.n()));
    for (int i = 0; i < length(unpacked); ++i) front.packing().unpack<Int>(batch, i, unpacked[i]);
    EXPECT_TRUE(std::ranges::is_permutation(unpacked, solutions));
}

TEST(Front, TakesOnlyFeasibleNewsAndReportsItOnce) {
    const Problem problem{{3, 3}, {{1, 0}, {0, 1}}, {{1, 1}}, {{2, kUnbounded}}};
    Front front(std::make_shared<const Model>(problem.model()));
    for (const Vector& x : Vectors{{0, 1}, {4, 0}, {-1, 3}, {2}}) {
        EXPECT_THROW(front.add(x), std::invalid_argument);
    }
    std::uint64_t cursor = 0;
    EXPECT_TRUE(front.add(Vector{2, 2}));
    EXPECT_TRUE(front.add(Vector{0, 3}));
    EXPECT_FALSE(front.add(Vector{2, 2}));
    EXPECT_EQ(sorted_records(front.points_since(cursor), 2), (Vectors{{0, 3}, {2, 2}}));
    EXPECT_TRUE(front.add(Vector{2, 1}));
    EXPECT_EQ(front.points_since(cursor), (Vector{2, 1}));
    EXPECT_EQ(front.size(), 2);
}

}  // namespace
}  // namespace pymobb::test
