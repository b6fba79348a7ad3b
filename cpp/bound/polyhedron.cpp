#include "bound/polyhedron.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace pymobb {
namespace {

/// A smaller share of a cut's total weight is rounding noise.
constexpr double kNoWeight = 1e-9;

}  // namespace

Polyhedron::Polyhedron(std::span<const double> apex, std::span<const double> units)
    : p_(length(apex)), units_(units.begin(), units.end()) {
    // Half-space k is z_k >= apex_k, and half-space p is the one on which the rays lie. Generator k
    // is ray k, and generator p is the apex. Each generator lies on all half-spaces but its own.
    generators_.resize(static_cast<std::size_t>(p_ + 1) * (p_ + 1));
    incidence_.resize(p_ + 1);
    tags_.assign(p_ + 1, kUntagged);
    for (int k = 0; k <= p_; ++k) {
        std::vector<double> half_space(p_ + 1);
        half_space[p_] = k < p_ ? apex[k] : -1;
        if (k < p_) half_space[k] = 1;
        add_half_space(half_space);
        record(generators_, k, p_ + 1)[k] = k < p_ ? units[k] : 1;
        for (int g = 0; g <= p_; ++g) {
            if (g != k) mark(g, k);
        }
    }
    std::ranges::copy(apex, record(generators_, p_, p_ + 1).begin());
}

int Polyhedron::add_half_space(Cut half_space) {
    if (length(supports_) == words_ * kWordBits) {
        std::vector<Word> wider(tags_.size() * 2 * words_);
        for (int g = 0; g < generator_count(); ++g) {
            std::ranges::copy(incidence(g), record(wider, g, 2UL * words_).begin());
        }
        incidence_.swap(wider);
        words_ *= 2;
    }
    double total = 0;
    for (int k = 0; k < p_; ++k) total += std::abs(half_space[k]) * units_[k];
    std::uint32_t support = 0;
    for (int k = 0; k < p_; ++k) {
        support |= static_cast<std::uint32_t>(half_space[k] * units_[k] > kNoWeight * total) << k;
    }
    supports_.push_back(support);
    half_spaces_.insert(half_spaces_.end(), half_space.begin(), half_space.end());
    return length(supports_) - 1;
}

int Polyhedron::shared(int a, int b) const {
    int count = 0;
    for (int w = 0; w < words_; ++w) {
        if (const Word both = incidence(a)[w] & incidence(b)[w]) count += std::popcount(both);
    }
    return count;
}

/// Two generators span an edge if no third lies on all the half-spaces that they share.
bool Polyhedron::is_edge(int a, int b, std::span<const int> neighbours) const {
    return std::ranges::none_of(neighbours, [&](int third) {
        Word missing = 0;
        for (int w = 0; w < words_; ++w)
            missing |= incidence(a)[w] & incidence(b)[w] & ~incidence(third)[w];
        return third != b && missing == 0;
    });
}

void Polyhedron::add_crossing(int outer, int inner, std::span<const double> distances) {
    const int g = generator_count();
    tags_.push_back(kUntagged);
    generators_.resize(generators_.size() + p_ + 1);
    incidence_.resize(incidence_.size() + words_);
    const auto crossing = record(generators_, g, p_ + 1);
    for (int k = 0; k <= p_; ++k) {
        crossing[k] = distances[inner] * record(generators_, outer, p_ + 1)[k] -
                      distances[outer] * record(generators_, inner, p_ + 1)[k];
    }
    const double scale = crossing[p_] > 0 ? crossing[p_] : distances[inner] - distances[outer];
    for (double& coordinate : crossing) coordinate /= scale;
    for (int w = 0; w < words_; ++w) {
        record(incidence_, g, words_)[w] = incidence(outer)[w] & incidence(inner)[w];
    }
}

void Polyhedron::remove_generator(int g) {
    const int last = generator_count() - 1;
    if (g != last) {
        std::ranges::copy(record(generators_, last, p_ + 1),
                          record(generators_, g, p_ + 1).begin());
        std::ranges::copy(incidence(last), record(incidence_, g, words_).begin());
        tags_[g] = tags_[last];
    }
    generators_.resize(generators_.size() - p_ - 1);
    incidence_.resize(incidence_.size() - words_);
    tags_.pop_back();
}

bool Polyhedron::intersect(Cut half_space) {
    double total = 0;
    for (int k = 0; k < p_; ++k) total += std::abs(half_space[k]) * units_[k];
    if (total == 0) return false;

    const int count = generator_count();
    std::vector<double> distances(count);
    std::vector<int> outside;
    for (int g = 0; g < count; ++g) {
        const auto generator = record(generators_, g, p_ + 1);
        double distance = -half_space[p_] * generator[p_];
        for (int k = 0; k < p_; ++k) distance += half_space[k] * generator[k];
        distance /= total;
        distances[g] =
            std::abs(distance) > (generator[p_] > 0 ? kTolerance : kNoWeight) ? distance : 0;
        if (distances[g] < 0) outside.push_back(g);
    }
    if (outside.empty()) return false;

    const int h = add_half_space(half_space);
    std::vector<int> neighbours;
    for (const int outer : outside) {
        neighbours.clear();
        for (int g = 0; g < count; ++g) {
            if (g != outer && shared(outer, g) >= p_ - 1) neighbours.push_back(g);
        }
        for (const int inner : neighbours) {
            if (distances[inner] > 0 && is_edge(outer, inner, neighbours)) {
                add_crossing(outer, inner, distances);
            }
        }
    }
    for (int g = 0; g < generator_count(); ++g) {
        if (g >= count || distances[g] == 0) mark(g, h);
    }
    std::for_each(outside.rbegin(), outside.rend(), [this](int g) { remove_generator(g); });
    return true;
}

bool Polyhedron::is_minimal(int g) const {
    std::uint32_t blocked = 0;
    for (int w = 0; w < words_; ++w) {
        for (Word bits = incidence(g)[w]; bits != 0; bits &= bits - 1) {
            blocked |= supports_[w * kWordBits + std::countr_zero(bits)];
        }
    }
    return record(generators_, g, p_ + 1)[p_] > 0 && std::popcount(blocked) == p_;
}

/// A facet is the only half-space that all its generators lie on.
bool Polyhedron::is_facet(int h) const {
    std::vector<Word> common(words_, ~Word{0});
    for (int g = 0; g < generator_count(); ++g) {
        for (int w = 0; w < words_ && touches(g, h); ++w) common[w] &= incidence(g)[w];
    }
    int count = 0;
    for (const Word word : common) count += std::popcount(word);
    return count == 1;
}

void Polyhedron::prune(bool to_facets) {
    std::vector<Word> touched(words_);
    for (int g = 0; g < generator_count(); ++g) {
        for (int w = 0; w < words_; ++w) touched[w] |= incidence(g)[w];
    }
    std::vector<int> place(supports_.size(), -1);
    int kept = 0;
    for (int h = 0; h < length(place); ++h) {
        if ((touched[h / kWordBits] >> (h % kWordBits) & 1U) == 0 || (to_facets && !is_facet(h)))
            continue;
        for (int k = 0; k <= p_; ++k)
            half_spaces_[kept * (p_ + 1) + k] = half_spaces_[h * (p_ + 1) + k];
        supports_[kept] = supports_[h];
        place[h] = kept++;
    }
    supports_.resize(kept);
    half_spaces_.resize(static_cast<std::size_t>(kept) * (p_ + 1));

    const std::vector<Word> old = std::move(incidence_);
    const int old_words = std::exchange(words_, kept / kWordBits + 1);
    incidence_.assign(tags_.size() * words_, 0);
    for (int g = 0; g < generator_count(); ++g) {
        for (int w = 0; w < old_words; ++w) {
            for (Word bits = record(old, g, old_words)[w]; bits != 0; bits &= bits - 1) {
                const int h = place[w * kWordBits + std::countr_zero(bits)];
                if (h >= 0) mark(g, h);
            }
        }
    }
}

void Polyhedron::append_cuts(std::vector<double>& cuts) const {
    for (int h = 0; h < length(supports_); ++h) {
        const auto cut = record(half_spaces_, h, p_ + 1);
        if (supports_[h] != 0) cuts.insert(cuts.end(), cut.begin(), cut.end());
    }
}

}  // namespace pymobb
