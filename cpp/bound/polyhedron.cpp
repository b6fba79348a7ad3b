#include "bound/polyhedron.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace pymobb {
namespace {

using Word = BitMatrix::Word;

/// A smaller share of a halfspace's total weight is rounding noise.
constexpr double kNoWeight = 1e-9;

/// Moves the records for which `keep` holds to the front, and drops the others. Returns the new
/// place of each record, or -1.
template <class Keep, class Value>
std::vector<int> compact(std::vector<double>& records, std::vector<Value>& notes, Keep keep) {
    const std::size_t width = records.size() / std::max(notes.size(), std::size_t{1});
    std::vector<int> places(notes.size(), -1);
    int kept = 0;
    for (int i = 0; i < length(places); ++i) {
        if (!keep(i)) continue;
        for (std::size_t k = 0; k < width && kept < i; ++k) {
            records[kept * width + k] = records[i * width + k];
        }
        notes[kept] = notes[i];
        places[i] = kept++;
    }
    records.resize(kept * width);
    notes.resize(kept);
    return places;
}

}  // namespace

/// Half-space k is z_k >= apex_k, and half-space p is the one on which the rays lie. Generator k is
/// ray k, and generator p is the apex. Each generator lies on all half-spaces but its own.
Polyhedron::Polyhedron(std::span<const double> apex, std::span<const double> units)
    : p_(length(apex)), units_(units.begin(), units.end()) {
    for (int k = 0; k <= p_; ++k) {
        add_generator();
        record(generators_, k, p_ + 1)[k] = k < p_ ? units[k] : 1;
    }
    std::ranges::copy(apex, record(generators_, p_, p_ + 1).begin());
    for (int k = 0; k <= p_; ++k) {
        std::vector<double> half_space(p_ + 1);
        half_space[p_] = k < p_ ? apex[k] : -1;
        if (k < p_) half_space[k] = 1;
        add_half_space(half_space);
        for (int g = 0; g <= p_; ++g) {
            if (g != k) mark(g, k);
        }
    }
}

double Polyhedron::total_weight(Halfspace half_space) const {
    double total = 0;
    for (int k = 0; k < p_; ++k) total += std::abs(half_space[k]) * units_[k];
    return total;
}

int Polyhedron::add_half_space(Halfspace half_space) {
    const double least = kNoWeight * total_weight(half_space);
    std::uint32_t support = 0;
    for (int k = 0; k < p_; ++k) {
        support |= static_cast<std::uint32_t>(half_space[k] * units_[k] > least) << k;
    }
    supports_.push_back(support);
    half_spaces_.insert(half_spaces_.end(), half_space.begin(), half_space.end());
    planes_at_.grow(tags_.size(), supports_.size());
    generators_on_.grow(supports_.size(), tags_.size());
    return length(supports_) - 1;
}

int Polyhedron::add_generator() {
    if (vacant_.empty()) {
        tags_.push_back(kUntagged);
        generators_.resize(generators_.size() + p_ + 1);
        planes_at_.grow(tags_.size(), supports_.size());
        generators_on_.grow(supports_.size(), tags_.size());
        return slot_count() - 1;
    }
    const int g = vacant_.back();
    vacant_.pop_back();
    tags_[g] = kUntagged;
    return g;
}

void Polyhedron::remove_generator(int g) {
    BitMatrix::for_each(planes_at_[g], [&](int h) { generators_on_.reset(h, g); });
    std::ranges::fill(planes_at_[g], 0);
    tags_[g] = kVacant;
    vacant_.push_back(g);
}

/// Finds the generators outside the half-space and on its plane, and the distance of each.
void Polyhedron::classify(Halfspace half_space, Change& change) const {
    const double total = total_weight(half_space);
    change.outside_.clear();
    change.on_plane_.clear();
    change.distances_.resize(tags_.size());
    with_dimension(p_, [&](auto p) {
        for (int g = 0, count = slot_count(); g < count; ++g) {
            const double* point = record(generators_, g, p + 1).data();
            double distance = -half_space[p] * point[p];
            for (int k = 0; k < p; ++k) distance += half_space[k] * point[k];
            change.distances_[g] = distance;
            if (distance > kTolerance * total || tags_[g] == kVacant) continue;
            const double tolerance = (point[p] > 0 ? kTolerance : kNoWeight) * total;
            if (distance < -tolerance) {
                change.outside_.push_back(g);
            } else if (distance <= tolerance) {
                change.on_plane_.push_back(g);
                change.distances_[g] = 0;
            }
        }
    });
}

/// Finds the other generators that share at least p - 1 half-spaces with g, as those on its edges
/// do. It counts for 64 generators at once.
void Polyhedron::find_neighbours(int g, Change& change) const {
    change.planes_.clear();
    BitMatrix::for_each(planes_at_[g], [&](int h) { change.planes_.push_back(h); });
    change.neighbours_.resize(generators_on_.words());
    with_dimension(p_, [&](auto p) {
        for (int w = 0; w < generators_on_.words(); ++w) {
            std::array<Word, kMaxObjectives> at_least;  // NOLINT(*-member-init): p entries are used
            for (int k = 0; k < p; ++k) at_least[k] = k == 0 ? ~Word{0} : 0;
            for (const int h : change.planes_) {
                const Word on = generators_on_[h][w];
                for (int k = p - 1; k > 0; --k) at_least[k] |= at_least[k - 1] & on;
            }
            change.neighbours_[w] = at_least[p - 1];
        }
    });
    change.neighbours_[g / BitMatrix::kWordBits] &= ~BitMatrix::bit(g);
}

/// Two generators span an edge if no third lies on all the half-spaces that they share. The
/// first is the one whose neighbours were last found.
bool Polyhedron::is_edge(int b, const Change& change) const {
    if (p_ == 1) return true;  // Its two generators share nothing, and so would each vacant slot.
    for (unsigned w = 0; w < change.neighbours_.size(); ++w) {
        Word thirds = change.neighbours_[w];
        if (w == b / BitMatrix::kWordBits) thirds &= ~BitMatrix::bit(b);
        if (thirds == 0) continue;
        for (const int h : change.planes_) {
            thirds &= planes_at_.test(b, h) ? generators_on_[h][w] : ~Word{0};
        }
        if (thirds != 0) return false;
    }
    return true;
}

int Polyhedron::add_crossing(int outer, int inner, std::span<const double> distances) {
    const int g = add_generator();
    const auto crossing = record(generators_, g, p_ + 1);
    const auto mix = [&](int k) {
        return distances[inner] * generator(outer)[k] - distances[outer] * generator(inner)[k];
    };
    const double scale = mix(p_) > 0 ? mix(p_) : distances[inner] - distances[outer];
    for (int k = 0; k <= p_; ++k) crossing[k] = mix(k) / scale;
    for (int w = 0; w < planes_at_.words(); ++w) {
        planes_at_[g][w] = planes_at_[outer][w] & planes_at_[inner][w];
    }
    BitMatrix::for_each(planes_at_[g], [&](int h) { generators_on_.set(h, g); });
    return g;
}

bool Polyhedron::intersect(Halfspace half_space, Change& change) {
    change.created_.clear();
    if (total_weight(half_space) == 0) return false;
    classify(half_space, change);
    if (change.outside_.empty()) return false;

    change.edges_.clear();
    for (const int outer : change.outside_) {
        find_neighbours(outer, change);
        BitMatrix::for_each(change.neighbours_, [&](int inner) {
            const bool is_inside =
                inner < slot_count() && tags_[inner] != kVacant && change.distances_[inner] > 0;
            if (is_inside && is_edge(inner, change)) change.edges_.emplace_back(outer, inner);
        });
    }
    const int h = add_half_space(half_space);
    for (const auto& [outer, inner] : change.edges_) {
        change.created_.push_back(add_crossing(outer, inner, change.distances_));
    }
    for (const int g : change.created_) mark(g, h);
    for (const int g : change.on_plane_) mark(g, h);
    for (const int g : change.outside_) remove_generator(g);
    return true;
}

bool Polyhedron::is_minimal(int g) const {
    std::uint32_t blocked = 0;
    BitMatrix::for_each(planes_at_[g], [&](int h) { blocked |= supports_[h]; });
    return generator(g)[p_] > 0 && blocked == (std::uint64_t{1} << p_) - 1;
}

/// A facet is the only half-space that all its generators lie on.
bool Polyhedron::is_facet(int h) const {
    std::vector<Word> common(planes_at_.words(), ~Word{0});
    BitMatrix::for_each(generators_on_[h], [&](int g) {
        for (int w = 0; w < length(common); ++w) common[w] &= planes_at_[g][w];
    });
    int count = 0;
    for (const Word word : common) count += std::popcount(word);
    return count == 1;
}

void Polyhedron::prune(bool to_facets) {
    if (vacant_.empty() && !to_facets) return;  // Nothing was cut off since the last time.
    const std::vector<int> plane_places = compact(half_spaces_, supports_, [&](int h) {
        return to_facets ? is_facet(h)
                         : std::ranges::any_of(generators_on_[h], [](Word on) { return on != 0; });
    });
    const std::vector<int> slots =
        compact(generators_, tags_, [&](int g) { return tags_[g] != kVacant; });
    vacant_.clear();

    const BitMatrix old = std::exchange(planes_at_, {});
    generators_on_ = {};
    planes_at_.grow(tags_.size(), supports_.size());
    generators_on_.grow(supports_.size(), tags_.size());
    for (int g = 0; g < length(slots); ++g) {
        BitMatrix::for_each(old[g], [&](int h) {
            if (plane_places[h] >= 0) mark(slots[g], plane_places[h]);
        });
    }
}

void Polyhedron::append_cuts(std::vector<double>& halfspaces) const {
    halfspaces.reserve(halfspaces.size() + half_spaces_.size());
    for (int h = 0; h < length(supports_); ++h) {
        const auto halfspace = record(half_spaces_, h, p_ + 1);
        if (supports_[h] != 0)
            halfspaces.insert(halfspaces.end(), halfspace.begin(), halfspace.end());
    }
}

}  // namespace pymobb
