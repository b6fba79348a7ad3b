#include "front/outline.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pymobb {
namespace {

/// Stops between others are no corners, and go, while their distances from the straight line add up
/// to this share of the margin. Trimming has the rest.
constexpr double kStraight = 1.0 / 32;

/// A segment, or a point if its ends are equal.
struct Part {
    Stop start;
    Stop end;
};

/// The same vertices, mixed so as to come nearest to a place.
Stop slid(Stop stop, Place place) {
    const Piece segment{place_of(stop.first->point.data()), place_of(stop.second->point.data())};
    const double width = segment.to.s() - segment.from.s();
    stop.share = width > 0 ? std::clamp((place.s() - segment.from.s()) / width, 0.0, 1.0) : 0;
    stop.place = segment.along(stop.share);
    return stop;
}

class Tracer {
public:
    Tracer(Place margin, int integer_words) : margin_(margin), integer_words_(integer_words) {}

    /// Keeps what gains the margin in one coordinate on all before it, and turns the list round.
    [[nodiscard]] std::vector<Part> trimmed(std::span<const Part> parts,
                                            double Place::*axis) const {
        std::vector<Part> kept;
        for (auto [start, end] : parts) {
            const bool is_joined = !kept.empty() && meet(kept.back().start, start);
            const double level =
                kept.empty() ? INFINITY : kept.back().start.place.*axis - margin_.*axis;
            if (end.place.*axis >= level) continue;
            if (!is_joined && start.place.*axis > level) {
                const double share = (start.place.*axis - level) / (start.place - end.place).*axis;
                start = slid(start, Piece{start.place, end.place}.along(share));
            }
            const bool is_flat = !is_joined && (start.place - end.place).*axis <= margin_.*axis;
            kept.push_back({is_flat ? start : end, start});
        }
        std::ranges::reverse(kept);
        return kept;
    }

    [[nodiscard]] std::vector<Stop> stops(std::span<const Part> parts) const {
        std::vector<Stop> stops;
        double bend = 0;  // Of the last segment.
        for (auto [start, end] : parts) {
            if (stops.empty() || !meet(stops.back(), start)) stops.push_back(start);
            if (start.share == end.share) continue;
            end.is_joined = true;
            if (stops.back().is_joined) {
                const Place middle = stops.back().place;
                const Piece chord{stops[stops.size() - 2].place, end.place};
                bend += std::abs(chord.at(middle.s()).x - middle.x);
            }
            if (stops.back().is_joined && bend <= kStraight * std::min(margin_.x, margin_.y)) {
                stops.pop_back();
            } else {
                bend = 0;
            }
            stops.push_back(end);
        }
        return stops;
    }

private:
    [[nodiscard]] bool meet(const Stop& a, const Stop& b) const {
        const Place gap = (a.place - b.place) * 2;
        const auto integers = [this](const Stop& stop) {
            return std::span(stop.first->solution).first(integer_words_);
        };
        return std::abs(gap.x) <= margin_.x && std::abs(gap.y) <= margin_.y &&
               std::ranges::equal(integers(a), integers(b));
    }

    Place margin_;
    int integer_words_;
};

}  // namespace

std::vector<Stop> outline_of(const Envelope& envelope, Place margin, int integer_words) {
    std::vector<Part> parts;
    for (const auto& [piece, first, second] : envelope.spans()) {
        const Stop stop{first.get(), second.get()};
        if (first) parts.push_back({slid(stop, piece.from), slid(stop, piece.to)});
    }
    const Tracer tracer(margin * (1 - kStraight), integer_words);
    return tracer.stops(tracer.trimmed(tracer.trimmed(parts, &Place::y), &Place::x));
}

std::vector<std::uint64_t> solution_at(const Stop& stop, int integer_words) {
    if (stop.share == 1) return stop.second->solution;
    std::vector<std::uint64_t> mix = stop.first->solution;
    for (int word = integer_words; word < length(mix); ++word) {
        const auto step = static_cast<Int>(stop.second->solution[word] - mix[word]);
        mix[word] += static_cast<Int>(stop.share * static_cast<double>(step));
    }
    return mix;
}

}  // namespace pymobb
