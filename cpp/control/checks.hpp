// What a checked build (PYMOBB_CHECKED, which the C++ tests use) takes. Other builds ignore it.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

#ifdef PYMOBB_CHECKED
inline constexpr bool kChecked = true;
#else
inline constexpr bool kChecked = false;
#endif

struct Checks {
    /// Solutions that attain the true front: all of them, if presolve is to find a point among
    /// those that it keeps. See audit.hpp and witnesses.hpp.
    std::vector<std::vector<Int>> solutions;

    /// Plants a fault, to show that the audit works: lazy bounds are raised by this much.
    double bound_error = 0;

    /// Plants another: each learnt clause loses its last literal.
    bool clips_lessons = false;

    /// Makes the techniques take even turns of this much work, however small the problem.
    std::int64_t turn = 0;

    /// Keeps the tree from enumerating, which would leave little of a small problem.
    bool shuns_sieve = false;

    /// Tries cuts at every node, however small the problem.
    bool is_eager = false;

    /// Work that the diagram of the model, and that of each node, may do unearned.
    double diagram_credit = 0;
    double subtree_credit = 0;
};

/// States an invariant, which a checked build tests.
template <class Test>
void ensure(std::string_view invariant, Test holds) {
    if constexpr (kChecked) {
        if (!holds()) throw std::logic_error(std::string("broken: ").append(invariant));
    }
}

[[noreturn]] inline void report_loss(std::string_view step, Point point) {
    std::string message = std::string(step) + " discarded the point";
    for (const Int coordinate : point) message.append(" ").append(std::to_string(coordinate));
    throw std::logic_error(message);
}

}  // namespace pymobb
