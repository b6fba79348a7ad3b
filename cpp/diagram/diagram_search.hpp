// Labels the diagram of the whole model.
//
// Labelling takes about the same time for each arc and each point of the front, on every family
// that was measured. So what a point has cost the tree tells how many arcs are worth building, and
// whether the finished diagram is worth labelling.
#pragma once

#include <optional>
#include <utility>

#include "diagram/diagram.hpp"
#include "diagram/labeller.hpp"
#include "diagram/meeting.hpp"
#include "diagram/tour.hpp"

namespace pymobb {

class DiagramSearch final : public Labeller {
public:
    /// Whether a diagram by variables can be tried at all.
    static bool suits(const Model& model);

    /// Without a tour, it builds that diagram for the presolved model.
    explicit DiagramSearch(Context& context, std::optional<Tour> tour = {})
        : Labeller(context), tour_(std::move(tour)) {}

    [[nodiscard]] std::size_t bytes() const override;

private:
    State take_turn(double tree_work) override;
    [[nodiscard]] double affordable_arcs(double tree_work) const;
    State build(double tree_work);
    State label(Meeting& labelling, double tree_work);

    std::optional<Tour> tour_;
    double set_up_work_ = DiagramBuilder::set_up_work(context().root);
    double building_work_ = 0;
    double labelling_work_ = 0;
    int own_points_ = 0;  ///< By which it has grown the front.
    std::optional<DiagramBuilder> builder_;
    std::optional<Meeting> labelling_;
};

}  // namespace pymobb
