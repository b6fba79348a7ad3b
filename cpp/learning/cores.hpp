// Shapes the counters of the objectives by their cores (Jabs, Berg and Järvisalo, 2024).
//
// A core is a set of parts of a count that cannot all be at their least. One counter then takes
// their place, and its own least is one more than theirs. Repeating that proves the least of the
// whole count once, as bounds on its counters, where each zone would otherwise prove it again.
#pragma once

#include <cstdint>
#include <vector>

#include "learning/encoding.hpp"

namespace pymobb {

class Cores {
public:
    Cores(Encoding& encoding, Solver& solver) : encoding_(encoding), solver_(solver) {}

    [[nodiscard]] bool is_done() const { return count_ == length(encoding_.counts()); }

    /// One call of the solver. The first solution that it looks for is any at all.
    Solver::Result search(std::int64_t work_limit);

private:
    static constexpr int kAnySolution = -1;

    void take_core();
    void end_pass(bool is_last);
    void assume_least();

    Encoding& encoding_;
    Solver& solver_;
    int count_ = kAnySolution;
    std::vector<int> waiting_;  ///< New counters sit out a pass, which keeps its cores small.
    bool has_assumed_ = false;
    std::int64_t conflicts_at_core_ = 0;
    std::vector<Literal> literals_;
};

}  // namespace pymobb
