// The linear relaxation of the whole model, asked about one box at a time. Its halfspaces hold for
// every solution, so they are kept and answer later questions without an LP.
//
// It serves the learner, to which a sum across objectives can be a long proof. Its LPs get a share
// of the learner's work, which grows and shrinks with their success.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "bound/node.hpp"
#include "context/budget.hpp"
#include "context/context.hpp"

namespace pymobb {

class RootBound {
public:
    enum class Answer : std::uint8_t { kRefuted, kOpen, kOutOfWork };

    RootBound(Context& context, std::shared_ptr<const Relaxation> root)
        : context_(context), root_(std::move(root)) {}

    /// Whether a halfspace that it has already shows the box below this corner to hold no solution.
    bool has_refuted(Point corner);

    /// Looks for a new halfspace that does, if the work so far pays for that.
    Answer try_to_refute(Point corner, std::int64_t learners_work);

    /// After a refutation, lifts the corner in the objectives that the halfspace does not weigh.
    void widen(std::span<Int> corner) const;

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    Context& context_;
    std::shared_ptr<const Relaxation> root_;
    Node node_;  ///< Holds the halfspaces. It gets its LP when that is first needed.
    Certificate certificate_;
    std::int64_t work_ = 0;
    Budget budget_{1};
};

}  // namespace pymobb
