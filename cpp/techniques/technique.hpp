// A technique works on the zones of a thread's task, in turns that the scheduler gives it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "context/context.hpp"
#include "learning/closed_boxes.hpp"
#include "search/tree.hpp"

namespace pymobb {

/// Where the techniques of one thread work. The task is done when its tree has no node left.
struct Site {
    Context& context;
    Tree& tree;
    std::shared_ptr<const Relaxation> root;
    ClosedBoxes& closed;
    int thread;
    bool has_all_zones;            ///< False in a search of some zones, as on a cluster.
    bool has_whole_zones = false;  ///< Whether no other task has a part in this one's zones.
    double work = 0;               ///< Of all techniques so far.

    /// From 0 to 1: how likely the search is to be stopped, and then to be judged by its points. It
    /// grows while the guarantee stays wide.
    double doubt = 0;
};

class Technique {
public:
    struct Report {
        std::int64_t work = 0;
        double zones = 0;  ///< Those that it closed, or an estimate.
        bool is_spent = false;
        double zone_worth = 1;  ///< In points.
    };

    explicit Technique(Site& site) : site_(site), context_(site.context) {}
    Technique(const Technique&) = delete;
    Technique(Technique&&) = delete;
    Technique& operator=(const Technique&) = delete;
    Technique& operator=(Technique&&) = delete;
    virtual ~Technique() = default;

    /// A task begins, and with it new ids for the zones.
    virtual void begin_task() {}

    /// Goes on for about so much work. The points that it finds count as it hands them to the upper
    /// bound set.
    virtual Report run(std::int64_t budget) = 0;

    /// What it says of itself before each turn (scheduler.hpp).
    struct Bid {
        double favour = 1;  ///< A factor on its share.
        double hope = 1;    ///< Progress that it is credited with, besides what it has shown.
        double set_up = 0;  ///< Work that it must have saved up.

        /// It has nothing to show until it ends, and asks for `favour` times the others' work.
        bool is_forecast = false;
    };
    [[nodiscard]] virtual Bid bid() { return {}; }

    [[nodiscard]] virtual std::size_t bytes() const = 0;

protected:
    /// About what it takes to set up on the model. A huge one gets some of that on credit.
    [[nodiscard]] double usual_set_up() const {
        return std::min(kLeastSetUp + kSetUpPerNonzero * context_.root.by_row.nonzeros(),
                        kMostSetUp);
    }

    /// Where a heuristic may look. A zone that a coarse round has closed may still hold points.
    [[nodiscard]] std::vector<ZoneId> hopeful_zones() const {
        const bool is_coarse = std::ranges::max(context_.upper_bounds.shift()) > 0;
        return is_coarse ? context_.zones().live() : site_.tree.open_nodes().listed_zones();
    }

    /// So many bytes, or a quarter of the memory limit if that is less.
    [[nodiscard]] bool exceeds(double room) const {
        const double quarter = context_.settings.memory_limit.value_or(room) * 1e6 / 4;
        return static_cast<double>(bytes()) > std::min(room, quarter);
    }

    Site& site_;
    Context& context_;

private:
    static constexpr double kLeastSetUp = 3e5;
    static constexpr double kSetUpPerNonzero = 80;
    static constexpr double kMostSetUp = 5e6;
};

}  // namespace pymobb
