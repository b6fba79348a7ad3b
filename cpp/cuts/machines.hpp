// Cuts for jobs that must not overlap, which big Ms hardly keep apart in an LP.
//
// Each job has a time, and for each pair a 0-1 variable says which of the two ends before the other
// starts. In any order, jobs of lengths p that start at s >= r then have
//
//     sum of p_j (s_j - r)  >=  sum over pairs of p_i p_j        (Queyranne, 1993).
#pragma once

#include <span>
#include <vector>

#include "cuts/separators.hpp"

namespace pymobb {

class Machines {
public:
    /// Finds them in the model that all nodes' models come from.
    explicit Machines(const Model& root);

    void separate(Separation& separation) const;

    /// It takes the time from `column + start` for so long.
    struct Job {
        int column;
        Int start;
        Int length;
    };

private:
    std::vector<std::vector<Job>> machines_;
};

}  // namespace pymobb
