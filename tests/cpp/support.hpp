// What the tests share: random problems, an oracle that uses nothing of the engine, and an LP back
// end whose answers a test can change.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <random>
#include <vector>

#include "run/search.hpp"

namespace pymobb::test {

using Vector = std::vector<Int>;
using Vectors = std::vector<Vector>;

/// For Checks::turn: gives every technique its turns on a small problem.
inline constexpr std::int64_t kShortTurn = 20'000;

/// The same on every standard library, which a distribution is not.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : engine_(seed) {}

    Int between(Int least, Int most);
    int below(int count) { return static_cast<int>(between(0, count - 1)); }
    bool one_in(int count) { return below(count) == 0; }
    Vector vector(int size, Int least, Int most);

    /// In [-1, 1].
    double real();

private:
    std::mt19937_64 engine_;
};

/// Minimise the objectives over 0 <= x <= range, with each row between its sides.
struct Problem {
    Vector range;
    Vectors objectives{};
    Vectors rows{};
    std::vector<Interval> sides{};

    [[nodiscard]] int n() const { return length(range); }
    [[nodiscard]] int p() const { return length(objectives); }
    [[nodiscard]] Vector point(const Vector& x) const;
    [[nodiscard]] bool is_feasible(const Vector& x) const;
    [[nodiscard]] Model model() const;

    void add_row(Vector row, Int lower, Int upper);
};

Int dot(const Vector& a, const Vector& b);
bool weakly_dominates(const Vector& a, const Vector& b);

/// All feasible solutions, in lexicographic order.
Vectors solutions_of(const Problem& problem);

/// The points that no other dominates, sorted and each once.
Vectors non_dominated(Vectors points);

/// The non-dominated points of a problem, sorted, and a solution for each.
struct Truth {
    Vectors points;
    Vectors solutions;
    Vectors
        ties{};  ///< The other solutions of those points, any of which presolve may keep instead.
};

Truth brute_force(const Problem& problem);

/// By dynamic programming, for a problem from knapsack().
Truth knapsack_truth(const Problem& problem);

// Families of problems. All but knapsack() pick a size that brute force can take.
Problem knapsack(Dice& dice, int n, int p);
Problem small_numbers(Dice& dice);
Problem huge_numbers(Dice& dice);
Problem multiple_choice(Dice& dice);
Problem facility_location(Dice& dice);
Problem lot_sizing(Dice& dice);
Problem assignment(Dice& dice);
Problem two_variable_rows(Dice& dice);
Problem logic(Dice& dice);
Problem like_bins(Dice& dice);
Problem stock_and_switches(Dice& dice);
Problem ranked_tour(Dice& dice);
Problem unit_flow(Dice& dice);
Problem one_machine(Dice& dice);

/// One of the families above, by turns.
Problem any_problem(Dice& dice, int turn);

/// Counts the general integers of a problem, and of some of its solutions, in a finer unit. All
/// rows and objectives that hold one grow by that factor. Says false if that would overflow.
bool refine(Problem& problem, Vectors& solutions, Int factor);

/// The fast search without presolve and learning, which would leave the tree little of a small
/// problem.
Settings tree_alone();

/// Draws every choice that leaves the front the same, on one thread.
Settings any_settings(Dice& dice, const Problem& problem);

struct Result {
    State state;
    Vectors points;  ///< Sorted. Each has been checked against its solution.
};

/// Searches to the end, adding to the given front or to a new one.
Result search(const Problem& problem, const Settings& settings, Plan plan = {},
              std::shared_ptr<Front> front = nullptr);

/// Searches under the audit, and expects to finish with the true front.
Statistics expect_exact(const Problem& problem, const Truth& truth, const Settings& settings,
                        Plan plan = {});

/// All that an LP says after a solve.
struct Answer {
    LpStatus status = LpStatus::kFailed;
    std::vector<double> values;
    Multipliers multipliers;
    double penalty_factor = 1;
};

using Tamper = std::function<void(Answer&, const Model&)>;

/// The built-in back end, with each answer passed through `tamper`.
std::unique_ptr<LpBackend> tampered_backend(Tamper tamper);

}  // namespace pymobb::test
