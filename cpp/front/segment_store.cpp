#include <algorithm>
#include <cmath>

#include "front/outline.hpp"
#include "front/store.hpp"

namespace pymobb {
namespace {

class SegmentStore final : public Store {
public:
    explicit SegmentStore(const Packing& packing)
        : words_(packing.words()), integer_words_(packing.integer_words()) {}

    int take(const Batch& batch, PointLog* log) override {
        int taken = 0;
        std::vector<VertexPtr> line;
        const auto close_line = [&] {
            const bool is_new = !line.empty() && envelope_.insert(line);
            for (int i = 0; i < length(line) && is_new && log != nullptr; ++i)
                log->append(line[i]->point, {.is_joined = i > 0});
            taken += is_new ? length(line) : 0;
            line.clear();
        };
        ++arrivals_;
        for (std::size_t i = 0; i < batch.points.size() / 2; ++i) {
            const auto words = record(batch.solutions, i, words_);
            Vertex vertex{{batch.points[2 * i], batch.points[2 * i + 1]},
                          {words.begin(), words.end()},
                          arrivals_};
            if (!line.empty() && !leads_to(*line.back(), vertex)) close_line();
            line.push_back(std::make_shared<const Vertex>(std::move(vertex)));
        }
        close_line();
        return taken;
    }

    Batch since(std::uint64_t& cursor, Point box, bool with_solutions) const override {
        Batch batch;
        for (const VertexPtr& vertex : envelope_.vertices(cursor, place_of(box.data())))
            batch.append(vertex->point,
                         std::span(vertex->solution).first(with_solutions ? words_ : 0));
        cursor = arrivals_;
        return batch;
    }

    /// One solution for each set of integers, going outwards from where the point's s is.
    [[nodiscard]] Batch nearest(std::span<const double> point, int count) const override {
        const auto& spans = envelope_.spans();
        const auto middle =
            std::ranges::partition_point(spans,
                                         [&](const Envelope::Span& span) {
                                             return span.piece.to.s() < point[0] - point[1];
                                         }) -
            spans.begin();
        std::vector<const Vertex*> chosen;
        for (int step = 0; step < 2 * length(spans) && length(chosen) < count; ++step) {
            const auto i = middle + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
            if (i < 0 || i >= length(spans) || !spans[i].first) continue;
            const auto is_same = [&](const Vertex* other) {
                return agree(*other, *spans[i].first);
            };
            if (std::ranges::none_of(chosen, is_same)) chosen.push_back(spans[i].first.get());
        }
        Batch batch;
        for (const Vertex* vertex : chosen) batch.append(vertex->point, vertex->solution);
        return batch;
    }

    [[nodiscard]] bool covers(Point point) const override {
        return !envelope_.is_undercut_by(Chain({place_of(point.data())}));
    }

    /// That of the outline, whose margins may take off an end that is all but upright or level.
    [[nodiscard]] std::vector<Interval> extent() const override {
        std::vector<Interval> extent(2);
        for (int pass = 0; pass < 2; ++pass) {
            const Place margin{tolerance_of(extent[0]) / 2, tolerance_of(extent[1]) / 2};
            const std::vector<Stop> stops = outline_of(envelope_, margin, integer_words_);
            if (stops.empty()) break;
            const Place left = stops.front().place;
            const Place right = stops.back().place;
            extent = {{std::llround(left.x), std::llround(right.x)},
                      {std::llround(right.y), std::llround(left.y)}};
        }
        return extent;
    }

    [[nodiscard]] const Envelope* envelope() const override { return &envelope_; }
    [[nodiscard]] int size() const override { return envelope_.point_count(); }

    [[nodiscard]] std::size_t bytes() const override {
        return heap_bytes(envelope_.spans()) + size() * (sizeof(Vertex) + words_ * sizeof(Int));
    }

private:
    [[nodiscard]] bool agree(const Vertex& a, const Vertex& b) const {
        return std::equal(a.solution.begin(), a.solution.begin() + integer_words_,
                          b.solution.begin());
    }

    [[nodiscard]] bool leads_to(const Vertex& a, const Vertex& b) const {
        return a.point[0] < b.point[0] && a.point[1] > b.point[1] && agree(a, b);
    }

    int words_;
    int integer_words_;
    Envelope envelope_;
    std::uint64_t arrivals_ = 0;
};

}  // namespace

std::unique_ptr<Store> make_segment_store(const Packing& packing) {
    return std::make_unique<SegmentStore>(packing);
}

}  // namespace pymobb
