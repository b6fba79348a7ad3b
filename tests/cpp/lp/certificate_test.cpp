#include "lp/certificate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "lp/dual_simplex.hpp"
#include "model/reduction.hpp"
#include "support.hpp"

namespace pymobb::test {
namespace {

/// A sum of products with no rounding, in digits of 16 bits whose carries wait for the end.
class ExactSum {
public:
    void add(double a, Int b) {
        int exponent = 0;
        const auto mantissa = static_cast<Int>(std::ldexp(std::frexp(a, &exponent), 53));
        const int place = exponent + kOrigin;
        const Wide shifted = Wide{mantissa} * (1 << (place % 16));
        digits_.at(place / 16) += shifted * (b & 0xFFFFFFFF);
        digits_.at(place / 16 + 2) += shifted * (b >> 32);
    }

    [[nodiscard]] bool is_negative() const {
        Wide carry = 0;
        for (const Wide digit : digits_) carry = (digit + carry) >> 16;
        return carry < 0;
    }

private:
    __extension__ using Wide = __int128;
    static constexpr int kOrigin = 320;
    std::array<Wide, 40> digits_{};
};

/// Both claims of certificate.hpp, for a feasible x with these activities.
bool holds_at(const Certificate& certificate, const Relaxation& relaxation, const Domain& domain,
              const Vector& x, const Vector& activity) {
    const Model& model = relaxation.model;
    const Halfspace halfspace = certificate.halfspace();
    ExactSum above_level;
    above_level.add(halfspace.back(), -1);
    for (int k = 0; k < model.p; ++k) {
        if (!(halfspace[k] >= 0)) return false;
        above_level.add(halfspace[k], activity[k]);
    }

    ExactSum unspent;
    unspent.add(slack(halfspace.data(), activity.data(), model.p), 1);
    for (int j = 0; j < model.n(); ++j) {
        const double d = certificate.reduced_cost(j);
        unspent.add(-d, x[j] - (d > 0 ? domain.lower(j) : domain.upper(j)));
    }
    const Multipliers& multipliers = certificate.multipliers();
    for (int s = 0; s < length(multipliers.rows); ++s) {
        const int i = multipliers.rows[s];
        if (i < model.p) continue;
        const double price = multipliers.values[s] * relaxation.scale[i];
        const Interval sides = model.rows[i].sides;
        unspent.add(-price, activity[i] - (price > 0 ? sides.lower : sides.upper));
    }
    return !above_level.is_negative() && !unspent.is_negative();
}

/// Checks the back end's certificates at every solution of reduced models, which have offsets.
void expect_valid_certificates(LpBackend& backend) {
    int checked = 0;
    for (int seed = 0; seed < 600; ++seed) {
        Dice dice(seed);
        Problem problem = seed % 3 == 0 ? any_problem(dice, seed / 3) : huge_numbers(dice);
        Vectors solutions = solutions_of(problem);
        if (dice.one_in(2)) refine(problem, solutions, dice.between(1000, 10'000'000'000));
        if (solutions.empty()) continue;
        const Vector& pivot = solutions[dice.below(length(solutions))];
        const Model root = problem.model();
        Domain domain;
        domain.reset(root);
        for (int j = 0; j < root.n(); ++j) {
            if (dice.one_in(3)) domain.restrict(j, pivot[j], root.range[j]);
        }
        const Relaxation relaxation(reduce(domain, false).model);
        const Model& model = relaxation.model;
        domain.reset(model);
        if (model.n() > 0 && dice.one_in(2)) domain.restrict(0, 1, 1);

        const auto lp = backend.make_lp();
        lp->load(relaxation, {});
        lp->set_bounds(domain);
        const Vector target = problem.point(pivot);
        lp->approach(std::vector<double>(target.begin(), target.end()), false);
        Certificate certificate;
        certificate.derive(*lp, relaxation, domain);

        Vector x(model.n());
        Vector activity;
        for (const Vector& solution : solutions) {
            bool is_inside = true;
            for (int j = 0; j < model.n(); ++j) {
                x[j] = solution[model.origin[j]] - model.base[model.origin[j]];
                is_inside &= domain.lower(j) <= x[j] && x[j] <= domain.upper(j);
            }
            if (!is_inside || !model.evaluate(x, activity)) continue;
            ASSERT_TRUE(holds_at(certificate, relaxation, domain, x, activity)) << seed;
            ASSERT_FALSE(certificate.proves_infeasibility()) << seed;
            ++checked;
        }
    }
    EXPECT_GT(checked, 10'000);
}

TEST(Certificate, TheExactSumSeesOneUnitInTheLastPlace) {
    ExactSum sum;
    sum.add(0.1, kMaxActivity - 1);
    sum.add(0.1, -kMaxActivity);
    EXPECT_TRUE(sum.is_negative());
    sum.add(0.1, 1);
    EXPECT_FALSE(sum.is_negative());
    sum.add(-1e-40, 1);
    EXPECT_TRUE(sum.is_negative());
}

TEST(Certificate, HoldsExactlyForOptimalMultipliers) {
    SimplexBackend backend;
    expect_valid_certificates(backend);
}

TEST(Certificate, HoldsExactlyForAnyMultipliers) {
    using Double = std::numeric_limits<double>;
    constexpr std::array kOddities{Double::quiet_NaN(), Double::infinity(), -Double::infinity(),
                                   Double::lowest(), -Double::denorm_min()};
    Dice dice(0);
    expect_valid_certificates(*tampered_backend([&](Answer& answer, const Model& model) {
        answer.multipliers = {};
        const double size = std::ldexp(1, dice.below(150) - 50);
        for (int i = 0; i < model.row_count(); ++i) {
            if (i >= model.p && dice.one_in(2)) continue;
            const double y = dice.real() * size - (i < model.p ? 0.7 * size : 0);
            answer.multipliers.rows.push_back(i);
            answer.multipliers.values.push_back(dice.one_in(10) ? kOddities.at(dice.below(5)) : y);
        }
    }));
}

Certificate certificate_at_origin(const Problem& problem) {
    const Relaxation relaxation(problem.model());
    Domain domain;
    domain.reset(relaxation.model);
    SimplexBackend backend;
    const auto lp = backend.make_lp();
    lp->load(relaxation, {});
    lp->approach(std::vector<double>(problem.p()), false);
    Certificate certificate;
    certificate.derive(*lp, relaxation, domain);
    return certificate;
}

TEST(Certificate, IsAsTightAsTheRelaxation) {
    const Certificate certificate =
        certificate_at_origin({{9, 9}, {{1, 0}, {0, 1}}, {{2, 3}}, {{7, kUnbounded}}});
    const Halfspace halfspace = certificate.halfspace();
    EXPECT_NEAR(halfspace[1] / halfspace[0], 1.5, 1e-9);
    EXPECT_NEAR(halfspace[2] / halfspace[0], 3.5, 1e-9);
}

TEST(Certificate, ProvesInfeasibilityThatNoSingleRowShows) {
    const Problem problem{{9, 9}, {{1, 1}}, {{1, -1}, {-1, 1}}, {{1, kUnbounded}, {1, kUnbounded}}};
    EXPECT_TRUE(certificate_at_origin(problem).proves_infeasibility());
}

}  // namespace
}  // namespace pymobb::test
