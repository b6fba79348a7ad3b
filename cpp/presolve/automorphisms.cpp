#include "presolve/automorphisms.hpp"

#include <numeric>

#include "presolve/colouring.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// A colour is given up after this many pairs that no symmetry joins.
constexpr int kMostFailures = 4;

/// The vertices are the columns, and then the rows.
Colouring::Graph graph_of(Draft& draft) {
    Colouring::Graph graph;
    for (int j = 0; j < draft.n(); ++j) {
        for (const int i : draft.rows_of(j))
            graph.add(draft.n() + i, scatter(draft.coefficient(i, j)));
        graph.close_line();
    }
    for (int i = 0; i < draft.row_count(); ++i) {
        for (const auto [j, a] : draft.row(i).terms) graph.add(j, scatter(a));
        graph.close_line();
    }
    return graph;
}

/// What has gone gets a key of its own.
std::vector<std::uint64_t> keys_of(const Draft& draft) {
    std::vector<std::uint64_t> keys;
    for (int j = 0; j < draft.n(); ++j) {
        std::uint64_t key = draft.range(j) == 0 ? ~keys.size() : scatter(draft.range(j));
        for (const Int cost : draft.costs(j)) key = scatter(key, cost);
        keys.push_back(key);
    }
    for (int i = 0; i < draft.row_count(); ++i) {
        const auto [lower, upper] = draft.row(i).sides;
        keys.push_back(draft.is_gone(i) ? scatter(~keys.size()) : scatter(scatter(lower), upper));
    }
    return keys;
}

class Finder {
public:
    Finder(Draft& draft, std::span<const std::uint64_t> keys)
        : draft_(draft),
          graph_(graph_of(draft)),
          left_(graph_, keys),
          right_(left_),
          images_(keys.size()) {
        std::iota(images_.begin(), images_.end(), 0);
        orbits_ = images_;
        right_.work = 0;
    }

    /// Small colours come first: their symmetries tend to move one kind of thing only.
    std::vector<Automorphism> run() {
        std::vector<std::vector<int>> colours;
        for (int vertex = 0; vertex < length(images_); ++vertex) {
            const auto members = left_.members(left_.colour(vertex));
            if (members.size() == 1 || members[0] != vertex) continue;
            std::ranges::sort(colours.emplace_back(members.begin(), members.end()));
        }
        std::ranges::stable_sort(colours, {}, &std::vector<int>::size);
        for (const std::vector<int>& members : colours) join(members);
        return std::move(found_);
    }

private:
    int orbit(int vertex) {
        while (orbits_[vertex] != vertex) vertex = orbits_[vertex] = orbits_[orbits_[vertex]];
        return vertex;
    }

    bool has_work_left() {
        return draft_.spend(std::exchange(left_.work, 0) + std::exchange(right_.work, 0));
    }

    /// Tries each member against the latest of each orbit so far.
    void join(std::span<const int> members) {
        std::vector<int> latest;
        for (const int vertex : members) {
            auto partner =
                std::ranges::find(latest, orbit(vertex), [this](int v) { return orbit(v); });
            if (partner == latest.end()) {
                partner = std::ranges::find_if(latest, [&](int v) { return try_pair(v, vertex); });
            }
            partner == latest.end() ? latest.push_back(vertex) : void(*partner = vertex);
            if (length(latest) > kMostFailures) return;
        }
    }

    bool try_pair(int from, int to) {
        const bool is_found = has_work_left() && pair_up(from, to) && keep_if_symmetry();
        left_.reset();
        right_.reset();
        return is_found;
    }

    /// Singles out pairs until each vertex has one colour in both copies, or a colour of its own.
    /// Leaves those of the second kind in `moved_`.
    bool pair_up(int from, int to) {
        while (has_work_left()) {
            left_.single_out(from);
            right_.single_out(to);
            if (!std::ranges::equal(left_.splits(), right_.splits())) return false;
            list_differences();
            const auto open = std::ranges::find_if(
                moved_, [this](int v) { return left_.members(left_.colour(v)).size() > 1; });
            if (open == moved_.end()) return true;
            from = *open;
            // A swap, if the vertex that takes its place can go to its own.
            const auto fits = [&](int v) { return right_.colour(v) == left_.colour(from); };
            const int back = left_.members(right_.colour(from))[0];
            to = fits(back) && back != from ? back : *std::ranges::find_if(moved_, fits);
        }
        return false;
    }

    void list_differences() {
        moved_.clear();
        for (const Colouring* copy : {&left_, &right_}) {
            for (const auto [whole, part] : copy->splits()) {
                for (const int v : copy->members(part)) {
                    if (left_.colour(v) != right_.colour(v)) moved_.push_back(v);
                }
                left_.work += length(copy->members(part));
            }
        }
        std::ranges::sort(moved_);
        moved_.erase(std::unique(moved_.begin(), moved_.end()), moved_.end());
    }

    /// Whether the image of a row is that row with the columns moved.
    bool keeps_row(int i) {
        const int image = images_[draft_.n() + i] - draft_.n();
        if (image < 0) return false;
        const Constraint& row = draft_.row(i);
        draft_.spend(row.terms.size());
        return row.sides == draft_.row(image).sides &&
               row.terms.size() == draft_.row(image).terms.size() &&
               std::ranges::all_of(row.terms, [&](Term t) {
                   return draft_.coefficient(image, images_[t.index]) == t.value;
               });
    }

    /// Rows that move are checked whole. In any other, only the columns that move can differ.
    bool keeps(int vertex) {
        if (vertex >= draft_.n()) return keeps_row(vertex - draft_.n());
        const int image = images_[vertex];
        return image < draft_.n() && draft_.range(image) == draft_.range(vertex) &&
               draft_.is_continuous(image) == draft_.is_continuous(vertex) &&
               std::ranges::equal(draft_.costs(image), draft_.costs(vertex)) &&
               std::ranges::all_of(draft_.rows_of(vertex), [&](int i) {
                   return images_[draft_.n() + i] != draft_.n() + i ||
                          draft_.coefficient(i, image) == draft_.coefficient(i, vertex);
               });
    }

    bool keep_if_symmetry() {
        for (const int v : moved_) images_[v] = right_.members(left_.colour(v))[0];
        const bool holds = std::ranges::all_of(moved_, [this](int v) { return keeps(v); });
        Automorphism moves;
        for (const int v : moved_) {
            const int image = std::exchange(images_[v], v);
            if (holds) orbits_[orbit(v)] = orbit(image);
            if (holds && v < draft_.n()) moves.push_back({v, image});
        }
        for (std::size_t i = 0; i < moves.size(); ++i) draft_.reward();
        if (!moves.empty()) found_.push_back(std::move(moves));
        return holds;
    }

    Draft& draft_;
    Colouring::Graph graph_;
    Colouring left_;
    Colouring right_;
    std::vector<int> images_;  ///< By vertex. The identity between two checks.
    std::vector<int> orbits_;  ///< A union-find forest.
    std::vector<int> moved_;
    std::vector<Automorphism> found_;
};

}  // namespace

std::vector<Automorphism> find_automorphisms(Draft& draft) {
    const std::vector<std::uint64_t> keys = keys_of(draft);
    std::vector<std::uint64_t> columns(keys.begin(), keys.begin() + draft.n());
    std::ranges::sort(columns);
    if (std::ranges::adjacent_find(columns) == columns.end()) return {};
    return Finder(draft, keys).run();
}

}  // namespace pymobb
