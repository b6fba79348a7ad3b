// A third way to the front, beside the tree and the learner: dynamic programming on the whole
// model. It ends the search if it gets through, and closes nothing otherwise.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "context/context.hpp"

namespace pymobb {

class Labeller {
public:
    Labeller(const Labeller&) = delete;
    Labeller(Labeller&&) = delete;
    Labeller& operator=(const Labeller&) = delete;
    Labeller& operator=(Labeller&&) = delete;
    virtual ~Labeller() = default;

    enum class State : std::uint8_t {
        kWaiting,  ///< For the tree to do more.
        kBehind,   ///< More work is due to it at once.
        kDone,     ///< The front is complete.
        kHopeless,
    };

    /// Does a turn of the work that is due to it, if any.
    State advance(std::int64_t tree_work);

    [[nodiscard]] virtual std::size_t bytes() const = 0;

protected:
    /// The most work that it earns for each unit of the tree's, and the most in one turn.
    static constexpr double kMostLead = 12;
    static constexpr double kLongestTurn = 1e7;

    explicit Labeller(Context& context) : context_(context) {}

    [[nodiscard]] Context& context() const { return context_; }

    /// Gives the front a feasible solution of the user's model or of the presolved one.
    void hand_over(const Model& model, std::span<const Int> x);

private:
    virtual State take_turn(double tree_work) = 0;

    Context& context_;
};

/// The kind that suits the model, if any. Presolve can hide a structure, and can bring one out, so
/// both models are looked at.
std::unique_ptr<Labeller> make_labeller(Context& context);

}  // namespace pymobb
