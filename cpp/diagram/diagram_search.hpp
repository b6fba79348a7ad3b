// A third way to the front, beside the tree and the learner. It gives all points or none.
//
// Labelling takes about the same time for each arc and each point of the front, on every family
// that was measured. So what a point has cost the tree tells how many arcs are worth building, and
// whether the finished diagram is worth labelling.
#pragma once

#include <cstdint>
#include <optional>

#include "context/context.hpp"
#include "diagram/diagram.hpp"
#include "diagram/labels.hpp"

namespace pymobb {

class DiagramSearch {
public:
    /// It gives up for good past `room` bytes.
    DiagramSearch(Context& context, std::size_t room);

    /// Does some of the work that is due to it, if any. Says whether the front is then complete.
    bool advance(std::int64_t tree_work);

    /// Whether more is due at once.
    [[nodiscard]] bool is_behind() const { return is_behind_; }

    [[nodiscard]] std::size_t bytes() const;

private:
    [[nodiscard]] double affordable_arcs(double tree_work) const;
    void build(double tree_work);
    void label(double tree_work);
    void hand_over();

    Context& context_;
    std::size_t room_;
    double set_up_work_;
    bool is_hopeless_;
    bool is_behind_ = false;
    double building_work_ = 0;
    double labelling_work_ = 0;
    std::optional<DiagramBuilder> builder_;
    std::optional<Labelling> labelling_;
};

}  // namespace pymobb
