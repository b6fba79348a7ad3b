// Runs the sieve (simd/sieve.hpp) on the blocks of a node: rounds them into 32-bit lanes, and
// checks exactly what comes through.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "context/context.hpp"
#include "enumeration/blocks.hpp"
#include "simd/groups.hpp"
#include "simd/sieve.hpp"

namespace pymobb {

class Lanes {
public:
    struct Report {
        bool is_complete;  ///< No combination is left in a live descendant of the zones.
        bool has_new_point;
        bool ran_out;  ///< It stopped at the limit on work.
        double work;
    };

    explicit Lanes(Context& context) : context_(context) {}

    /// Offers the combinations that lie in the zones to the upper bound set. It stops early once it
    /// has found many. With a `ceiling` it looks only at those whose slack under the halfspace is
    /// below that.
    Report sift(const Model& model, const Blocks& blocks, Halfspace halfspace,
                std::span<const ZoneId> zones, double work_limit,
                std::optional<double> ceiling = {});

private:
    /// An option other than its block's first.
    struct Choice {
        const Option* from;
        const Option* to;
    };

    /// A solution that passed the sieve, as its place in hit_points_ and a range of picks_.
    struct Hit {
        double weighted_sum;
        int point;
        int first;
        int count;
    };

    void list_choices(const Blocks& blocks);
    void measure_choices(const Model& model, const Couplings& couplings);
    void fill_lanes(const Couplings& couplings);
    void choose_key(const Blocks& blocks);
    void index_zones(std::span<const ZoneId> zones, std::optional<double> ceiling);
    bool note(std::span<const int> choices);
    bool offer_hits(const Model& model);

    Context& context_;
    simd::Sieve sieve_{};
    Halfspace halfspace_;

    std::vector<Int> base_;         ///< The solution in which each block takes its first option,
    std::vector<Int> base_effect_;  ///< and by lane, its activities and objective values.
    std::vector<std::pair<double, int>> order_;
    std::vector<Choice> choices_;
    std::vector<int> first_choice_;
    std::vector<int> costs_;
    std::vector<Int> effects_;  ///< By choice and lane, exactly.
    std::vector<Int> spread_;   ///< By lane: the most that all choices together can use.
    std::vector<int> shifts_;   ///< By lane: the low bits that are dropped.
    double cut_scale_ = 0;
    std::vector<simd::Lane> uses_;
    std::vector<simd::Lane> room_;
    simd::GroupIndex needs_;
    std::vector<simd::Lane> scratch_;

    std::vector<Hit> hits_;
    std::vector<Int> hit_points_;
    std::vector<int> picks_;
    std::size_t hit_limit_ = 0;
    std::vector<Int> point_;
    std::vector<Int> taken_;
    std::vector<Int> solution_;
};

}  // namespace pymobb
