// Which bound to decide next: one in the step that recent conflicts met most (VSIDS), on the side
// where the variable last was (Pipatsrisawat and Darwiche, 2007).
//
// A wide variable is decided so only at whole grains, or conflicts would move it a unit at a time.
// Last of all it goes to the end of its first value, or is halved if that has just failed.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "inference/trail.hpp"

namespace pymobb {

enum class Role : std::uint8_t {
    kChoice,     ///< A solution must fix it.
    kRemainder,  ///< A solution must fix it, but all of it is within one grain of a wide number.
    kCounter,    ///< It follows from the choices, and is decided only once conflicts have met it.
    kTotal,      ///< It follows from the choices, and is never decided.
};

class Order {
public:
    explicit Order(const Trail& trail) : trail_(trail) {}

    /// Takes in the trail's newest variable, with the value to try first.
    void add_variable(Role role, Bound value);

    void prefer(int variable, Bound value) { values_[variable] = value; }

    void bump(Literal literal);

    /// After a conflict, makes later bumps count for more.
    void age(double decay) {
        increment_ /= decay;
        is_halving_ = is_finishing_;
    }

    /// To be called before the trail goes back to a level.
    void release_above(int level);

    /// A literal that is neither true nor false. There is none once all choices are fixed.
    std::optional<Literal> next();

    /// The level up to which a restart from `level` would only repeat the present decisions (van
    /// der Tak, Ramos and Heule, 2011).
    int settled_level(int level);

    [[nodiscard]] std::size_t bytes() const {
        return heap_bytes(steps_, heap_, values_, roles_, grains_, wide_);
    }

    std::int64_t work = 0;  ///< Moves in the heap.

private:
    static constexpr int kOut = -1;
    static constexpr int kDormant = -2;  ///< Out, and not to come back without a bump.

    struct Step {
        double activity;
        int variable;
        Bound threshold;  ///< The one that a conflict last met, or 0.
        int place;        ///< In the heap.
    };

    struct Entry {
        double activity;
        int step;
    };

    void insert(int step);
    void sift_up(int place, Entry entry);
    void pop();

    const Trail& trail_;
    std::vector<Step> steps_;
    std::vector<Entry> heap_;
    std::vector<Bound> values_;               ///< By variable.
    std::vector<Role> roles_;                 ///< By variable.
    std::vector<Bound> grains_;               ///< By variable.
    std::vector<std::pair<int, bool>> wide_;  ///< Each with whether it starts high.
    double increment_ = 1;
    bool is_finishing_ = false;  ///< Whether the last decision was within a grain.
    bool is_halving_ = false;
};

}  // namespace pymobb
