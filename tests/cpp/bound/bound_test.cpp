#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bound/polyhedron.hpp"
#include "cuts/implied_bounds.hpp"
#include "lp/dual_simplex.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// In sixths, sorted.
Vectors minimal_vertices(const Polyhedron& polyhedron) {
    Vectors vertices;
    for (int g = 0; g < polyhedron.slot_count(); ++g) {
        if (polyhedron.tag(g) == Polyhedron::kVacant || !polyhedron.is_minimal(g)) continue;
        Vector& vertex = vertices.emplace_back();
        for (const double z : polyhedron.vertex(g)) vertex.push_back(std::llround(6 * z));
    }
    std::sort(vertices.begin(), vertices.end());
    return vertices;
}

/// Any s coordinates add up to at least 1 + ... + s. The vertices are the permutations of 1 to p.
TEST(Polyhedron, FindsThePermutohedronFromItsCutsInAnyOrder) {
    for (int seed = 0; seed < 40; ++seed) {
        Dice dice(seed);
        const int p = 2 + seed % 4;
        Vectors subsets = solutions_of(Problem{Vector(p, 1)});
        for (int i = 1; i < length(subsets); ++i) subsets[i].swap(subsets[dice.below(i + 1)]);

        Polyhedron polyhedron(std::vector<double>(p, 0), std::vector<double>(p, 1));
        Polyhedron::Change change;
        for (const bool is_repeat : {false, true}) {
            for (const Vector& subset : subsets) {
                const auto size = static_cast<double>(dot(subset, subset));
                std::vector<double> cut(subset.begin(), subset.end());
                cut.push_back(size * (size + 1) / 2);
                ASSERT_EQ(polyhedron.intersect(cut, change), !is_repeat && size > 0) << seed;
                if (dice.one_in(5)) polyhedron.prune(false);
            }
        }
        Vector vertex;
        for (Int k = 1; k <= p; ++k) vertex.push_back(6 * k);
        Vectors expected{vertex};
        while (std::next_permutation(vertex.begin(), vertex.end())) expected.push_back(vertex);
        ASSERT_EQ(minimal_vertices(polyhedron), expected) << seed;

        polyhedron.prune(true);
        std::vector<double> facets;
        polyhedron.append_cuts(facets);
        ASSERT_EQ(length(facets) / (p + 1), length(subsets) - 1) << seed;
    }
}

TEST(Polyhedron, ACutThroughVerticesMakesNoDuplicates) {
    Polyhedron polyhedron(std::vector<double>(3, 0), std::vector<double>(3, 1));
    Polyhedron::Change change;
    EXPECT_TRUE(polyhedron.intersect(std::vector<double>{1, 1, 1, 1}, change));
    EXPECT_TRUE(polyhedron.intersect(std::vector<double>{2, 2, 1, 2}, change));
    EXPECT_EQ(minimal_vertices(polyhedron), (Vectors{{0, 0, 12}, {0, 6, 0}, {6, 0, 0}}));
}

TEST(Root, KeepsTheEfficientSolutionsAndAddsNone) {
    SimplexBackend backend;
    int with_cuts = 0;
    for (int seed = 0; seed < 350; ++seed) {
        Dice dice(seed);
        const Problem problem = any_problem(dice, seed);
        const auto root = strengthened_root(problem.model(), backend);
        const Model& model = root->model;
        with_cuts += static_cast<int>(model.row_count() > problem.p() + length(problem.rows));

        Vector x(model.n());
        Vector activity;
        Vector lifted;
        for (const Vector& solution : brute_force(problem).solutions) {
            for (int j = 0; j < model.n(); ++j) {
                x[j] = solution[model.origin[j]] - model.base[model.origin[j]];
            }
            model.lift<Int>(x, lifted);
            ASSERT_TRUE(lifted == solution && model.evaluate(x, activity)) << seed;
        }
        for (int trial = 0; trial < 100; ++trial) {
            for (int j = 0; j < model.n(); ++j) x[j] = dice.between(0, model.range[j]);
            model.lift<Int>(x, lifted);
            ASSERT_TRUE(!model.evaluate(x, activity) || problem.is_feasible(lifted)) << seed;
        }
    }
    EXPECT_GT(with_cuts, 5);
}

}  // namespace
}  // namespace pymobb::test
