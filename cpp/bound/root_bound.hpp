// The linear relaxation of the whole model, asked about one box at a time. Its cuts hold for every
// solution, so they are kept and answer later questions without an LP.
//
// It serves the learner, to which a sum across objectives can be a long proof. Its LPs get a share
// of the learner's work, which grows and shrinks with their success.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "bound/node.hpp"
#include "context/context.hpp"

namespace pymobb {

class RootBound {
public:
    enum class Answer : std::uint8_t { kRefuted, kOpen, kOutOfWork };

    RootBound(Context& context, std::shared_ptr<const Relaxation> root)
        : context_(context), root_(std::move(root)) {}

    /// Whether a cut that it has already shows the box below this corner to hold no solution.
    bool has_refuted(Point corner);

    /// Looks for a new cut that does.
    Answer try_to_refute(Point corner);

    /// After a refutation, lifts the corner in the objectives that the cut does not weigh.
    void widen(std::span<Int> corner) const;

    /// Adds its share of work that was done elsewhere to what it may spend.
    void earn(std::int64_t work);

    /// In nanoseconds, roughly.
    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    Context& context_;
    std::shared_ptr<const Relaxation> root_;
    Node node_;  ///< Holds the cuts. It gets its LP when that is first needed.
    Certificate certificate_;
    std::int64_t work_ = 0;
    double credit_ = 0;
    double success_ = 0.5;  ///< Of late.
};

}  // namespace pymobb
