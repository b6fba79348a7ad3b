// The built-in LP back end: a bounded dual simplex, made for re-solves of a few pivots.
//
// A new target or new bounds change no cost, so one basis stays dual feasible through a whole tree.
// The leaving variable is chosen by steepest edge, and the ratio test flips bounds.
//
// Columns and row activities are both "variables": column j is variable j, and row i is variable
// `padded + i`. The non-basic ones sit in "slots": column j in slot j, and the s-th held row in
// slot `padded + s`. A tableau row, the reduced costs and the directions are arrays over slots.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "lp/basis_inverse.hpp"
#include "lp/lp.hpp"

namespace pymobb {

class SimplexBackend final : public LpBackend {
public:
    std::unique_ptr<Lp> make_lp() override;

private:
    friend class DualSimplex;

    // Scratch that all LPs of the back end share.
    std::vector<double> alpha_;
    std::vector<float> ratios_;
    std::vector<double> by_held_row_;
    std::vector<double> by_basic_;
    InverseScratch inverse_scratch_;
    std::vector<int> indices_;
    std::vector<int> flips_;
    Basis basis_;
};

class DualSimplex final : public Lp {
public:
    explicit DualSimplex(SimplexBackend& backend)
        : backend_(&backend), inverse_(backend.inverse_scratch_) {}

    void assign(const Lp& other) override;
    void load(const Relaxation& relaxation, const Basis& hint) override;
    void reload(const Relaxation& relaxation, const Basis& hint) override;
    void basis(Basis& out) const override;
    [[nodiscard]] int kernel_size() const override { return inverse_.size(); }
    void set_bounds(const Domain& domain) override;
    LpStatus approach(std::span<const double> target, bool may_stop) override;
    LpStatus minimize(std::span<const double> weights, std::span<const double> box) override;
    [[nodiscard]] std::span<const double> values() const override;
    void multipliers(Multipliers& out) const override;
    Penalties penalties(int column) override;
    void explain(int column, Multipliers& out) const override;
    [[nodiscard]] std::size_t bytes() const override;

private:
    /// Smaller entries of the inverse and smaller residuals are rounding noise; skipping them keeps
    /// sparse models sparse.
    static constexpr double kNoise = 1e-11;

    static double denoise(double value) { return std::abs(value) < kNoise ? 0 : value; }

    /// A basic variable outside its bounds. It must move by `distance` in the direction `sign`.
    struct Violation {
        int variable;
        double sign;
        double distance;
    };

    [[nodiscard]] int padded() const { return relaxation_->padded; }
    [[nodiscard]] int variable_in(int slot) const {
        return slot < padded() ? slot : padded() + held_[slot - padded()];
    }
    [[nodiscard]] simd::TableauRow tableau_row() const;

    void reserve_scratch();
    void open(const Relaxation& relaxation);
    void clear_slots();
    void factorize(const Basis& hint);
    void pivot_in(const Basis& hint);
    bool adopt_factors(const Basis& hint);
    void renew_inverse();
    void price();
    void settle(int slot);
    void move(int column, double value);
    void restore_held_rows();

    LpStatus solve(std::span<const double> box, bool may_stop);
    [[nodiscard]] std::optional<Violation> choose_leaving() const;
    [[nodiscard]] double row_weight(int row) const;
    void compute_row(int variable);
    std::optional<int> choose_entering(const Violation& leaving);
    void pivot(const Violation& leaving, int slot);
    int exchange(int variable, int slot, double change = 0);
    void record_ray(const Violation& leaving);

    SimplexBackend* backend_;
    const Relaxation* relaxation_ = nullptr;

    // By variable.
    std::vector<double> lower_;
    std::vector<double> upper_;
    std::vector<double> value_;
    std::vector<int> position_;             ///< In basic_ for a column, in held_ for a row, or -1.
    mutable std::vector<double> in_units_;  ///< What values() gives, if some column is wide.

    // By slot.
    std::vector<double> reduced_;
    std::vector<double> direction_;

    std::vector<int> basic_;
    std::vector<int> held_;
    BasisInverse inverse_;
    int age_ = 0;             ///< Pivots since the inverse was built.
    bool may_factor_ = true;  ///< Until sparse factors of this relaxation turn out dense.

    std::vector<double> weights_;  ///< Of the scaled objective rows; empty when minimising t.
    Multipliers ray_;
    bool has_ray_ = false;
};

}  // namespace pymobb
