#include "search/open_nodes.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace pymobb {
namespace {

/// A parked node with more zones than this keeps only their enclosing box.
constexpr std::size_t kMaxParkedZones = 256;

constexpr std::size_t kMaxSpareNodes = 16;

}  // namespace

OpenNodes::OpenNodes(Context& context, std::shared_ptr<const Relaxation> root, std::size_t room)
    : context_(context), root_(std::move(root)), room_(room) {}

bool OpenNodes::comes_later(const Entry& a, const Entry& b) {
    return a.score != b.score ? a.score > b.score : a.arrival < b.arrival;
}

NodePtr OpenNodes::blank() {
    if (spare_.empty()) {
        spare_.push_back(std::make_unique<Node>());
        spare_.back()->lp = context_.backend.make_lp();
    }
    NodePtr node = std::move(spare_.back());
    spare_.pop_back();
    node->zones.clear();
    return node;
}

NodePtr OpenNodes::make(const Restriction& restriction) {
    NodePtr node = blank();
    if (warm_) {
        node->reopen(*warm_);
    } else {
        node->rebase(root_, {});
        node->halfspaces.clear();
        node->box.clear();
        node->last_branch.reset();
        node->is_new = true;
    }
    restriction.apply(node->domain, context_.root);
    node->pool = root_pool_;
    node->queued_at = context_.total_work();
    return node;
}

void OpenNodes::keep_warm(const Node& node) {
    if (node.pool != root_pool_) return;
    if (!warm_) warm_ = blank();
    warm_->inherit(node);
}

NodePtr OpenNodes::copy(const Node& node) {
    NodePtr twin = blank();
    twin->inherit(node);
    return twin;
}

void OpenNodes::recycle(NodePtr node) {
    node->relaxation.reset();
    node->bound_set.reset();
    node->pool.reset();
    if (spare_.size() < kMaxSpareNodes) spare_.push_back(std::move(node));
}

void OpenNodes::park(Entry& entry) {
    const Node& node = *entry.whole;
    entry.parked = std::make_unique<Parked>();
    Parked& parked = *entry.parked;
    parked.restriction = Restriction(node.domain, context_.root);
    parked.share = node.share;
    parked.is_new = node.is_new;
    // A node that a split has just narrowed must stay narrow, or it could be split for ever.
    const bool may_widen =
        node.is_new || context_.settings.objective_branching != ObjectiveBranching::kCluster;
    if (node.zones.size() > kMaxParkedZones && may_widen) {
        context_.zones().enclose(node.zones, parked.box);
    } else {
        parked.zones = node.zones;
        parked.box = node.box;
    }
    entry.bytes = sizeof(Entry) + sizeof(Parked) + parked.restriction.bytes() +
                  heap_bytes(parked.zones, parked.box);
    recycle(std::move(entry.whole));
}

std::vector<ZoneId> OpenNodes::zones_of(const Parked& parked) const {
    if (!parked.zones.empty() || parked.box.empty()) return parked.zones;
    const Zones& zones = context_.zones();
    std::vector<ZoneId> inside = zones.live();
    std::erase_if(inside, [&](ZoneId zone) {
        return !at_most(zones.corner(zone), parked.box.data(), zones.p());
    });
    return inside;
}

NodePtr OpenNodes::wake(Entry entry) {
    bytes_ -= entry.bytes;
    if (entry.whole) {
        whole_bytes_ -= entry.bytes;
        return std::move(entry.whole);
    }
    Parked& parked = *entry.parked;
    NodePtr node = make(parked.restriction);
    node->zones = zones_of(parked);
    node->share = parked.share;
    node->is_new = parked.is_new;
    if (context_.settings.needs_box()) node->box = std::move(parked.box);
    return node;
}

/// Depth first needs its oldest nodes last, so those are the ones to park.
void OpenNodes::make_room(std::size_t bytes) {
    if (whole_bytes_ + bytes <= room_) return;
    for (Entry& entry : entries_) {
        if (whole_bytes_ <= room_ / 2) break;
        if (!entry.whole || entry.whole->domain.is_empty()) continue;
        whole_bytes_ -= entry.bytes;
        bytes_ -= entry.bytes;
        park(entry);
        bytes_ += entry.bytes;
    }
}

void OpenNodes::push(NodePtr node, double score) {
    const std::size_t bytes = sizeof(Entry) + node->bytes();
    if (context_.settings.node_selection == NodeSelection::kDepth) make_room(bytes);
    Entry& entry =
        entries_.emplace_back(Entry{std::move(node), nullptr, score, arrivals_++, bytes});
    if (whole_bytes_ + bytes <= room_ || entry.whole->domain.is_empty()) {
        whole_bytes_ += bytes;
    } else {
        park(entry);
    }
    bytes_ += entry.bytes;
    if (context_.settings.is_best_bound()) std::ranges::push_heap(entries_, comes_later);
}

NodePtr OpenNodes::pop() {
    if (context_.settings.is_best_bound()) std::ranges::pop_heap(entries_, comes_later);
    const bool is_queue = context_.settings.node_selection == NodeSelection::kBreadth;
    Entry entry = std::move(is_queue ? entries_.front() : entries_.back());
    is_queue ? entries_.pop_front() : entries_.pop_back();
    return wake(std::move(entry));
}

Task OpenNodes::give_away() {
    NodePtr node;
    if (context_.settings.node_selection == NodeSelection::kDepth) {
        node = wake(std::move(entries_.front()));
        entries_.pop_front();
    } else {
        node = pop();
    }
    context_.zones().refresh(node->zones);
    if (node->domain.is_empty()) node->zones.clear();
    Task task{context_.zones().corners(node->zones), Restriction(node->domain, context_.root)};
    recycle(std::move(node));
    return task;
}

void OpenNodes::promote_oldest() {
    entries_.push_back(std::move(entries_.front()));
    entries_.pop_front();
}

std::vector<ZoneId> OpenNodes::listed_zones() const {
    const Zones& zones = context_.zones();
    std::vector<bool> is_seen(zones.id_count());
    const auto was_seen = [&](ZoneId zone) {
        const bool answer = is_seen[zone];
        is_seen[zone] = true;
        return answer;
    };
    std::vector<ZoneId> listed;
    for (const Entry& entry : std::views::reverse(entries_)) {
        for (const ZoneId zone : entry.whole ? entry.whole->zones : zones_of(*entry.parked)) {
            if (!was_seen(zone)) listed.push_back(zone);
        }
    }
    zones.refresh(listed);
    is_seen.assign(zones.id_count(), false);
    std::erase_if(listed, was_seen);
    return listed;
}

void OpenNodes::clear() {
    entries_.clear();
    bytes_ = 0;
    whole_bytes_ = 0;
}

}  // namespace pymobb
