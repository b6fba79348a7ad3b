// Finds good points early, by searching small models in which good solutions are likely.
//
// It sweeps over the zones, a few neighbours at a time. The root's LP at one of them, and the
// solutions of the nearest points, agree on most variables. Those are fixed, and a tree of its own
// searches the rest for a few nodes (after Danna, Rothberg and Le Pape, 2005).
//
// It supplies feasible points, and cuts for the floor. Its zones are its own, and nothing relies on
// what it closes.
#pragma once

#include <cstdint>
#include <memory>
#include <random>
#include <vector>

#include "context/context.hpp"
#include "search/tree.hpp"

namespace pymobb {

class Scout {
public:
    struct Report {
        std::int64_t work;  ///< In the units of LpBackend::work.
        std::int64_t nodes;
        int points;
    };

    /// Works beside the search that `host` belongs to, on the same thread.
    Scout(Context& host, std::shared_ptr<const Relaxation> root, int thread);

    /// Takes the basis and the cuts of a node of the root, unless it has had them.
    void learn_from(const Node& root);

    /// Goes on for about so much work.
    Report search(std::int64_t work);

    [[nodiscard]] std::size_t bytes() const;

private:
    void catch_up(std::int64_t work);
    void start_sweep();
    bool next_end();
    bool next_group();
    bool bound(ZoneId lead, std::int64_t work);
    std::vector<std::vector<Int>> draw_guides();
    void open_neighbourhood(std::int64_t work);

    Settings settings_;
    Checks no_checks_;
    Context context_;
    Tree tree_;
    NodePtr root_;
    bool is_warm_ = false;
    Certificate certificate_;
    int thread_;
    std::minstd_rand random_;

    std::uint64_t points_read_ = 0;
    std::vector<Int> news_values_;
    std::vector<Point> news_;  ///< Those of them that have yet to split its zones.

    std::vector<ZoneId> sweep_;  ///< The zones that this sweep has yet to come to, last first.
    std::vector<ZoneId> group_;  ///< Those in hand.
    int ends_left_ = 0;
    int group_size_ = 1;
    int tried_ = 0;      ///< Groups in this sweep,
    int successes_ = 0;  ///< and those that gave a point.
    int depth_ = 1;      ///< Grows with each poor sweep.
    int nodes_left_ = 0;
    std::int64_t points_before_ = 0;
};

}  // namespace pymobb
