#ifdef PYMOBB_HAS_GLPK

#include "lp/glpk.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <random>
#include <vector>

#include "lp/certificate.hpp"
#include "lp/dual_simplex.hpp"
#include "lp/glpk_session.hpp"

namespace pymobb {
namespace {

/// Covers the built-in simplex's perturbation of the costs, in scaled units.
constexpr double kAgreement = 1e-3;

class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}

    /// The same on every standard library, which a distribution is not.
    int between(int least, int most) {
        return least + static_cast<int>(engine_() % static_cast<unsigned>(most - least + 1));
    }

private:
    std::mt19937 engine_;
};

/// The sides lie at or near the activity of one point. With small coefficients most bases are then
/// degenerate, and a few sides that miss the point make many models infeasible.
Model random_model(Dice& dice, int n, int m, int largest, bool is_feasible = false) {
    const int p = dice.between(1, 4);
    std::vector<Int> range(n);
    std::vector<Int> point(n);
    for (int j = 0; j < n; ++j) {
        range[j] = dice.between(1, 3);
        point[j] = dice.between(0, static_cast<int>(range[j]));
    }
    Sparse<Int> matrix;
    std::vector<Interval> sides;
    for (int i = 0; i < p + m; ++i) {
        Int activity = 0;
        for (int j = 0; j < n; ++j) {
            const Int a = dice.between(0, 2) > 0 ? dice.between(-largest, largest) : 0;
            if (a != 0) matrix.add(j, a);
            activity += a * point[j];
        }
        matrix.close_line();
        if (i < p) continue;
        if (!is_feasible && dice.between(0, 9) == 0) activity += dice.between(-largest, largest);
        const int kind = dice.between(0, 3);
        sides.push_back({kind == 0 ? -kUnbounded : activity - (kind == 3 ? largest : 0),
                         kind == 1 ? kUnbounded : activity});
    }
    return make_model(p, matrix, sides, range);
}

/// An LP of each back end on one relaxation.
struct Pair {
    void load(const Relaxation& relaxation, const Basis& hint) const {
        ours->load(relaxation, hint);
        theirs->load(relaxation, hint);
    }

    SimplexBackend simplex;
    std::unique_ptr<LpBackend> glpk = make_glpk_backend();
    std::unique_ptr<Lp> ours = simplex.make_lp();
    std::unique_ptr<Lp> theirs = glpk->make_lp();
};

std::vector<double> random_target(Dice& dice, const Model& model) {
    std::vector<double> target;
    for (int k = 0; k < model.p; ++k) {
        const auto [lower, upper] = model.objective_span(k);
        target.push_back(dice.between(static_cast<int>(lower), static_cast<int>(upper)));
    }
    return target;
}

double sum_of_objectives(const Model& model, std::span<const double> x) {
    double sum = 0;
    for (int k = 0; k < model.p; ++k) {
        for (const auto [j, a] : model.by_row[k]) sum += static_cast<double>(a) * x[j];
    }
    return sum;
}

double slack_of(const Certificate& certificate, std::span<const double> point) {
    const Halfspace cut = certificate.halfspace();
    return std::inner_product(point.begin(), point.end(), cut.begin(), -cut.back());
}

/// The least t, which the certificate must bear out; nothing if it proves infeasibility.
std::optional<double> certified_distance(Lp& lp, const Relaxation& relaxation, const Domain& domain,
                                         std::span<const double> target) {
    lp.set_bounds(domain);
    const LpStatus status = lp.approach(target, false);
    Certificate certificate;
    certificate.derive(lp, relaxation, domain);
    if (status != LpStatus::kOptimal) {
        const std::vector<Int> worst = relaxation.model.worst_point();
        EXPECT_EQ(status, LpStatus::kInfeasible);
        EXPECT_LT(slack(certificate.halfspace().data(), worst.data(), length(worst)), 0);
        return {};
    }
    const double t = lp.values()[relaxation.t()];
    EXPECT_NEAR(-slack_of(certificate, target), t, kAgreement);
    return t;
}

/// The least sum of the objectives within the box; nothing if a certificate shows that it is empty.
std::optional<double> certified_minimum(Lp& lp, const Relaxation& relaxation, const Domain& domain,
                                        std::span<const double> box) {
    const LpStatus status = lp.minimize(std::vector<double>(box.size(), 1), box);
    Certificate certificate;
    certificate.derive(lp, relaxation, domain);
    if (status != LpStatus::kOptimal) {
        EXPECT_EQ(status, LpStatus::kInfeasible);
        EXPECT_LT(slack_of(certificate, box), 0);
        return {};
    }
    std::vector<double> image(box.size());
    for (int k = 0; k < length(image); ++k) {
        for (const auto [j, a] : relaxation.model.by_row[k]) {
            image[k] += static_cast<double>(a) * lp.values()[j];
        }
    }
    EXPECT_NEAR(slack_of(certificate, image), 0, kAgreement);
    return sum_of_objectives(relaxation.model, lp.values());
}

/// Says whether there is a value.
bool expect_same(std::optional<double> ours, std::optional<double> theirs, double tolerance) {
    EXPECT_EQ(ours.has_value(), theirs.has_value());
    if (ours && theirs) {
        EXPECT_NEAR(*ours, *theirs, tolerance);
    }
    return ours.has_value();
}

Basis random_hint(Dice& dice, const Model& model) {
    Basis hint;
    for (int j = 0; j < model.n(); ++j) {
        if (dice.between(0, 1) == 0) hint.columns.push_back(j);
    }
    for (int i = 0; i < model.row_count(); ++i) {
        if (dice.between(0, 1) == 0) hint.rows.push_back(i);
    }
    return hint;
}

// Each relaxation here takes the address of the last, so a stale matrix would show.
TEST(Glpk, AgreesWithTheBuiltInSimplexOnRandomDives) {
    const Pair pair;
    int feasible = 0;
    int infeasible = 0;
    for (unsigned seed = 0; seed < 600; ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const int largest = seed % 2 == 0 ? 1 : 100;
        const int n = dice.between(1, 25);
        const Relaxation relaxation(random_model(dice, n, dice.between(0, 20), largest));
        Domain domain;
        domain.reset(relaxation.model);
        pair.load(relaxation, random_hint(dice, relaxation.model));
        for (bool is_open = !domain.is_empty(); is_open;) {
            const auto target = random_target(dice, relaxation.model);
            is_open = expect_same(certified_distance(*pair.ours, relaxation, domain, target),
                                  certified_distance(*pair.theirs, relaxation, domain, target),
                                  kAgreement);
            ++(is_open ? feasible : infeasible);
            expect_same(certified_minimum(*pair.ours, relaxation, domain, target),
                        certified_minimum(*pair.theirs, relaxation, domain, target),
                        kAgreement * largest);
            const int j = dice.between(0, n - 1);
            const Int value = dice.between(0, static_cast<int>(relaxation.model.range[j]));
            domain.restrict(j, value, value);
            is_open = is_open && !domain.is_empty() && domain.free_count() > 0;
        }
    }
    EXPECT_GT(feasible, 600);
    EXPECT_GT(infeasible, 120);
}

class GlpkAtOptimum : public testing::Test {
protected:
    void SetUp() override {
        domain.reset(relaxation.model);
        lp->load(relaxation, {});
        ASSERT_EQ(lp->approach(target, false), LpStatus::kOptimal);
        ASSERT_GT(backend->pivots, 0);
        t = lp->values().back();
    }

    Dice dice{7};
    Relaxation relaxation{random_model(dice, 30, 12, 100, true)};
    std::vector<double> target = random_target(dice, relaxation.model);
    Domain domain;
    std::unique_ptr<LpBackend> backend = make_glpk_backend();
    std::unique_ptr<Lp> lp = backend->make_lp();
    double t = 0;
};

TEST_F(GlpkAtOptimum, ACopyNeedsNoPivotAfterAnotherMatrixWasSolved) {
    const Relaxation other(random_model(dice, 9, 3, 100, true));
    const auto second = backend->make_lp();
    second->load(other, {});
    ASSERT_EQ(second->approach(random_target(dice, other.model), false), LpStatus::kOptimal);

    const auto pivots = backend->pivots;
    second->assign(*lp);
    ASSERT_EQ(second->approach(target, false), LpStatus::kOptimal);
    EXPECT_EQ(backend->pivots, pivots);
    EXPECT_NEAR(second->values().back(), t, 1e-9);
}

TEST_F(GlpkAtOptimum, ABasisSurvivesAsAHint) {
    Basis before;
    Basis after;
    lp->basis(before);
    lp->load(relaxation, before);
    lp->basis(after);
    EXPECT_EQ(after.rows, before.rows);
    EXPECT_EQ(after.columns, before.columns);
}

TEST_F(GlpkAtOptimum, PenaltiesBoundTheRiseOnEachBranch) {
    const auto child = backend->make_lp();
    double total = 0;
    for (int j = 0; j < relaxation.t(); ++j) {
        const double value = lp->values()[j];
        if (std::abs(value - std::round(value)) < 1e-6) continue;
        const Penalties penalties = lp->penalties(j);
        for (const bool up : {false, true}) {
            Domain branch = domain;
            const auto below = static_cast<Int>(value);
            branch.restrict(j, up ? below + 1 : 0, up ? kMaxActivity : below);
            child->assign(*lp);
            if (const auto distance = certified_distance(*child, relaxation, branch, target)) {
                const double penalty = up ? penalties.up : penalties.down;
                EXPECT_LE(t + penalty, *distance + 1e-7);
                total += penalty;
            }
        }
    }
    EXPECT_GT(total, 0);
}

TEST_F(GlpkAtOptimum, AFatalErrorIsSurvivedInSilence) {
    testing::internal::CaptureStdout();
    const bool has_ended = GlpkSession::of_this_thread()->run(
        backend->should_stop, [](glp_prob* problem) { glp_add_rows(problem, 0); });
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
    EXPECT_FALSE(has_ended);
    ASSERT_EQ(lp->approach(target, false), LpStatus::kOptimal);
    EXPECT_NEAR(lp->values().back(), t, 1e-9);
}

TEST_F(GlpkAtOptimum, ALongSolveCanBeStopped) {
    const Relaxation large(random_model(dice, 700, 600, 100, true));
    const auto slow = backend->make_lp();
    slow->load(large, {});
    backend->should_stop = [] { return true; };
    EXPECT_EQ(slow->approach(random_target(dice, large.model), false), LpStatus::kFailed);
    backend->should_stop = [] { return false; };
    EXPECT_EQ(lp->approach(target, false), LpStatus::kOptimal);
}

}  // namespace
}  // namespace pymobb

#endif
