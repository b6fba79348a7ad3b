#include "front/zones.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <new>
#include <numeric>
#include <random>

#include "front/spatial_order.hpp"
#include "simd/kernels.hpp"

namespace pymobb {
namespace {

/// The initial zones hang under a tree of enclosing boxes with this many children each.
constexpr std::size_t kFanOut = 4;

/// Look-ups that have visited this many zones for each live one have paid for a new index.
constexpr std::size_t kVisitsPerZone = 40;

/// Up to five objectives, zones stay under about this many a point, and they pay. Above, few do.
constexpr int kFewObjectives = 5;
constexpr std::size_t kManyZonesPerPoint = 20;
constexpr std::size_t kFewZonesPerPoint = 2;
constexpr std::size_t kSpareZones = 1000;

/// See Kernels::narrow_sole_excesses.
constexpr int kManyHits = 12;
constexpr int kMostNarrowObjectives = 14;
constexpr int kNarrowLanes = 32;

constexpr int kHitsPerStopCheck = 256;
constexpr std::size_t kLongSort = 4096;

void order_corners(std::span<Placed<Int>> items, std::span<const Int> corners, int p,
                   const std::function<bool()>& is_hurried) {
    order_by_medians(items, corners.data(), p, [&](std::size_t count) {
        return count <= kFanOut || (count > kLongSort && is_hurried()) ? 0 : spatial_half(count);
    });
}

}  // namespace

Zones::Zones(std::vector<Int> steps, bool has_lids)
    : p_(length(steps)), width_(has_lids ? 2 * p_ : p_), steps_(std::move(steps)) {
    reset(std::vector<Int>(width_, kUnbounded));
}

void Zones::reset(std::span<const Int> corners) {
    corners_.assign(corners.begin(), has_lids() ? corners.begin() : corners.end());
    lows_.clear();
    for (std::size_t i = 0; i < corners.size() && has_lids(); ++i)
        (i % width_ < 2 ? corners_ : lows_).push_back(corners[i]);
    links_.resize(corners.size() / width_);
    for (ZoneId zone = 0; zone < links_.size(); ++zone) links_[zone] = {zone, kLive};
    if (links_.empty()) {
        corners_.assign(p_, -kMaxActivity);
        links_.push_back({0, 0});
    }
    live_count_ = corners.size() / width_;
    initial_count_ = live_count_;
    build_index(0);
}

/// Hangs the zones from `begin` on under a new root.
void Zones::build_index(std::size_t begin) {
    for (std::size_t end = links_.size(); end - begin > 1; end = links_.size()) {
        while (begin < end) {
            const std::size_t count = std::min(kFanOut, end - begin);
            for (int k = 0; k < p_; ++k) {
                Int top = corners_[begin * p_ + k];
                for (std::size_t i = 1; i < count; ++i)
                    top = std::max(top, corners_[(begin + i) * p_ + k]);
                corners_.push_back(top);
            }
            links_.push_back({static_cast<ZoneId>(begin), static_cast<int>(count)});
            begin += count;
        }
    }
    root_ = static_cast<ZoneId>(links_.size() - 1);
    visits_ = 0;
}

/// Points that come in order, as along an edge, make the tree deep. This starts a shallow one over
/// the live zones. Their ids must stay, so its leaves are copies that link to them.
void Zones::reindex_if_worn() {
    const bool has_changed = links_.size() - root_ > live_count_ / 4;
    if (!has_changed || live_count_ == 0 ||
        visits_ < kVisitsPerZone * (live_count_ + kVisitsPerZone))
        return;
    std::vector<ZoneId> leaves = live();
    sort_spatially(leaves);
    const std::size_t begin = links_.size();
    for (const ZoneId zone : leaves) {
        for (int k = 0; k < p_; ++k) corners_.push_back(Int{corner(zone)[k]});
        links_.push_back({zone, 1});
    }
    build_index(begin);
}

/// Visits the live zones under `from` that hold the point, until a visit returns true.
template <class Dimension, class Visit>
bool Zones::visit_above(ZoneId from, const Int* point, Dimension p, Visit visit) const {
    // Breadth first: the loads of one zone then overlap with the tests of the ones before it.
    if (!at_most(point, corner(from), p)) return false;
    if (is_live(from)) return visit(from);
    if (queue_.empty()) queue_.resize(1);
    queue_[0] = links_[from];
    for (std::size_t head = 0, tail = 1; head < tail; ++head) {
        const Links next = queue_[head];
        ++visits_;
        if (next.count == kLive) {
            if (visit(next.first)) return true;
            continue;
        }
        if (queue_.size() < tail + next.count) queue_.resize(2 * (tail + next.count));
        Links* queue = queue_.data();
        const Links* links = links_.data() + next.first;
        const Int* corners = corner(next.first);
        for (int child = 0; child < next.count; ++child) {
            queue[tail] = links[child];
            tail += at_most(point, corners + child * p, p);
        }
    }
    return false;
}

bool Zones::holds(ZoneId zone, Point point) const {
    return with_dimension(p_, [&](auto p) {
        return visit_above(zone, point.data(), p, [&](ZoneId live) {
            if (!has_lids()) return true;
            const Piece top = lid(live);
            const Place step = top.to - top.from;
            const Place offset = place_of(point.data()) - top.from;
            return offset.y * step.x <= offset.x * step.y;
        });
    });
}

/// Lists the touched corners by coordinate. The last one fills up the stride.
template <class Value, class Dimension, class Convert>
void Zones::list_rivals(std::vector<Value>& rivals, int stride, Dimension p, Convert convert) {
    rivals.resize(static_cast<std::size_t>(stride) * p);
    for (int i = 0; i < stride; ++i) {
        const Int* rival = corner(touched_[std::min(i, length(touched_) - 1)]);
        for (int k = 0; k < p; ++k) rivals[k * stride + i] = convert(k, rival[k]);
    }
}

/// Says whether they keep their order in 16 bits: each coordinate must be close above `least`, or
/// be the root's.
template <class Dimension>
bool Zones::list_narrow_rivals(const Int* least, Dimension p) {
    const int stride = kNarrowLanes * (1 + (length(touched_) - 1) / kNarrowLanes);
    const Int* top = corner(root_);
    bool fits = true;
    list_rivals(narrow_rivals_, stride, p, [&](int k, Int value) {
        const Int height = std::min<Int>(value - least[k], UINT16_MAX);
        fits &= height < UINT16_MAX || value == top[k];
        return static_cast<std::int16_t>(height + INT16_MIN);
    });
    return fits;
}

/// Sets bit k of covered_[i] if child k of hit zone i would lie inside another touched zone's. Says
/// whether it got through, which with many objectives can take seconds.
template <class Dimension>
bool Zones::find_covered(const Int* least, Dimension p) {
    const int hits = length(hit_);
    const bool is_narrow =
        hits >= kManyHits && p <= kMostNarrowObjectives && list_narrow_rivals(least, p);
    if (!is_narrow)
        list_rivals(rivals_, simd::padded(length(touched_)), p,
                    [](int, Int value) { return value; });
    covered_.resize(hits);
    for (int begin = 0; begin < hits; begin += kHitsPerStopCheck) {
        if (begin > 0 && is_hurried()) return false;
        const int end = std::min(begin + kHitsPerStopCheck, hits);
        if (is_narrow) {
            simd::kernels().narrow_sole_excesses(narrow_rivals_.data(), length(narrow_rivals_) / p,
                                                 p, begin, end, covered_.data());
        } else {
            simd::kernels().sole_excesses(rivals_.data(), length(rivals_) / p, p, begin, end,
                                          covered_.data());
        }
    }
    return true;
}

template <class Dimension>
bool Zones::split(const Int* point, Dimension p) {
    std::array<Int, kMaxObjectives> below;  // NOLINT(*-member-init): only p entries are used
    for (int k = 0; k < p; ++k) below[k] = point[k] - steps_[k];

    // Child k of a hit zone can lie only in child k of another, or in a zone that the point misses
    // by one step in objective k alone. Either way that zone is larger in all other objectives.
    hit_.clear();
    touched_.clear();
    visit_above(root_, below.data(), p, [&](ZoneId zone) {
        (at_most(point, corner(zone), p) ? hit_ : touched_).push_back(zone);
        return false;
    });
    if (hit_.empty()) return false;
    if (links_.size() + hit_.size() * p > std::numeric_limits<ZoneId>::max() / 4) {
        throw std::bad_alloc();
    }

    touched_.insert(touched_.begin(), hit_.begin(), hit_.end());
    if (!find_covered(below.data(), p)) return true;

    for (int i = 0; i < length(hit_); ++i) {
        Links children{static_cast<ZoneId>(links_.size()), 0};
        for (int k = 0; k < p; ++k) {
            if ((covered_[i] >> k & 1U) != 0) continue;
            for (int l = 0; l < p; ++l) {
                corners_.push_back(l == k ? below[k] : Int{corner(hit_[i])[l]});
            }
            links_.push_back({static_cast<ZoneId>(links_.size()), kLive});
            ++children.count;
        }
        links_[hit_[i]] = children;
        live_count_ += children.count - 1;
    }
    return true;
}

bool Zones::insert(Point point) {
    reindex_if_worn();
    return with_dimension(p_, [&](auto p) { return split(point.data(), p); });
}

bool Zones::is_undercut_by(const Chain& chain) const {
    const auto least = zone_under({chain.ideal(), chain.ideal()});
    return visit_above(root_, least.data(), p_,
                       [&](ZoneId zone) { return chain.undercuts(lid(zone)); });
}

bool Zones::insert(const Chain& chain, const Chain& raised) {
    reindex_if_worn();
    const auto least = zone_under({raised.ideal(), raised.ideal()});
    hit_.clear();
    visit_above(root_, least.data(), p_, [&](ZoneId zone) {
        if (raised.undercuts(lid(zone))) hit_.push_back(zone);
        return false;
    });
    lows_.resize(corners_.size());
    for (const ZoneId zone : hit_) {
        Links children{static_cast<ZoneId>(links_.size()), 0};
        chain.lower(lid(zone), [&](Piece part, int) {
            const auto numbers = zone_under(part);
            for (int k = 0; k < 2; ++k) {
                corners_.push_back(std::min(numbers[k], corner(zone)[k]));
                lows_.push_back(std::min(numbers[2 + k], corners_.back()));
            }
            links_.push_back({static_cast<ZoneId>(links_.size()), kLive});
            ++children.count;
        });
        links_[zone] = children;
        live_count_ += children.count - 1;
    }
    return !hit_.empty();
}

bool Zones::is_crowded(std::size_t points) const {
    const std::size_t per_point = p_ <= kFewObjectives ? kManyZonesPerPoint : kFewZonesPerPoint;
    return live_count_ > initial_count_ + kSpareZones + per_point * points;
}

void Zones::refresh(std::vector<ZoneId>& list) const {
    const auto stale = std::ranges::find_if(list, [this](ZoneId zone) { return !is_live(zone); });
    tail_.assign(list.rbegin(), std::make_reverse_iterator(stale));
    list.erase(stale, list.end());
    while (!tail_.empty()) {
        const ZoneId zone = tail_.back();
        tail_.pop_back();
        const Links links = links_[zone];
        if (links.count == kLive) list.push_back(zone);
        for (int i = links.count - 1; i >= 0; --i) tail_.push_back(links.first + i);
    }
}

void Zones::keep_above(Point point, std::vector<ZoneId>& list) const {
    with_dimension(p_, [&](auto p) {
        std::erase_if(list, [&](ZoneId zone) { return !at_most(point.data(), corner(zone), p); });
    });
}

void Zones::enclose(std::span<const ZoneId> list, std::vector<Int>& box) const {
    with_dimension(p_, [&](auto p) {
        std::array<Int, kMaxObjectives> top;  // NOLINT(*-member-init): only p entries are used
        for (int k = 0; k < p; ++k) top[k] = -kUnbounded;
        for (const ZoneId zone : list) {
            for (int k = 0; k < p; ++k) top[k] = std::max(top[k], corner(zone)[k]);
        }
        box.assign(top.begin(), top.begin() + p);
    });
}

std::vector<Int> Zones::corners(std::span<const ZoneId> list) const {
    std::vector<Int> flat;
    flat.reserve(list.size() * width_);
    for (const ZoneId zone : list) {
        flat.insert(flat.end(), corner(zone), corner(zone) + p_);
        if (has_lids()) flat.insert(flat.end(), {lows_[2UL * zone], lows_[2UL * zone + 1]});
    }
    return flat;
}

std::vector<Int> Zones::live_corners() const {
    std::vector<ZoneId> list;
    for (ZoneId zone = 0; zone < links_.size(); ++zone) {
        if (is_live(zone)) list.push_back(zone);
    }
    return corners(list);
}

std::vector<Point> shuffled_points(std::span<const Int> points, int p) {
    std::vector<Point> order(points.size() / p);
    for (std::size_t i = 0; i < order.size(); ++i) order[i] = record(points, i, p);
    std::ranges::shuffle(order, std::minstd_rand());
    return order;
}

std::size_t spatial_half(std::size_t count) {
    // The nearest multiple of a large power of two, so that few enclosing boxes straddle the cut.
    const std::size_t grain = std::max(std::bit_floor(count / 2) / 2, std::size_t{1});
    return (count / 2 + grain / 2) / grain * grain;
}

void Zones::sort_spatially(std::vector<ZoneId>& list) const {
    const std::size_t p = p_;
    std::vector<Placed<Int>> items(list.size());
    for (std::size_t i = 0; i < items.size(); ++i) items[i].start = list[i] * p;
    order_corners(items, corners_, p_, is_hurried);
    for (std::size_t i = 0; i < items.size(); ++i)
        list[i] = static_cast<ZoneId>(items[i].start / p);
}

void Zones::sort_spatially(std::vector<Int>& corners) const {
    std::vector<Placed<Int>> items(corners.size() / width_);
    for (std::size_t i = 0; i < items.size(); ++i) items[i].start = i * width_;
    order_corners(items, corners, p_, is_hurried);
    std::vector<Int> sorted(corners.size());
    for (std::size_t i = 0; i < items.size(); ++i)
        std::copy_n(&corners[items[i].start], width_, &sorted[i * width_]);
    corners.swap(sorted);
}

}  // namespace pymobb
