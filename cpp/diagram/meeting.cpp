#include "diagram/meeting.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <ranges>

#include "front/zones.hpp"

namespace pymobb {
namespace {

using simd::Lane;

/// The work of a pair of parts, and of a label on each level of their tree.
constexpr int kPairWork = 10;
constexpr int kPartWork = 10;

constexpr int kMostLabels = 30'000;

}  // namespace

void Meeting::Parts::assign(std::span<const Lane> labels, int p) {
    std::vector<const Lane*> list(labels.size() / Labelling::width_for(p));
    for (int i = 0; i < length(list); ++i)
        list[i] = record(labels, i, Labelling::width_for(p)).data();
    parts.assign(1, {});
    corners.resize(2 * list.size() * p);
    split(0, list, p);
}

void Meeting::Parts::split(int part, std::span<const Lane*> labels, int p) {
    int axis = 0;
    Int widest = 0;
    for (int k = 0; k < p; ++k) {
        const auto [least, most] = std::ranges::minmax(
            labels | std::views::transform([k](const Lane* label) { return label[k]; }));
        corners[part * p + k] = least;
        parts[part].spread += most - least;
        if (most - least <= widest) continue;
        widest = most - least;
        axis = k;
    }
    if (labels.size() == 1) {
        parts[part].move = labels[0][p + 1];
        return;
    }
    const int half = length(labels) / 2;
    std::ranges::nth_element(labels, labels.begin() + half, {},
                             [axis](const Lane* label) { return label[axis]; });
    const int halves = parts[part].halves = length(parts);
    parts.resize(halves + 2);
    split(halves, labels.first(half), p);
    split(halves + 1, labels.subspan(half), p);
}

Meeting::Meeting(const Model& model, std::vector<Layer> layers, const Front& known)
    : model_(model),
      known_(known),
      top_(model, std::move(layers)),
      bottom_(model, {}),
      arc_count_(top_.arc_count()),
      front_(model.p),
      suspect_(model.p, kUnbounded),
      corner_(model.p) {}

bool Meeting::is_overgrown() const {
    return std::max(top_.longest_list(), bottom_.longest_list()) > kMostLabels;
}

/// The end with fewer labels takes the next layer.
std::int64_t Meeting::label() {
    if (!bottom_.is_done()) return bottom_.step();
    if (!top_.is_between_layers() || bottom_.label_count() >= top_.label_count())
        return top_.step();
    Layer layer = top_.give_last_layer();
    for (LayerArc& arc : layer) std::swap(arc.tail, arc.head);
    std::ranges::stable_sort(layer, {}, &LayerArc::head);
    const std::int64_t work = kPairWork * std::ssize(layer);
    bottom_.add_layer(std::move(layer));
    return work;
}

/// Good points early leave less to add up later.
std::int64_t Meeting::start_adding() {
    is_adding_ = true;
    std::uint64_t cursor = 0;
    known_points_ = known_.points_since(cursor);
    unread_ = shuffled_points(known_points_, model_.p);
    const int width = Labelling::width_for(model_.p);
    const auto least_sum = [&](std::span<const Lane> labels) {
        Lane least = simd::kNoRoom;
        for (std::size_t i = model_.p; i < labels.size(); i += width)
            least = std::min(least, labels[i]);
        return Int{least};
    };
    std::vector<Int> sums(std::min(top_.node_count(), bottom_.node_count()));
    for (int node = 0; node < length(sums); ++node) {
        if (top_.labels(node).empty() || bottom_.labels(node).empty()) continue;
        sums[node] = least_sum(top_.labels(node)) + least_sum(bottom_.labels(node));
        nodes_.push_back(node);
    }
    std::ranges::stable_sort(nodes_, std::greater{}, [&](int node) { return sums[node]; });
    return top_.label_count() + bottom_.label_count();
}

std::int64_t Meeting::open_node() {
    upper_.assign(top_.labels(nodes_.back()), model_.p);
    lower_.assign(bottom_.labels(nodes_.back()), model_.p);
    nodes_.pop_back();
    pairs_.emplace_back(0, 0);
    const std::size_t count = upper_.parts.size() + lower_.parts.size();
    return static_cast<std::int64_t>(kPartWork * count * std::bit_width(count) / 2);
}

std::int64_t Meeting::add_pair() {
    const auto [i, j] = pairs_.back();
    pairs_.pop_back();
    const int p = model_.p;
    for (int k = 0; k < p; ++k)
        corner_[k] = model_.offset[k] + upper_.corners[i * p + k] + lower_.corners[j * p + k];
    if (at_most(suspect_.data(), corner_.data(), p)) return kPairWork;
    const std::int64_t work = Archive::look_up_work(p) / 4;
    if (const auto slot = front_.find_below(corner_)) {
        std::ranges::copy(front_.point(*slot), suspect_.begin());
        return work;
    }
    const Parts::Part& upper = upper_.parts[i];
    const Parts::Part& lower = lower_.parts[j];
    if (upper.halves == 0 && lower.halves == 0) {
        front_.insert(corner_);
        finds_.emplace_back(upper.move, lower.move);
        return 6 * work;
    }
    if (lower.halves == 0 || (upper.halves != 0 && upper.spread >= lower.spread)) {
        pairs_.insert(pairs_.end(), {{upper.halves + 1, j}, {upper.halves, j}});
    } else {
        pairs_.insert(pairs_.end(), {{i, lower.halves + 1}, {i, lower.halves}});
    }
    return work;
}

std::int64_t Meeting::step() {
    if (!top_.is_done() || !bottom_.is_done()) return label();
    if (!is_adding_) return start_adding();
    if (unread_.empty()) return pairs_.empty() ? open_node() : add_pair();
    front_.insert(unread_.back());
    unread_.pop_back();
    return Archive::look_up_work(model_.p);
}

bool Meeting::take_find(std::vector<Int>& x) {
    if (finds_.empty()) return false;
    x.assign(model_.n(), 0);
    top_.follow(finds_.back().first, x);
    bottom_.follow(finds_.back().second, x);
    finds_.pop_back();
    return true;
}

std::size_t Meeting::bytes() const {
    return top_.bytes() + bottom_.bytes() + front_.bytes() +
           heap_bytes(known_points_, upper_.corners, lower_.corners);
}

}  // namespace pymobb
