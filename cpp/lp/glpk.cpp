#include "lp/glpk.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "lp/glpk_crash.hpp"
#include "lp/glpk_session.hpp"

namespace pymobb {
namespace {

/// Below GLPK's default, so that a bound is good to the tolerance of a polyhedron.
constexpr double kDualTolerance = 1e-8;

/// Smaller entries of a tableau row or a ray are rounding noise.
constexpr double kNoise = 1e-11;

/// The rate of a penalty in a direction in which no pivot can move the variable.
constexpr double kNoPivot = 1e30;

/// How often a long solve reports progress, which is when it can be stopped.
constexpr int kMillisecondsPerReport = 20;

/// A pivot costs this much for each row and column, and a call as much as this many pivots. So a
/// solve is not paused before it has made this many.
constexpr int kWorkPerVariable = 12;
constexpr int kPivotsPerCall = 40;
constexpr int kLeastPivots = 100;

class GlpkBackend final : public LpBackend {
public:
    std::unique_ptr<Lp> make_lp() override;

    std::shared_ptr<GlpkSession> session = GlpkSession::of_this_thread();

    // Scratch, counted from 1 as GLPK wants it.
    std::vector<int> indices;
    std::vector<double> entries;
};

/// A row activity or a column.
struct Variable {
    double lower;
    double upper;
    int status;

    [[nodiscard]] int type() const { return lower == upper ? GLP_FX : GLP_DB; }
};

class GlpkLp final : public Lp {
public:
    explicit GlpkLp(GlpkBackend& backend) : backend_(&backend) {}

    void assign(const Lp& other) override {
        *this = static_cast<const GlpkLp&>(other);  // NOLINT(*-static-cast-downcast): by contract
    }
    void load(const Relaxation& relaxation, const Basis& hint) override;
    void basis(Basis& out) const override;
    void set_bounds(const Domain& domain) override;
    LpStatus approach(std::span<const double> target, bool may_stop) override;
    LpStatus minimize(std::span<const double> weights, std::span<const double> box) override;
    [[nodiscard]] std::span<const double> values() const override { return values_; }
    void multipliers(Multipliers& out) const override { out = multipliers_; }
    Penalties penalties(int column) override;
    [[nodiscard]] std::size_t bytes() const override {
        return sizeof(*this) + heap_bytes(rows_, columns_, weights_, values_, multipliers_.rows,
                                          multipliers_.values);
    }

private:
    void forget_basis();
    LpStatus solve(std::span<const double> box);
    template <class Body>
    void run(Body body);

    // These run under the session's guard.
    void write_matrix(glp_prob* problem) const;
    void write_state(glp_prob* problem) const;
    LpStatus optimize(glp_prob* problem);
    void read_solution(glp_prob* problem);
    bool read_ray(glp_prob* problem);
    bool read_inverse_row(glp_prob* problem, int k, double sign);
    Penalties read_penalties(glp_prob* problem, int column) const;

    GlpkBackend* backend_;
    const Relaxation* relaxation_ = nullptr;

    // The address of a relaxation does not identify it: a new one may take the place of an old one.
    GlpkSession::Stamp matrix_ = 0;
    GlpkSession::Stamp solution_ = 0;

    std::vector<Variable> rows_;
    std::vector<Variable> columns_;  ///< t is the last.
    std::vector<double> weights_;    ///< Of the scaled objective rows; empty when minimising t.
    std::vector<double> values_;
    Multipliers multipliers_;
};

std::unique_ptr<Lp> GlpkBackend::make_lp() { return std::make_unique<GlpkLp>(*this); }

void GlpkLp::load(const Relaxation& relaxation, const Basis& hint) {
    relaxation_ = &relaxation;
    matrix_ = backend_->session->new_stamp();
    solution_ = backend_->session->new_stamp();
    rows_.clear();
    for (int i = 0; i < relaxation.model.row_count(); ++i) {
        rows_.push_back({relaxation.lower[i], relaxation.upper[i], GLP_BS});
    }
    columns_.clear();
    for (int j = 0; j < relaxation.t(); ++j) {
        columns_.push_back({0, relaxation.in_grains(j, relaxation.model.range[j]), GLP_NL});
    }
    columns_.push_back({-relaxation.t_limit, relaxation.t_limit, GLP_NL});
    values_.assign(columns_.size(), 0);
    multipliers_ = {};

    const Basis basis = crash_basis(relaxation, hint, backend_->should_stop);
    for (const int j : basis.columns) columns_[j].status = GLP_BS;
    for (const int i : basis.rows) {
        const Model::Row& row = relaxation.model.rows[i];
        rows_[i].status = row.sides.lower > row.activity.lower ? GLP_NL : GLP_NU;
    }
}

void GlpkLp::forget_basis() {
    for (Variable& row : rows_) row.status = GLP_BS;
    for (Variable& column : columns_) column.status = GLP_NL;
}

void GlpkLp::basis(Basis& out) const {
    out.rows.clear();
    out.columns.clear();
    for (int i = 0; i < length(rows_); ++i) {
        if (rows_[i].status != GLP_BS) out.rows.push_back(i);
    }
    for (int j = 0; j < relaxation_->t(); ++j) {
        if (columns_[j].status == GLP_BS) out.columns.push_back(j);
    }
}

void GlpkLp::set_bounds(const Domain& domain) {
    for (int j = 0; j < relaxation_->t(); ++j) {
        columns_[j].lower = relaxation_->in_grains(j, domain.lower(j));
        columns_[j].upper = relaxation_->in_grains(j, domain.upper(j));
    }
}

/// Each call into GLPK has a high fixed cost, so the deepest bound is worth more than an early
/// stop.
LpStatus GlpkLp::approach(std::span<const double> target, bool /*may_stop*/) {
    weights_.clear();
    columns_.back().lower = -relaxation_->t_limit;
    columns_.back().upper = relaxation_->t_limit;
    return solve(target);
}

LpStatus GlpkLp::minimize(std::span<const double> weights, std::span<const double> box) {
    weights_.resize(weights.size());
    relaxation_->scale_weights(weights, weights_);
    columns_.back().lower = columns_.back().upper = 0;
    return solve(box);
}

template <class Body>
void GlpkLp::run(Body body) {
    const std::size_t size = rows_.size() + columns_.size() + 1;
    backend_->indices.resize(size);
    backend_->entries.resize(size);
    backend_->session->run(backend_->should_stop, std::ref(body));
}

/// A second try, from the basis of slacks, gets round a singular basis and most other trouble.
LpStatus GlpkLp::solve(std::span<const double> box) {
    for (int k = 0; k < length(box); ++k) rows_[k].upper = relaxation_->objective_side(k, box[k]);
    solution_ = backend_->session->new_stamp();
    for (int attempt = 0; attempt < 2; ++attempt) {
        LpStatus status = LpStatus::kFailed;
        run([&](glp_prob* problem) { status = optimize(problem); });
        if (status != LpStatus::kFailed) return status;
        forget_basis();
        if (backend_->should_stop()) break;
    }
    multipliers_ = {};
    return LpStatus::kFailed;
}

void GlpkLp::write_matrix(glp_prob* problem) const {
    glp_erase_prob(problem);
    glp_add_rows(problem, length(rows_));
    glp_add_cols(problem, length(columns_));
    for (int j = 0; j < length(columns_); ++j) {
        int count = 0;
        for (const auto [i, a] : relaxation_->by_column[j]) {
            backend_->indices[++count] = i + 1;
            backend_->entries[count] = a;
        }
        glp_set_mat_col(problem, j + 1, count, backend_->indices.data(), backend_->entries.data());
    }
}

/// GLPK keeps its factors if the same variables stay basic.
void GlpkLp::write_state(glp_prob* problem) const {
    GlpkSession& session = *backend_->session;
    if (std::exchange(session.matrix, matrix_) != matrix_) write_matrix(problem);
    session.solution = solution_;
    for (int i = 0; i < length(rows_); ++i) {
        glp_set_row_bnds(problem, i + 1, rows_[i].type(), rows_[i].lower, rows_[i].upper);
        glp_set_row_stat(problem, i + 1, rows_[i].status);
    }
    std::vector<double>& costs = backend_->entries;
    std::copy_n(relaxation_->perturbation.begin(), columns_.size(), costs.begin());
    for (int k = 0; k < length(weights_); ++k) {
        for (const auto [j, a] : relaxation_->by_row[k]) costs[j] += weights_[k] * a;
    }
    costs[relaxation_->t()] = weights_.empty() ? 1 : 0;
    for (int j = 0; j < length(columns_); ++j) {
        glp_set_col_bnds(problem, j + 1, columns_[j].type(), columns_[j].lower, columns_[j].upper);
        glp_set_col_stat(problem, j + 1, columns_[j].status);
        glp_set_obj_coef(problem, j + 1, costs[j]);
    }
}

LpStatus GlpkLp::optimize(glp_prob* problem) {
    write_state(problem);
    glp_smcp control;
    glp_init_smcp(&control);
    control.meth = GLP_DUALP;
    control.r_test = GLP_RT_FLIP;
    control.tol_bnd = relaxation_->tolerance;
    control.tol_dj = kDualTolerance;
    const int size = length(rows_) + length(columns_);
    const std::int64_t pivot_work = std::int64_t{kWorkPerVariable} * size;
    const int most_pivots = 1000 + 10 * size;
    const std::int64_t affordable = (backend_->work_limit - backend_->work) / pivot_work;
    control.it_lim =
        static_cast<int>(std::clamp<std::int64_t>(affordable, kLeastPivots, most_pivots));
    control.msg_lev = GLP_MSG_ON;
    control.out_dly = control.out_frq = kMillisecondsPerReport;
    glp_set_it_cnt(problem, 0);
    const int error = glp_simplex(problem, &control);
    backend_->pivots += glp_get_it_cnt(problem);
    backend_->work += pivot_work * (glp_get_it_cnt(problem) + kPivotsPerCall);
    const bool is_paused = error == GLP_EITLIM && control.it_lim < most_pivots;
    if (error != 0 && !is_paused) return LpStatus::kFailed;

    read_solution(problem);
    if (is_paused) return LpStatus::kPaused;
    if (glp_get_status(problem) != GLP_OPT) {
        return read_ray(problem) ? LpStatus::kInfeasible : LpStatus::kFailed;
    }
    // The duals of t alone are its row of the inverse, free of the perturbation.
    if (weights_.empty()) read_inverse_row(problem, length(rows_) + length(columns_), -1);
    return LpStatus::kOptimal;
}

void GlpkLp::read_solution(glp_prob* problem) {
    for (int j = 0; j < length(columns_); ++j) {
        columns_[j].status = glp_get_col_stat(problem, j + 1);
        values_[j] = glp_get_col_prim(problem, j + 1) / relaxation_->in_grains(j, 1);
    }
    multipliers_.rows.clear();
    multipliers_.values.clear();
    for (int i = 0; i < length(rows_); ++i) {
        rows_[i].status = glp_get_row_stat(problem, i + 1);
        const double y =
            glp_get_row_dual(problem, i + 1) - (i < length(weights_) ? weights_[i] : 0);
        if (y == 0) continue;
        multipliers_.rows.push_back(i);
        multipliers_.values.push_back(y);
    }
}

/// The ray is the row of the inverse for the basic variable that cannot reach its bounds.
bool GlpkLp::read_ray(glp_prob* problem) {
    const int m = length(rows_);
    const int k = glp_get_unbnd_ray(problem);
    if (k == 0) return false;
    const bool is_low = k <= m ? glp_get_row_prim(problem, k) < rows_[k - 1].lower
                               : glp_get_col_prim(problem, k - m) < columns_[k - m - 1].lower;
    return read_inverse_row(problem, k, is_low ? 1 : -1);
}

/// Takes a row of the inverse for the multipliers, if GLPK's variable k is basic.
bool GlpkLp::read_inverse_row(glp_prob* problem, int k, double sign) {
    const int m = length(rows_);
    if (glp_bf_exists(problem) == 0 && glp_factorize(problem) != 0) return false;
    const int place = k <= m ? glp_get_row_bind(problem, k) : glp_get_col_bind(problem, k - m);
    if (place == 0) return false;
    std::vector<double>& row = backend_->entries;
    std::ranges::fill(row, 0);
    row[place] = sign;
    glp_btran(problem, row.data());
    multipliers_.rows.clear();
    multipliers_.values.clear();
    for (int i = 0; i < m; ++i) {
        if (std::abs(row[i + 1]) < kNoise) continue;
        multipliers_.rows.push_back(i);
        multipliers_.values.push_back(row[i + 1]);
    }
    return true;
}

Penalties GlpkLp::read_penalties(glp_prob* problem, int column) const {
    if (backend_->session->solution != solution_ || glp_bf_exists(problem) == 0) {
        write_state(problem);
        if (glp_warm_up(problem) != 0) return {0, 0};
    }
    const int m = length(rows_);
    const int count = glp_eval_tab_row(problem, m + column + 1, backend_->indices.data(),
                                       backend_->entries.data());
    Penalties rates{kNoPivot, kNoPivot};
    for (int s = 1; s <= count; ++s) {
        const int k = backend_->indices[s];
        const int status = k <= m ? rows_[k - 1].status : columns_[k - m - 1].status;
        const double alpha = status == GLP_NU ? -backend_->entries[s] : backend_->entries[s];
        if (status == GLP_NS || std::abs(alpha) < kNoise) continue;
        const double cost =
            k <= m ? glp_get_row_dual(problem, k) : glp_get_col_dual(problem, k - m);
        double& rate = alpha < 0 ? rates.down : rates.up;
        rate = std::min(rate, std::abs(cost / alpha));
    }
    return relaxation_->penalties(column, values_[column] * relaxation_->in_grains(column, 1),
                                  rates);
}

Penalties GlpkLp::penalties(int column) {
    Penalties result{0, 0};
    if (columns_[column].status == GLP_BS) {
        run([&](glp_prob* problem) { result = read_penalties(problem, column); });
    }
    return result;
}

}  // namespace

bool glpk_is_reentrant() { return glp_config("TLS") != nullptr; }

std::unique_ptr<LpBackend> make_glpk_backend() { return std::make_unique<GlpkBackend>(); }

}  // namespace pymobb
