// The bounds of a node, and propagation of row activities over them, in exact arithmetic.
#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

class Domain {
public:
    /// Opens all variables of the model, which must outlive the domain.
    void reset(const Model& model);

    [[nodiscard]] const Model& model() const { return *model_; }
    [[nodiscard]] Int lower(int j) const { return bounds_[j].lower; }
    [[nodiscard]] Int upper(int j) const { return bounds_[j].upper; }
    [[nodiscard]] bool is_free(int j) const { return lower(j) < upper(j); }
    [[nodiscard]] int free_count() const { return free_count_; }

    /// Whether some row is out of reach. Nothing else may then be relied on.
    [[nodiscard]] bool is_empty() const { return empty_; }

    /// The least and greatest activity of row i.
    [[nodiscard]] Interval activity(int i) const { return activity_[i]; }

    /// The least and greatest value of objective k.
    [[nodiscard]] Interval objective_span(int k) const {
        return {activity_[k].lower + model_->offset[k], activity_[k].upper + model_->offset[k]};
    }

    /// Whether some point within the bounds breaks constraint i.
    [[nodiscard]] bool is_live(int i) const {
        const Interval sides = model_->rows[i].sides;
        return activity_[i].lower < sides.lower || activity_[i].upper > sides.upper;
    }

    /// Intersects the bounds of an integer with [lower, upper].
    void restrict(int j, Int lower, Int upper);

    /// The same for a continuous column, if that gains enough. Says whether it did.
    bool confine(int j, Int lower, Int upper);

    /// Whether an integer is free, so that there is something to branch on.
    [[nodiscard]] bool has_choice() const;

    /// Tightens bounds by the constraints and by `objectives <= box`. Counts the variables fixed.
    int propagate(Point box);

    /// Whether the activities are what the bounds give. Only for checks.
    [[nodiscard]] bool is_sound() const;

    [[nodiscard]] std::size_t bytes() const { return heap_bytes(bounds_, activity_); }

private:
    bool propagate_row(int i, Interval sides);

    const Model* model_ = nullptr;
    std::vector<Interval> bounds_;
    std::vector<Interval> activity_;
    int free_count_ = 0;
    bool empty_ = false;
};

}  // namespace pymobb
