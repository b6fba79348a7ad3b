// What the search asks of an LP back end.
//
// Nothing that a back end says is trusted. Its multipliers go through certificate.hpp, its
// solutions are checked in integers, and all else only guides branching. A back end that errs or
// gives up costs time, never a point.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "lp/relaxation.hpp"
#include "model/domain.hpp"

namespace pymobb {

enum class LpStatus : std::uint8_t {
    kOptimal,
    kMissed,      ///< Stopped early, since the target is out of reach.
    kInfeasible,  ///< The multipliers are a ray.
    kFailed,
    kPaused,  ///< The back end is out of work. Another solve goes on from here.
};

/// Multipliers of the scaled rows of a relaxation; rows that are not listed have none. One is
/// positive where the lower side binds, so those of the objective rows are negative.
struct Multipliers {
    std::vector<int> rows;
    std::vector<double> values;
};

/// The columns that are basic, t aside, and the rows that are held at a side.
struct Basis {
    std::vector<int> columns;
    std::vector<int> rows;
};

/// The state of one LP: bounds and a basis, to be changed and solved again.
class Lp {
public:
    Lp() = default;
    Lp(const Lp&) = default;
    Lp(Lp&&) = delete;
    Lp& operator=(const Lp&) = default;
    Lp& operator=(Lp&&) = delete;
    virtual ~Lp() = default;

    /// Becomes a copy of an LP of the same back end.
    virtual void assign(const Lp& other) = 0;

    /// Starts on a relaxation, which must outlive its use here, with its variables open. The
    /// hint may be empty, singular or not square.
    virtual void load(const Relaxation& relaxation, const Basis& hint) = 0;

    /// The same where just rows that are not held have come or gone. The hint is its own basis, in
    /// the new numbers.
    virtual void reload(const Relaxation& relaxation, const Basis& hint) { load(relaxation, hint); }

    virtual void basis(Basis& out) const = 0;

    /// The number of held rows, where the cost of a pivot grows with its square. Otherwise 0.
    [[nodiscard]] virtual int kernel_size() const { return 0; }

    virtual void set_bounds(const Domain& domain) = 0;

    /// Solves  min t : Cx <= target + t w.  With `may_stop` it can end soon after t turns positive.
    virtual LpStatus approach(std::span<const double> target, bool may_stop) = 0;

    /// Solves  min weights.Cx : Cx <= box.  The multipliers then include the weights.
    virtual LpStatus minimize(std::span<const double> weights, std::span<const double> box) = 0;

    /// The values of the columns, then of t, after a solve.
    [[nodiscard]] virtual std::span<const double> values() const = 0;

    /// The duals of the last solve, or its ray.
    virtual void multipliers(Multipliers& out) const = 0;

    /// For a variable that is fractional at the optimum just found.
    virtual Penalties penalties(int column) = 0;

    /// The multipliers of the rows that add up to a basic column in grains, but for non-basic ones.
    /// A back end may give none.
    virtual void explain(int /*column*/, Multipliers& out) const { out = {}; }

    [[nodiscard]] virtual std::size_t bytes() const = 0;
};

/// Makes the LPs of one thread, and must outlive them.
class LpBackend {
public:
    LpBackend() = default;
    LpBackend(const LpBackend&) = delete;
    LpBackend(LpBackend&&) = delete;
    LpBackend& operator=(const LpBackend&) = delete;
    LpBackend& operator=(LpBackend&&) = delete;
    virtual ~LpBackend() = default;

    virtual std::unique_ptr<Lp> make_lp() = 0;

    /// Asked now and then in a long solve, which fails if the answer is yes.
    std::function<bool()> should_stop = [] { return false; };

    /// Lets a pivot move the basic variables itself, which rounds differently. The node counts of
    /// the paper's methods follow the last bit, so complete lower bound sets do without it.
    bool moves_in_pivots = false;

    std::int64_t pivots = 0;

    /// The engine's one unit of work is about a step of an inner loop, or two nanoseconds. It is
    /// counted, so that a search repeats. A solve pauses once it is past the limit.
    std::int64_t work = 0;
    std::int64_t work_limit = INT64_MAX;

    /// Gives what `body` returns. Its solves pause after about so much more work.
    template <class Body>
    auto pausing_after(std::int64_t more, Body body) {
        work_limit = work + more;
        const auto result = body();
        work_limit = INT64_MAX;
        return result;
    }
};

}  // namespace pymobb
