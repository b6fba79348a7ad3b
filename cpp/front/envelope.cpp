#include "front/envelope.hpp"

#include <algorithm>
#include <iterator>

namespace pymobb {
namespace {

/// A span that falls ends in a point of the front.
int count_falling(std::span<const Envelope::Span> spans) {
    return static_cast<int>(std::ranges::count_if(spans, [](const Envelope::Span& span) {
        return span.first && span.piece.to.y < span.piece.from.y;
    }));
}

/// Appends a span, or lengthens the last if that is of the same leg.
void extend(std::vector<Envelope::Span>& spans, Envelope::Span span) {
    if (!spans.empty() && spans.back().first == span.first && spans.back().second == span.second) {
        Piece& last = spans.back().piece;
        if (!span.is_ray() || last.from.x == span.piece.to.x || last.from.y == span.piece.to.y) {
            last.to = span.piece.to;
            return;
        }
    }
    spans.push_back(std::move(span));
}

}  // namespace

Envelope::Envelope() {
    constexpr auto kFar = static_cast<double>(2 * kMaxActivity);
    spans_.push_back({{{-kFar, kFar}, {kFar, kFar}}, nullptr, nullptr});
    spans_.push_back({{{kFar, kFar}, {kFar, -kFar}}, nullptr, nullptr});
}

std::span<const Envelope::Span> Envelope::within_reach(const Chain& chain) const {
    const Place ideal = chain.ideal();
    const auto begin = std::ranges::partition_point(
        spans_, [&](const Span& span) { return span.piece.to.x < ideal.x; });
    return {begin, std::partition_point(begin, spans_.end(), [&](const Span& span) {
                return span.piece.from.y >= ideal.y;
            })};
}

bool Envelope::is_undercut_by(const Chain& chain) const {
    return std::ranges::any_of(within_reach(chain),
                               [&](const Span& span) { return chain.undercuts(span.piece); });
}

bool Envelope::insert(std::span<const VertexPtr> vertices) {
    std::vector<Place> places;
    for (const VertexPtr& vertex : vertices) places.push_back(place_of(vertex->point.data()));
    const Chain chain(std::move(places));
    const Chain raised = chain.moved({kNoise, kNoise});
    if (!is_undercut_by(raised)) return false;

    const std::span<const Span> old = within_reach(raised);
    std::vector<Span> fresh;
    for (const Span& span : old) {
        if (!raised.undercuts(span.piece)) {
            extend(fresh, span);
            continue;
        }
        chain.lower(span.piece, [&](Piece part, int leg) {
            extend(fresh, leg == Chain::kKept ? Span{part, span.first, span.second}
                                              : Span{part, vertices[std::max(leg - 1, 0)],
                                                     vertices[std::min(leg, chain.size() - 1)]});
        });
    }
    point_count_ += count_falling(fresh) - count_falling(old);
    const auto begin = spans_.begin() + (old.data() - spans_.data());
    spans_.insert(spans_.erase(begin, begin + std::ssize(old)), std::move_iterator(fresh.begin()),
                  std::move_iterator(fresh.end()));
    return true;
}

std::vector<VertexPtr> Envelope::vertices(std::uint64_t arrived_after, Place corner) const {
    std::vector<VertexPtr> listed;
    for (const Span& span : spans_) {
        if (!span.first || span.first->arrival <= arrived_after) continue;
        if (span.piece.from.x > corner.x || span.piece.to.y > corner.y) continue;
        if (listed.empty() || listed.back() != span.first) listed.push_back(span.first);
        if (listed.back() != span.second) listed.push_back(span.second);
    }
    return listed;
}

}  // namespace pymobb
