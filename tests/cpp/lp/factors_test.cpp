// Sparse factors, alone and in the simplex.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/certificate.hpp"
#include "lp/dual_simplex.hpp"
#include "lp/sparse_lu.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// Covering rows and equations over a few neighbouring columns each, all met by one solution.
Model banded_model(Dice& dice, int n) {
    const Vector x = dice.vector(n, 1, 2);
    Sparse<Int> matrix;
    std::vector<Interval> sides;
    for (int k = 0; k < 2; ++k) {
        for (int j = 0; j < n; ++j) matrix.add(j, dice.between(1, 50));
        matrix.close_line();
    }
    for (int i = 0; i + 8 < n; ++i) {
        Int activity = 0;
        for (const int j : {i, i + 1 + dice.below(3), i + 4 + dice.below(4)}) {
            const Int a = j == i ? 7 : dice.between(1, 3);
            matrix.add(j, a);
            activity += a * x[j];
        }
        matrix.close_line();
        sides.push_back({activity - dice.below(2), dice.one_in(4) ? activity : kUnbounded});
    }
    return make_model(2, matrix, sides, Vector(n, 4));
}

double entry(const Relaxation& relaxation, int row, int column) {
    const auto terms = relaxation.by_row[row];
    const auto term = std::ranges::find(terms, column, &Sparse<double>::Entry::index);
    return term == terms.end() ? 0 : term->value;
}

TEST(SparseLu, SolvesWithWhatItKeepsOfAnyRowsAndColumns) {
    for (int seed = 0; seed < 50; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Relaxation relaxation(banded_model(dice, 40));
        std::vector<int> rows(relaxation.model.row_count());
        std::vector<int> columns(relaxation.t() + 1);
        for (std::vector<int>* list : {&rows, &columns}) {
            std::iota(list->begin(), list->end(), 0);
            std::erase_if(*list, [&](int) { return dice.one_in(4); });
        }
        const SparseLu lu(relaxation, rows, columns);
        ASSERT_GT(lu.size(), 12);
        std::vector<double> side(lu.size());
        for (double& value : side) value = dice.real();
        std::vector<double> right = side;
        std::vector<double> left = side;
        lu.solve(right.data());
        lu.solve_transposed(left.data());
        for (int i = 0; i < lu.size(); ++i) {
            double by_row = 0;
            double by_column = 0;
            double size = 1;
            for (int k = 0; k < lu.size(); ++k) {
                by_row +=
                    entry(relaxation, rows[lu.rows()[i]], columns[lu.columns()[k]]) * right[k];
                by_column +=
                    entry(relaxation, rows[lu.rows()[k]], columns[lu.columns()[i]]) * left[k];
                size += std::abs(right[k]) + std::abs(left[k]);
            }
            EXPECT_NEAR(by_row, side[i], 1e-9 * size);
            EXPECT_NEAR(by_column, side[i], 1e-9 * size);
        }
    }
}

/// A feasible solution that attains its certificate's bound is optimal.
void expect_optimal(const Lp& lp, const Relaxation& relaxation, const Domain& domain) {
    const auto x = lp.values();
    Certificate certificate;
    certificate.derive(lp, relaxation, domain);
    double weighted = 0;
    for (int i = 0; i < relaxation.model.row_count(); ++i) {
        double activity = 0;
        for (const auto [j, a] : relaxation.model.by_row[i])
            activity += static_cast<double>(a) * x[j];
        if (i < relaxation.model.p) weighted += certificate.halfspace()[i] * activity;
        ASSERT_GT(activity, static_cast<double>(relaxation.model.rows[i].sides.lower) - 1e-5);
        ASSERT_LT(activity, static_cast<double>(relaxation.model.rows[i].sides.upper) + 1e-5);
    }
    EXPECT_GT(weighted, 100);
    EXPECT_NEAR(weighted, certificate.halfspace().back(), 1e-5 * weighted);
}

TEST(Simplex, KeepsALargeKernelAsFactorsThroughCopiesAndReloads) {
    Dice dice(0);
    const Relaxation relaxation(banded_model(dice, 900));
    Domain domain;
    domain.reset(relaxation.model);
    SimplexBackend backend;
    std::unique_ptr<Lp> lp = backend.make_lp();
    lp->load(relaxation, {});
    Basis basis;
    for (int step = 0; step < 12; ++step) {
        SCOPED_TRACE(step);
        const std::vector target{30'000 + 3000 * dice.real(), 30'000 + 3000 * dice.real()};
        ASSERT_EQ(lp->approach(target, false), LpStatus::kOptimal);
        expect_optimal(*lp, relaxation, domain);
        lp->basis(basis);
        const std::size_t kernel = basis.rows.size();
        ASSERT_GT(kernel, 500);
        EXPECT_LT(lp->bytes(), kernel * kernel * sizeof(double) / 4);

        std::unique_ptr<Lp> next = backend.make_lp();
        if (step % 4 == 3) basis.columns.resize(kernel - 20);
        step % 2 == 0 ? next->assign(*lp) : next->load(relaxation, basis);
        lp = std::move(next);
    }
}

}  // namespace
}  // namespace pymobb::test
