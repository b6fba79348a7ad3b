#include "heuristics/moves.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace pymobb {
namespace {

/// Long moves seldom fit. A longer difference still may have short parts.
constexpr int kLongestMove = 16;
constexpr int kLongestDifference = 64;

/// A change of more columns than a swap has must be seen twice to become a move.
constexpr int kSwap = 2;

constexpr int kShortRow = 4;
constexpr std::size_t kMostSightings = 200'000;

/// The work of a sighting, of testing a move in full, of starting on a list, and of a nonzero.
constexpr int kSightingWork = 150;
constexpr int kFitWork = 30;
constexpr int kListWork = 30;
constexpr std::int64_t kTermWork = 3;

/// What an entry of a hash table takes.
constexpr std::size_t kSightingBytes = 40;

int gate_of(Term term) { return 2 * term.index + static_cast<int>(term.value > 0); }

/// A long inequality with weights, as a budget is, lets its columns change apart.
bool ties(const Model& model, int i) {
    const Model::Row& row = model.rows[i];
    return i >= model.p && (row.largest == 1 || row.sides.lower == row.sides.upper ||
                            length(model.by_row[i]) <= kShortRow);
}

/// The same for a change and its reverse.
std::uint64_t hash_of(std::span<const Term> change) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    std::uint64_t bits = 0;
    for (const auto [j, step] : change) {
        bits = (bits + j + 1) * kGoldenRatio;
        bits = (bits ^ bits >> 32U) + (change[0].value > 0 ? step : -step);
    }
    return bits;
}

}  // namespace

SparseVector sum_of(std::span<const Term> a, std::span<const Term> b, Int factor) {
    SparseVector sum;
    sum.reserve(std::max(a.size(), b.size()));
    auto rest = a.begin();
    for (auto [j, value] : b) {
        while (rest != a.end() && rest->index < j) sum.push_back(*rest++);
        value = factor * value + (rest != a.end() && rest->index == j ? rest++->value : 0);
        if (value != 0) sum.push_back({j, value});
    }
    sum.insert(sum.end(), rest, a.end());
    return sum;
}

Moves::Moves(const Model& model)
    : model_(model),
      by_column_(model.n() + 1),
      values_(model.n()),
      activity_(model.row_count()),
      is_open_(2UL * model.n()),
      last_place_(model.row_count(), -1) {
    for (int j = 0; j < model.n(); ++j) is_open_[gate_of({j, 1})] = 1;
}

void Moves::add(std::span<const Term> change, Int sign) {
    for (const auto [j, step] : change) {
        columns_.add(j, sign * step);
        for (const auto [i, a] : model_.by_column[j]) activity_[i] += a * sign * step;
    }
    for (int k = 0; k < model_.p; ++k) steps_.push_back(std::exchange(activity_[k], 0));
    for (const auto [j, step] : change) {
        for (const auto [i, a] : model_.by_column[j]) {
            if (activity_[i] != 0) rows_.add(i, std::exchange(activity_[i], 0));
        }
        work_ += 3 * kTermWork * std::ssize(model_.by_column[j]);
    }
    // Most values are 0, so the columns that must fall rule out the most.
    SparseVector order(columns_.open_line().begin(), columns_.open_line().end());
    std::ranges::partition(order, [](Term term) { return term.value < 0; });
    Candidate candidate{size(), {}};
    for (int g = 0; g < length(candidate.gates); ++g)
        candidate.gates[g] = gate_of(order[(g + 1) % length(order)]);
    by_column_[order[0].value < 0 ? order[0].index : model_.n()].push_back(candidate);
    columns_.close_line();
    rows_.close_line();
}

void Moves::sight(std::span<const Term> change) {
    if (length(change) > kLongestMove || sightings_.size() == kMostSightings) return;
    work_ += kSightingWork;
    if (++sightings_[hash_of(change)] != (length(change) > kSwap ? 2 : 1)) return;
    add(change, 1);
    add(change, -1);
}

void Moves::split(std::span<const Term> difference) {
    std::vector<int> parent(difference.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto find = [&](int place) {
        while (parent[place] != place) place = parent[place] = parent[parent[place]];
        return place;
    };
    for (int place = 0; place < length(difference); ++place) {
        for (const auto [i, a] : model_.by_column[difference[place].index]) {
            if (!ties(model_, i)) continue;
            if (last_place_[i] >= 0) parent[find(last_place_[i])] = place;
            last_place_[i] = place;
        }
    }
    for (const auto [j, step] : difference) {
        for (const auto [i, a] : model_.by_column[j]) last_place_[i] = -1;
        work_ += 3 * kTermWork * std::ssize(model_.by_column[j]);
    }
    SparseVector part;
    for (int head = 0; head < length(difference); ++head) {
        if (parent[head] != head) continue;
        part.clear();
        for (int place = 0; place <= head; ++place) {
            if (find(place) == head) part.push_back(difference[place]);
        }
        if (part.size() < difference.size()) sight(part);
    }
}

std::int64_t Moves::learn(std::span<const Term> from, std::span<const Term> to) {
    const SparseVector difference = sum_of(to, from, -1);
    work_ += kSightingWork + kTermWork * (std::ssize(from) + std::ssize(to));
    if (!difference.empty() && length(difference) <= kLongestDifference) {
        sight(difference);
        split(difference);
    }
    return std::exchange(work_, 0);
}

void Moves::list_open(std::span<const Candidate> candidates, int first, std::vector<int>& found) {
    if (first > 0)
        candidates = {std::ranges::lower_bound(candidates, first, {}, &Candidate::move),
                      candidates.end()};
    std::size_t count = found.size();
    found.resize(count + candidates.size());
    for (const auto& [move, gates] : candidates) {
        found[count] = move;
        count += is_open_[gates[0]] & is_open_[gates[1]] & is_open_[gates[2]];
    }
    found.resize(count);
    work_ += kListWork + kTermWork * std::ssize(candidates);
}

std::int64_t Moves::list_fitting(std::span<const Term> solution, int first,
                                 std::vector<int>& found) {
    work_ += model_.row_count() / 4;
    const auto set = [&](int j, Int value) {
        values_[j] = value;
        is_open_[gate_of({j, -1})] = static_cast<char>(value > 0);
        is_open_[gate_of({j, 1})] = static_cast<char>(value < model_.range[j]);
    };
    for (const auto [j, value] : solution) {
        set(j, value);
        for (const auto [i, a] : model_.by_column[j]) activity_[i] += a * value;
        work_ += kTermWork * std::ssize(model_.by_column[j]);
    }

    found.clear();
    for (const auto [j, value] : solution) list_open(by_column_[j], first, found);
    list_open(by_column_.back(), first, found);
    work_ += kFitWork * std::ssize(found);
    const auto fits_column = [&](Term term) {
        const Int value = values_[term.index] + term.value;
        return value >= 0 && value <= model_.range[term.index];
    };
    const auto fits_row = [&](Term term) {
        const Int activity = activity_[term.index] + term.value;
        const Interval sides = model_.rows[term.index].sides;
        return activity >= sides.lower && activity <= sides.upper;
    };
    std::erase_if(found, [&](int move) {
        return !std::ranges::all_of(columns_[move], fits_column) ||
               !std::ranges::all_of(rows_[move], fits_row);
    });

    for (const auto [j, value] : solution) set(j, 0);
    std::ranges::fill(activity_, 0);
    return std::exchange(work_, 0);
}

std::size_t Moves::bytes() const {
    return columns_.bytes() + rows_.bytes() + heap_bytes(steps_) + sizeof(Candidate) * size() +
           kSightingBytes * sightings_.size();
}

}  // namespace pymobb
