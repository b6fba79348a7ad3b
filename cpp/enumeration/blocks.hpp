// The free variables of a node as independent choices, for enumeration.
//
// A row that lets at most one of its binary variables leave its best bound is one block, with an
// option for each. Any other variable is a block of its values. The remaining live rows couple the
// blocks. An option's cost is its part of the sum in certificate.hpp.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "enumeration/couplings.hpp"
#include "lp/certificate.hpp"

namespace pymobb {

/// Changes one column of the blocks' origin by `step`, which may be 0.
struct Option {
    int column;
    Int step;
    double cost;
};

class Blocks {
public:
    /// Keeps the options that a solution with at most `slack` of cost can use. Gives up, with
    /// false, if there are too many couplings or options for enumeration.
    bool build(const Relaxation& relaxation, const Domain& domain, const Certificate& certificate,
               double slack, int max_couplings);

    /// Drops the options that a smaller slack cannot pay for.
    void narrow(double slack);

    /// Whether no solution is within the budget.
    [[nodiscard]] bool is_empty() const { return budget_ < 0; }

    [[nodiscard]] double slack() const { return slack_; }

    /// What is left when each block takes its first option.
    [[nodiscard]] double budget() const { return budget_; }

    [[nodiscard]] int size() const { return length(spans_); }

    /// Cheapest first, with costs counted from that one.
    [[nodiscard]] std::span<const Option> options(int block) const {
        return std::span(options_).subspan(spans_[block].first, spans_[block].count);
    }

    [[nodiscard]] std::span<const Int> origin() const { return origin_; }
    [[nodiscard]] const Couplings& couplings() const { return couplings_; }

    /// About how many combinations are within the budget.
    [[nodiscard]] double count() const { return ways_.back(); }

    /// About the largest slack within which there are at most `limit` combinations.
    [[nodiscard]] double slack_for(double limit) const;

private:
    struct Span {
        int first;
        int count;
    };

    bool absorb_row(const Domain& domain, const Certificate& certificate, int row,
                    bool must_choose);
    void count_ways();
    void close_block(int first);
    void drop_dominated_options(const Model& model);

    static constexpr int kLevels = 16;

    double slack_ = 0;
    double budget_ = 0;
    std::array<float, kLevels> ways_{};  ///< The combinations within each level of the budget.
    double cost_magnitude_ = 0;
    std::vector<Option> options_;
    std::vector<Span> spans_;
    std::vector<Int> origin_;
    Couplings couplings_;
    int row_blocks_ = 0;

    std::vector<char> is_taken_;  ///< By column.
    std::vector<int> live_rows_;
    std::vector<double> row_price_;
    std::vector<Int> effects_;
};

}  // namespace pymobb
