#include "support.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "lp/dual_simplex.hpp"

namespace pymobb::test {
namespace {

/// Far more than any search here needs, so that a hang fails its test.
constexpr double kPatience = 120;

/// Whether row i can still be met once the variables before `fixed` have their values.
bool can_hold(const Problem& problem, int i, const Vector& x, int fixed) {
    Interval reach{0, 0};
    for (int j = 0; j < problem.n(); ++j) {
        const Int term = problem.rows[i][j] * (j < fixed ? x[j] : problem.range[j]);
        if (j < fixed || term < 0) reach.lower += term;
        if (j < fixed || term > 0) reach.upper += term;
    }
    return reach.lower <= problem.sides[i].upper && reach.upper >= problem.sides[i].lower;
}

void complete(const Problem& problem, Vector& x, int fixed, Vectors& solutions) {
    for (int i = 0; i < length(problem.rows); ++i) {
        const bool has_changed = fixed == 0 || problem.rows[i][fixed - 1] != 0;
        if (has_changed && !can_hold(problem, i, x, fixed)) return;
    }
    if (fixed == problem.n()) {
        solutions.push_back(x);
        return;
    }
    for (x[fixed] = 0; x[fixed] <= problem.range[fixed]; ++x[fixed]) {
        complete(problem, x, fixed + 1, solutions);
    }
}

Truth best_of(const Problem& problem, const Vectors& solutions) {
    Vectors points;
    for (const Vector& x : solutions) points.push_back(problem.point(x));
    Truth truth{non_dominated(points), {}};
    truth.solutions.resize(truth.points.size());
    for (int i = length(points) - 1; i >= 0; --i) {
        const auto place = std::lower_bound(truth.points.begin(), truth.points.end(), points[i]);
        if (place == truth.points.end() || *place != points[i]) continue;
        Vector later = std::exchange(truth.solutions[place - truth.points.begin()], solutions[i]);
        if (!later.empty()) truth.ties.push_back(std::move(later));
    }
    return truth;
}

class TamperedLp final : public Lp {
public:
    TamperedLp(std::unique_ptr<Lp> honest, const Tamper& tamper)
        : honest_(std::move(honest)), tamper_(tamper) {}

    void assign(const Lp& other) override {
        const auto& twin = dynamic_cast<const TamperedLp&>(other);
        honest_->assign(*twin.honest_);
        model_ = twin.model_;
        answer_ = twin.answer_;
    }
    void load(const Relaxation& relaxation, const Basis& hint) override {
        honest_->load(relaxation, hint);
        model_ = &relaxation.model;
    }
    void basis(Basis& out) const override { honest_->basis(out); }
    void set_bounds(const Domain& domain) override { honest_->set_bounds(domain); }
    LpStatus approach(std::span<const double> target, bool may_stop) override {
        return answer(honest_->approach(target, may_stop));
    }
    LpStatus minimize(std::span<const double> weights, std::span<const double> box) override {
        return answer(honest_->minimize(weights, box));
    }
    [[nodiscard]] std::span<const double> values() const override { return answer_.values; }
    void multipliers(Multipliers& out) const override { out = answer_.multipliers; }
    Penalties penalties(int column) override {
        const auto [down, up] = honest_->penalties(column);
        return {down * answer_.penalty_factor, up * answer_.penalty_factor};
    }
    [[nodiscard]] std::size_t bytes() const override { return honest_->bytes(); }

private:
    LpStatus answer(LpStatus status) {
        answer_.status = status;
        answer_.values.assign(honest_->values().begin(), honest_->values().end());
        honest_->multipliers(answer_.multipliers);
        tamper_(answer_, *model_);
        return answer_.status;
    }

    std::unique_ptr<Lp> honest_;
    const Tamper& tamper_;
    const Model* model_ = nullptr;
    Answer answer_;
};

class TamperedBackend final : public LpBackend {
public:
    explicit TamperedBackend(Tamper tamper) : tamper_(std::move(tamper)) {}

    std::unique_ptr<Lp> make_lp() override {
        return std::make_unique<TamperedLp>(honest_.make_lp(), tamper_);
    }

private:
    SimplexBackend honest_;
    Tamper tamper_;
};

}  // namespace

Int Dice::between(Int least, Int most) {
    return least + static_cast<Int>(engine_() % static_cast<std::uint64_t>(most - least + 1));
}

Vector Dice::vector(int size, Int least, Int most) {
    Vector values(size);
    for (Int& value : values) value = between(least, most);
    return values;
}

double Dice::real() { return static_cast<double>(between(-kMaxActivity, kMaxActivity)) * 0x1p-60; }

Int dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), Int{0});
}

bool weakly_dominates(const Vector& a, const Vector& b) {
    return std::equal(a.begin(), a.end(), b.begin(), std::less_equal{});
}

Vector Problem::point(const Vector& x) const {
    Vector values;
    values.reserve(objectives.size());
    for (const Vector& objective : objectives) values.push_back(dot(objective, x));
    return values;
}

bool Problem::is_feasible(const Vector& x) const {
    if (!weakly_dominates(Vector(n()), x) || !weakly_dominates(x, range)) return false;
    for (int i = 0; i < length(rows); ++i) {
        if (!can_hold(*this, i, x, n())) return false;
    }
    return true;
}

Model Problem::model() const {
    Sparse<Int> matrix;
    for (int i = 0; i < p() + length(rows); ++i) {
        for (int j = 0; j < n(); ++j) matrix.add(j, i < p() ? objectives[i][j] : rows[i - p()][j]);
        matrix.close_line();
    }
    return make_model(p(), matrix, sides, range);
}

void Problem::add_row(Vector row, Int lower, Int upper) {
    rows.push_back(std::move(row));
    sides.push_back({lower, upper});
}

Vectors solutions_of(const Problem& problem) {
    Vectors solutions;
    Vector x(problem.n());
    complete(problem, x, 0, solutions);
    return solutions;
}

Vectors non_dominated(Vectors points) {
    std::sort(points.begin(), points.end());
    Vectors kept;
    for (Vector& point : points) {
        const auto beats = [&](const Vector& other) { return weakly_dominates(other, point); };
        if (std::none_of(kept.rbegin(), kept.rend(), beats)) kept.push_back(std::move(point));
    }
    return kept;
}

Truth brute_force(const Problem& problem) { return best_of(problem, solutions_of(problem)); }

/// Nemhauser and Ullmann: item by item, with the weight as one more objective.
Truth knapsack_truth(const Problem& problem) {
    Problem weighed = problem;
    weighed.objectives.push_back(problem.rows[0]);
    Vectors solutions{Vector(problem.n())};
    for (int j = 0; j < problem.n(); ++j) {
        for (int i = length(solutions) - 1; i >= 0; --i) {
            Vector x = solutions[i];
            x[j] = 1;
            if (problem.is_feasible(x)) solutions.push_back(std::move(x));
        }
        solutions = best_of(weighed, solutions).solutions;
    }
    return best_of(problem, solutions);
}

bool refine(Problem& problem, Vectors& solutions, Int factor) {
    Problem fine = problem;
    const auto is_general = [&](int j) { return problem.range[j] > 1; };
    Int most = 0;
    const auto refine_row = [&](Vector& row) {
        Int span = 0;
        bool has_general = false;
        for (int j = 0; j < problem.n(); ++j) {
            span += std::abs(row[j]) * std::max(problem.range[j], Int{1});
            has_general |= row[j] != 0 && is_general(j);
        }
        most = std::max(most, span);
        if (!has_general || most > kMaxActivity / factor / 2) return false;
        for (int j = 0; j < problem.n(); ++j) row[j] *= is_general(j) ? 1 : factor;
        return true;
    };
    std::ranges::for_each(fine.objectives, refine_row);
    for (int i = 0; i < length(fine.rows); ++i) {
        if (!refine_row(fine.rows[i])) continue;
        for (Int* side : {&fine.sides[i].lower, &fine.sides[i].upper})
            *side = std::clamp(*side, -most - 1, most + 1) * factor;
    }
    if (most > kMaxActivity / factor / 2) return false;
    for (int j = 0; j < problem.n(); ++j) {
        if (!is_general(j)) continue;
        fine.range[j] *= factor;
        for (Vector& x : solutions) x[j] *= factor;
    }
    problem = std::move(fine);
    return true;
}

Result search(const Problem& problem, const Settings& settings, Plan plan,
              std::shared_ptr<Front> front) {
    if (!front) front = std::make_shared<Front>(std::make_shared<const Model>(problem.model()));
    Search running(settings, front, std::move(plan));
    EXPECT_TRUE(running.wait(kPatience));
    Result result{running.state(true), {}};
    const Batch batch = front->snapshot();
    Vector x(problem.n());
    for (int i = 0; i < length(batch.points) / problem.p(); ++i) {
        const Point point = record(batch.points, i, problem.p());
        result.points.emplace_back(point.begin(), point.end());
        front->packing().unpack<Int>(batch, i, x);
        EXPECT_TRUE(problem.is_feasible(x) && problem.point(x) == result.points.back());
    }
    std::sort(result.points.begin(), result.points.end());
    return result;
}

Statistics expect_exact(const Problem& problem, const Truth& truth, const Settings& settings,
                        Plan plan) {
    plan.checks.solutions = truth.solutions;
    if (settings.presolve) std::ranges::copy(truth.ties, std::back_inserter(plan.checks.solutions));
    Result result;
    EXPECT_NO_THROW(result = search(problem, settings, std::move(plan)));
    EXPECT_EQ(result.state.outcome, Outcome::kFinished);
    EXPECT_TRUE(result.state.proven == Vector(problem.p()) || truth.points.empty());
    EXPECT_EQ(result.points, truth.points);
    return result.state.statistics;
}

std::unique_ptr<LpBackend> tampered_backend(Tamper tamper) {
    return std::make_unique<TamperedBackend>(std::move(tamper));
}

}  // namespace pymobb::test
