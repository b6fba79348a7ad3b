// The nodes that wait, in the order of the node selection rule.
//
// A node waits whole, with its LP, while there is room. Past that it is "parked": only its bounds
// and zones are kept, in a few hundred bytes, and it is built again from the root when its turn
// comes.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "bound/node.hpp"
#include "context/context.hpp"
#include "cuts/cut_pool.hpp"
#include "model/restriction.hpp"

namespace pymobb {

using NodePtr = std::unique_ptr<Node>;

/// Work that any thread can do: search these zones within these bounds.
struct Task {
    std::vector<Int> corners;
    Restriction restriction;
    std::size_t points_seen = 0;  ///< How much of the round's log the corners reflect.
};

class OpenNodes {
public:
    static constexpr std::size_t kDefaultRoom = 200'000'000;

    /// `room` is the memory for whole nodes.
    OpenNodes(Context& context, std::shared_ptr<const Relaxation> root, std::size_t room);

    [[nodiscard]] bool empty() const { return entries_.empty(); }
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    [[nodiscard]] std::size_t bytes() const { return bytes_; }

    /// The best-bound rules take the lowest score first, and the newest of equals.
    void push(NodePtr node, double score);
    NodePtr pop();
    [[nodiscard]] double best_score() const { return entries_.front().score; }

    /// Gives up a node that is likely to be large, and that is not the next.
    Task give_away();

    /// Makes the node that has waited longest the next one of a depth-first search.
    void promote_oldest();

    void clear();

    /// The live zones that some node lists. Those that the nodes will come to last are at the end.
    [[nodiscard]] std::vector<ZoneId> listed_zones() const;

    /// A node of the root within the given bounds, with no zones.
    NodePtr make(const Restriction& restriction);

    /// Lets later nodes of the root start from this one's basis and cuts, if it has the root's
    /// columns and its rows hold for all of the root.
    void keep_warm(const Node& node);

    /// The node that was last kept warm, if any.
    [[nodiscard]] const Node* warm() const { return warm_.get(); }

    /// A copy of a node, with no zones.
    NodePtr copy(const Node& node);

    /// Keeps the node's buffers for the next one.
    void recycle(NodePtr node);

private:
    struct Parked {
        Restriction restriction;
        std::vector<ZoneId> zones;  ///< If empty, all zones within `box`.
        std::vector<Int> box;
        double share = 1;
        bool is_new = true;
    };

    struct Entry {
        NodePtr whole;
        std::unique_ptr<Parked> parked;
        double score;
        std::uint64_t arrival;
        std::size_t bytes;
    };

    static bool comes_later(const Entry& a, const Entry& b);
    NodePtr blank();
    void make_room(std::size_t bytes);
    void park(Entry& entry);
    NodePtr wake(Entry entry);
    [[nodiscard]] std::vector<ZoneId> zones_of(const Parked& parked) const;

    Context& context_;
    std::shared_ptr<const Relaxation> root_;
    std::shared_ptr<CutPool> root_pool_ = std::make_shared<CutPool>();
    NodePtr warm_;
    std::size_t room_;
    std::deque<Entry> entries_;
    std::vector<NodePtr> spare_;
    std::uint64_t arrivals_ = 0;
    std::size_t bytes_ = 0;
    std::size_t whole_bytes_ = 0;
};

}  // namespace pymobb
