#include <algorithm>
#include <array>
#include <numeric>

#include "support.hpp"

namespace pymobb::test {
namespace {

void add_objectives(Problem& problem, Dice& dice, int p, Int least, Int most) {
    for (int k = 0; k < p; ++k) problem.objectives.push_back(dice.vector(problem.n(), least, most));
}

/// A row with 1 in `count` columns that lie `stride` apart.
Vector ones(const Problem& problem, int first, int count, int stride = 1) {
    Vector row(problem.n());
    for (int i = 0; i < count; ++i) row[first + i * stride] = 1;
    return row;
}

Vector pair(const Problem& problem, int x, Int a, int y, Int b) {
    Vector row(problem.n());
    row[x] = a;
    row[y] = b;
    return row;
}

/// Binary, general and fixed variables, with a few thousand combinations at most.
Vector mixed_ranges(Dice& dice) {
    const bool is_binary = dice.one_in(2);
    Vector range;
    for (Int room = Int{1} << dice.between(3, 11); room > 1; room /= range.back() + 1) {
        range.push_back(is_binary || dice.one_in(2) ? 1 : dice.between(0, 5));
    }
    return range;
}

/// Adds rows of all kinds whose sides lie at or near one point. A few miss it.
template <class Draw>
void add_rows_around_a_point(Problem& problem, Dice& dice, Draw coefficient) {
    Vector x;
    for (const Int top : problem.range) x.push_back(dice.between(0, top));
    for (int i = dice.below(5); i > 0; --i) {
        Vector row(problem.n());
        for (Int& a : row) a = dice.one_in(4) ? 0 : coefficient();
        const Int value = dot(row, x) + (dice.one_in(10) ? dice.between(-2, 2) : 0);
        const std::array<Interval, 4> kinds{{{value, kUnbounded},
                                             {-kUnbounded, value},
                                             {value, value},
                                             {value - std::abs(coefficient()), value + 1}}};
        const auto [lower, upper] = kinds.at(dice.below(dice.one_in(2) ? 2 : 4));
        problem.add_row(row, lower, upper);
    }
}

}  // namespace

Problem knapsack(Dice& dice, int n, int p) {
    Problem problem{Vector(n, 1)};
    add_objectives(problem, dice, p, -1000, -1);
    const Vector weights = dice.vector(n, 1, 1000);
    problem.add_row(weights, -kUnbounded, dot(weights, problem.range) / 2);
    return problem;
}

Problem small_numbers(Dice& dice) {
    Problem problem{mixed_ranges(dice)};
    const Int largest = dice.one_in(2) ? 2 : 30;
    const int p = 1 + dice.below(dot(problem.range, problem.range) <= 6 ? 6 : 3);
    add_objectives(problem, dice, p, -largest, largest);
    add_rows_around_a_point(problem, dice, [&] { return dice.between(-largest, largest); });
    return problem;
}

/// Coefficients near 1e14, or as large as the engine takes. In half of the problems they differ by
/// a few units, which a double cannot see.
Problem huge_numbers(Dice& dice) {
    Problem problem{mixed_ranges(dice)};
    const Int steps = std::accumulate(problem.range.begin(), problem.range.end(), Int{0});
    const Int largest = dice.one_in(3) ? 100'000'000'000'000 : kMaxActivity / steps;
    const bool has_near_ties = dice.one_in(2);
    const auto coefficient = [&] {
        if (!has_near_ties) return dice.between(-largest, largest);
        const Int size = largest / 2 * dice.between(0, 2);
        return (size - dice.between(0, 3)) * (dice.one_in(2) ? 1 : -1);
    };
    problem.objectives.assign(1 + dice.below(3), Vector(problem.n()));
    for (Vector& objective : problem.objectives) std::ranges::generate(objective, coefficient);
    add_rows_around_a_point(problem, dice, coefficient);
    return problem;
}

Problem multiple_choice(Dice& dice) {
    const int groups = 3 + dice.below(3);
    const int size = 3 + dice.below(2);
    const int n = groups * size;
    Problem problem{Vector(n, 1)};
    add_objectives(problem, dice, 2 + dice.below(2), -20, 5);
    for (int group = 0; group < groups; ++group) {
        problem.add_row(ones(problem, group * size, size), dice.below(2), 1);
    }
    const Vector weights = dice.vector(n, dice.one_in(2) ? -10 : 1, 20);
    if (!dice.one_in(4)) problem.add_row(weights, -kUnbounded, Int{7} * groups);
    return problem;
}

/// The sites come first. Opening one may pay in some objective, or be limited by a row.
Problem facility_location(Dice& dice) {
    const int sites = 3 + dice.below(2);
    const int customers = 3 + dice.below(2);
    const int n = sites * (customers + 1);
    Problem problem{Vector(n, 1)};
    add_objectives(problem, dice, 2 + dice.below(2), 0, 30);
    for (Vector& objective : problem.objectives) {
        std::ranges::copy(dice.vector(sites, dice.one_in(3) ? -10 : 0, 15), objective.begin());
    }
    for (int first = sites; first < n; first += sites) {
        problem.add_row(ones(problem, first, sites), 1, 1);
        for (int site = 0; site < sites; ++site) {
            problem.add_row(pair(problem, first + site, 1, site, -1), -kUnbounded, 0);
        }
    }
    if (dice.one_in(3)) problem.add_row(ones(problem, 0, sites), dice.below(3), 2);
    if (dice.one_in(3)) problem.add_row(ones(problem, sites, customers, sites), 0, 1);
    return problem;
}

/// The amounts made in each period, and then the set-ups that big-M rows tie them to.
Problem lot_sizing(Dice& dice) {
    const int periods = 3 + dice.below(2);
    const Int big_m = dice.one_in(2) ? 6 : 1'000'000'000'000;
    Problem problem{Vector(periods, 5)};
    problem.range.resize(2UL * periods, 1);
    add_objectives(problem, dice, 2 + dice.below(2), 0, 20);
    Int demand = 0;
    for (int t = 0; t < periods; ++t) {
        demand += dice.between(0, 3);
        problem.add_row(ones(problem, 0, t + 1), demand, t + 1 < periods ? kUnbounded : demand);
        problem.add_row(pair(problem, t, 1, periods + t, -big_m), -kUnbounded, 0);
    }
    return problem;
}

/// Lot sizing as a flow. Each period has a lot, a stock and a switch, in that order.
Problem stock_and_switches(Dice& dice) {
    const int periods = 3 + dice.below(2);
    Problem problem{};
    for (int t = 0; t < periods; ++t) problem.range.insert(problem.range.end(), {7, 6, 1});
    add_objectives(problem, dice, 2 + dice.below(2), 0, 20);
    for (int t = 0; t < periods; ++t) {
        Vector balance = pair(problem, 3 * t, 1, 3 * t + 1, -1);
        if (t > 0) balance[3 * t - 2] = 1;
        const Int demand = dice.between(0, 4);
        problem.add_row(balance, demand, demand);
        problem.add_row(pair(problem, 3 * t, 1, 3 * t + 2, -dice.between(4, 7)), -kUnbounded, 0);
    }
    return problem;
}

/// Arcs, and then the ranks of all stops but the first (Miller, Tucker and Zemlin). Some rows are
/// lifted, some are turned round, and a few let their arc keep the rank, so that cycles are
/// allowed.
Problem ranked_tour(Dice& dice) {
    constexpr int kStops = 5;
    Problem problem{Vector(std::size_t{kStops} * kStops, 1)};
    problem.range.insert(problem.range.end(), kStops - 1, kStops - 2);
    add_objectives(problem, dice, 2, 0, 0);
    const bool is_lifted = dice.one_in(3);
    const bool may_branch = dice.one_in(4);
    const bool has_weak_rows = dice.one_in(2);
    for (int i = 0; i < kStops; ++i) {
        problem.range[i * kStops + i] = 0;
        problem.add_row(ones(problem, i, kStops, kStops), 1, 1);
        if (!may_branch) problem.add_row(ones(problem, i * kStops, kStops), 1, 1);
        for (int j = 0; j < i; ++j) {
            for (Vector& objective : problem.objectives)
                objective[i * kStops + j] = objective[j * kStops + i] = dice.between(1, 30);
        }
    }
    for (int i = 1; i < kStops; ++i) {
        for (int j = 1; j < kStops; ++j) {
            if (i == j) continue;
            Vector row = pair(problem, kStops * kStops + i - 1, 1, kStops * kStops + j - 1, -1);
            row[i * kStops + j] = kStops - 1 - static_cast<int>(has_weak_rows && dice.one_in(6));
            if (is_lifted) row[j * kStops + i] = kStops - 3;
            const bool is_turned = dice.one_in(2);
            for (Int& a : row) a = is_turned ? -a : a;
            problem.add_row(row, is_turned ? 2 - kStops : -kUnbounded,
                            is_turned ? kUnbounded : kStops - 2);
        }
    }
    return problem;
}

/// A path through a small graph with cycles. Its balances face either way and one may be missing.
/// Some have a resource, and some break the pattern by a row, a cost or a supply.
Problem unit_flow(Dice& dice) {
    const int nodes = 3 + dice.below(4);
    Problem problem{Vector(8 + dice.below(4), 1)};
    problem.range[0] = dice.between(0, 2);
    add_objectives(problem, dice, 1 + dice.below(4), dice.one_in(8) ? -1 : 0, 9);
    Vectors balances(nodes, Vector(problem.n()));
    for (int j = 0; j < problem.n(); ++j) {
        const int tail = j % nodes;
        ++balances[tail][j];
        --balances[(tail + (dice.one_in(2) ? 1 : dice.below(nodes))) % nodes][j];
    }
    const Int flow = dice.one_in(10) ? 2 : 1;
    const int missing = dice.below(2 * nodes);
    for (int node = 0; node < nodes; ++node) {
        const Int sign = dice.one_in(3) ? -1 : 1;
        const Int supply = sign * flow * (int{node == 0} - int{node == nodes - 1});
        for (Int& a : balances[node]) a *= sign;
        if (node != missing) problem.add_row(balances[node], supply, supply);
    }
    for (int i = dice.below(3); i > 0; --i) {
        switch (dice.below(4)) {
            case 0: problem.add_row(dice.vector(problem.n(), -5, 0), -8, kUnbounded); break;
            case 1: problem.add_row(dice.vector(problem.n(), -2, 3), 1, 6); break;
            default: problem.add_row(dice.vector(problem.n(), 0, 5), -kUnbounded, 8);
        }
    }
    return problem;
}

/// Three or four jobs with times that count from anywhere, and perhaps set-up times. One pair may
/// be free to overlap.
Problem one_machine(Dice& dice) {
    const int jobs = 3 + dice.below(2);
    const Vector lengths = dice.vector(jobs, 1, 2);
    const Vector releases = dice.vector(jobs, 0, 2);
    Problem problem{Vector(jobs, 7)};
    problem.range.resize(jobs + jobs * (jobs - 1) / 2, 1);
    add_objectives(problem, dice, 2, 0, 9);
    for (Vector& objective : problem.objectives)
        std::fill(objective.begin() + jobs, objective.end(), 0);
    const bool has_set_ups = dice.one_in(4);
    const auto order = [&](int first, int second, int flag, Int value) {
        const Int gap = lengths[first] + releases[first] - releases[second] +
                        int{has_set_ups && dice.one_in(2)};
        const Int big = 7 + gap + dice.between(0, 3);
        const Int side = value == 1 ? gap - big : gap;
        const Int sign = dice.one_in(2) ? 1 : -1;
        Vector row = pair(problem, second, sign, first, -sign);
        row[flag] = sign * (value == 1 ? -big : big);
        problem.add_row(row, sign > 0 ? side : -kUnbounded, sign > 0 ? kUnbounded : -side);
    };
    for (int i = 0, flag = jobs; i < jobs; ++i) {
        for (int j = 0; j < i; ++j, ++flag) {
            order(i, j, flag, 1);
            order(j, i, flag, dice.one_in(30) ? 1 : 0);
        }
    }
    return problem;
}

Problem assignment(Dice& dice) {
    const int size = 3 + dice.below(3);
    const int n = size * size;
    Problem problem{Vector(n, 1)};
    add_objectives(problem, dice, 2 + dice.below(3), 0, 20);
    for (int i = 0; i < size; ++i) {
        problem.add_row(ones(problem, i * size, size), 1, 1);
        problem.add_row(ones(problem, i, size, size), 1, 1);
    }
    return problem;
}

/// Implications, conflicts and covers, in all signs, around a few hubs.
Problem two_variable_rows(Dice& dice) {
    constexpr int kVariables = 10;
    Problem problem{Vector(kVariables, 1)};
    problem.range[dice.below(kVariables)] = 2;
    add_objectives(problem, dice, 2 + dice.below(2), -9, 9);
    for (int x = 1; x < kVariables; ++x) {
        const int hub = dice.below(std::min(x, 3));
        const Int a = dice.one_in(2) ? 1 : -1;
        const Int b = hub % 2 == 0 ? 1 : -1;
        const Int side = std::max(a, Int{0}) + std::max(b, Int{0}) - 1;
        if (dice.one_in(2)) {
            problem.add_row(pair(problem, x, a, hub, b), -kUnbounded, side);
        } else {
            problem.add_row(pair(problem, x, -a, hub, -b), -side, kUnbounded);
        }
    }
    return problem;
}

/// Clauses, gates, copies, totals and big Ms over a few variables, many of them free of cost.
Problem logic(Dice& dice) {
    const int flags = 6 + dice.below(4);
    Problem problem{Vector(flags, 1)};
    problem.range.push_back(dice.between(1, 4));
    problem.range.push_back(dice.between(2, 5));
    add_objectives(problem, dice, 2 + dice.below(2), dice.one_in(2) ? 0 : -3, 3);
    for (int j = 0; j < problem.n(); ++j) {
        const bool is_free = dice.one_in(3);
        const bool is_like_last = j > 0 && dice.one_in(4);
        for (Vector& costs : problem.objectives)
            costs[j] = is_free ? 0 : costs[is_like_last ? j - 1 : j];
    }
    for (int count = 2 + dice.below(6); count > 0; --count) {
        const int x = dice.below(flags);
        const int y = (x + 1 + dice.below(2)) % flags;
        const int z = (y + 1 + dice.below(2)) % flags;
        const int amount = flags + dice.below(2);
        const Int sign = dice.one_in(2) ? 1 : -1;
        Vector triple = pair(problem, x, 1, y, 1);
        triple[z] = sign;
        switch (dice.below(10)) {
            case 0: problem.add_row(triple, sign > 0 ? 1 : 0, kUnbounded); [[fallthrough]];
            case 1:
                problem.add_row(pair(problem, x, 1, y, 1), dice.below(2), dice.between(1, 2));
                break;
            case 2: problem.add_row(pair(problem, x, 1, y, -1), 0, dice.one_in(3) ? 0 : 1); break;
            case 3:
                problem.add_row(pair(problem, amount, 1, x, -1000), -kUnbounded, dice.below(2));
                break;
            case 4:  // z is x and y.
                triple[z] = -1;
                problem.add_row(triple, -kUnbounded, 1);
                [[fallthrough]];
            case 5:
                for (const int each : {x, y})
                    problem.add_row(pair(problem, each, 1, z, -1), 0, kUnbounded);
                break;
            case 6:
                for (const auto& [a, b] : {std::pair(x, y), {y, z}, {z, x}}) {
                    problem.add_row(pair(problem, a, 1, b, 1), -kUnbounded, 1);
                }
                break;
            case 7:  // z and the amount each need both x and y.
                for (const int each : {x, y}) {
                    problem.add_row(pair(problem, each, 1, z, -1), 0, kUnbounded);
                    problem.add_row(pair(problem, each, 5, amount, -1), 0, kUnbounded);
                }
                break;
            default: triple[amount] = -1; problem.add_row(triple, 0, 0);
        }
    }
    return problem;
}

/// Items for bins that are alike, or nearly. The last variables open the bins.
Problem like_bins(Dice& dice) {
    const int bins = 2 + dice.below(2);
    const int items = 3 + dice.below(2);
    const int n = bins * (items + 1);
    Problem problem{Vector(n, 1), {Vector(n), Vector(n)}};
    const Vector sizes = dice.vector(items, 2, 4);
    const Vector worths = dice.vector(items, -2, -1);
    const Int capacity = dice.between(4, 6);
    for (int bin = 0; bin < bins; ++bin) {
        Vector load(n);
        for (int item = 0; item < items; ++item) {
            load[item * bins + bin] = sizes[item];
            problem.objectives[0][item * bins + bin] = worths[item];
        }
        load[items * bins + bin] = -capacity - static_cast<Int>(dice.one_in(8));
        problem.objectives[1][items * bins + bin] = dice.one_in(8) ? 2 : 1;
        problem.add_row(load, -kUnbounded, 0);
    }
    for (int item = 0; item < items; ++item)
        problem.add_row(ones(problem, item * bins, bins), 0, 1);
    return problem;
}

Problem any_problem(Dice& dice, int turn) {
    constexpr std::array kFamilies{small_numbers,     huge_numbers, multiple_choice,   assignment,
                                   facility_location, lot_sizing,   two_variable_rows, logic,
                                   like_bins};
    return kFamilies.at(turn % kFamilies.size())(dice);
}

}  // namespace pymobb::test
