// Enumeration: list all solutions of a node instead of branching.
//
//   free_variables  The paper's rule: when at most `enumeration_limit` 0-1 variables are free.
//   reduced_cost    When few solutions fit into the slack of the zones, however many are free.
//
// This file turns the node into the lanes of simd/sieve.hpp, and checks what comes through exactly.
#pragma once

#include <cstdint>
#include <vector>

#include "bound/context.hpp"
#include "bound/node.hpp"
#include "search/blocks.hpp"
#include "simd/sieve.hpp"

namespace pymobb {

class Enumerator {
public:
    enum class Result : std::uint8_t {
        kDone,         ///< Nothing is left to find in the node.
        kDeclined,     ///< It would take too long.
        kInterrupted,  ///< It found so many points that the node is better bounded again.
    };

    explicit Enumerator(Context& context) : context_(context) {}

    /// `budget` is the largest slack of the node's zones under the certificate.
    Result run(Node& node, const Certificate& certificate, double budget);

private:
    Result by_reduced_cost(const Node& node, const Certificate& certificate, double budget);
    Result by_free_variables(Node& node);
    Result sift(const Node& node, Cut cut, double count, double work_limit);

    /// An option other than its block's first.
    struct Choice {
        const Option* from;
        const Option* to;
    };

    /// A solution that passed the sieve, as a range of picks_.
    struct Hit {
        double weighted_sum;
        int first;
        int count;
    };

    void list_choices();
    void measure_choices(const Model& model);
    void fill_lanes(const Node& node);
    void index_zones(const Node& node);
    bool note(std::span<const int> choices);
    bool offer_hits(const Model& model);

    Context& context_;
    Blocks blocks_;
    simd::Sieve sieve_{};
    Cut cut_;
    Certificate no_certificate_;

    /// The work that one counted combination took of late. It falls far where rows prune the walk.
    double work_per_combination_ = 1;

    std::vector<Int> base_;           ///< The solution in which each block takes its first option,
    std::vector<Int> base_activity_;  ///< and its objective values and row activities.
    std::vector<int> order_;
    std::vector<Choice> choices_;
    std::vector<int> first_choice_;
    std::vector<int> costs_;
    std::vector<int> lane_of_;  ///< By row.
    std::vector<Int> effects_;  ///< By choice and lane, exactly.
    std::vector<Int> spread_;   ///< By lane: the most that all choices together can use.
    std::vector<int> shifts_;   ///< By lane: the low bits that are dropped.
    double cut_scale_ = 0;
    std::vector<simd::Lane> uses_;
    std::vector<simd::Lane> room_;
    std::vector<simd::Lane> needs_;
    std::vector<const simd::Lane*> levels_;
    std::vector<simd::Lane> scratch_;

    std::vector<Hit> hits_;
    std::vector<int> picks_;
    std::size_t hit_limit_ = 0;
    std::vector<Int> point_;
    std::vector<Int> solution_;
};

}  // namespace pymobb
