#include "diagram/paths.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace pymobb {
namespace {

/// The work of putting a label through the heap.
constexpr int kHeapWork = 300;

}  // namespace

Paths::Paths(Network network, int p, int n)
    : network_(std::move(network)),
      p_(p),
      n_(n),
      distances_(network_.limits.size() * network_.leaving.lines(), kUnbounded),
      settled_(network_.leaving.lines()),
      next_(network_.width()) {}

/// Dijkstra's method, backwards.
void Paths::measure_distances(int k) {
    const std::size_t width = network_.width();
    using Entry = std::pair<Int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    const auto reach = [&](int node, Int distance) {
        if (distance >= distances_[node * width + k]) return;
        distances_[node * width + k] = distance;
        queue.emplace(distance, node);
    };
    for (reach(network_.sink, 0); !queue.empty();) {
        const auto [distance, node] = queue.top();
        queue.pop();
        work_ += kHeapWork / 2;
        if (distance > distances_[node * width + k]) continue;
        for (const auto [column, tail] : network_.entering[node])
            reach(tail, distance + network_.costs[column * width + k]);
    }
}

auto Paths::comes_later() const {
    return [this](int a, int b) {
        return std::ranges::lexicographical_compare(values_of(b), values_of(a));
    };
}

/// By a label at the node, or by a whole path.
bool Paths::is_dominated(int node, std::span<const Int> values) {
    const auto has_better = [&](const std::vector<Int>& rivals, int width) {
        work_ += std::ssize(rivals);
        for (std::size_t i = 0; i < rivals.size(); i += values.size()) {
            if (at_most(rivals.data() + i + 1, values.data() + 1, width - 1)) return true;
        }
        return false;
    };
    return has_better(settled_[node], network_.width()) || has_better(settled_[network_.sink], p_);
}

void Paths::settle(int node, std::span<const Int> values) {
    const int width = node == network_.sink ? p_ : network_.width();
    std::vector<Int>& rivals = settled_[node];
    std::size_t kept = 0;
    for (std::size_t i = 0; i < rivals.size() / values.size(); ++i) {
        const auto rival = record(rivals, i, values.size());
        if (at_most(values.data() + 1, rival.data() + 1, width - 1)) continue;
        if (kept != i) std::ranges::copy(rival, record(rivals, kept, values.size()).begin());
        ++kept;
    }
    rivals.resize(kept * values.size());
    settled_bytes_ -= heap_bytes(rivals);
    rivals.insert(rivals.end(), values.begin(), values.end());
    settled_bytes_ += heap_bytes(rivals);
}

void Paths::open(Label label, std::span<const Int> values) {
    if (!at_most(values.data(), network_.limits.data(), network_.width()) ||
        is_dominated(label.node, values)) {
        return;
    }
    open_.push_back(length(labels_));
    labels_.push_back(label);
    values_.insert(values_.end(), values.begin(), values.end());
    std::ranges::push_heap(open_, comes_later());
}

bool Paths::step(std::vector<Int>& x) {
    if (measured_ < network_.width()) {
        measure_distances(measured_++);
        if (measured_ == network_.width())
            open({network_.source, -1, -1}, record(distances_, network_.source, measured_));
        return false;
    }
    std::ranges::pop_heap(open_, comes_later());
    const int label = open_.back();
    open_.pop_back();
    work_ += kHeapWork;
    const int node = labels_[label].node;
    if (is_dominated(node, values_of(label))) return false;
    settle(node, values_of(label));
    if (node == network_.sink) {
        x.assign(n_, 0);
        for (Label last = labels_[label]; last.before >= 0; last = labels_[last.before])
            x[last.column] = 1;
        work_ += n_;
        return true;
    }
    const std::size_t width = network_.width();
    for (const auto [column, head] : network_.leaving[node]) {
        for (std::size_t k = 0; k < width; ++k) {
            next_[k] = values_of(label)[k] - distances_[node * width + k] +
                       network_.costs[column * width + k] + distances_[head * width + k];
        }
        work_ += std::ssize(next_);
        open({head, column, label}, next_);
    }
    return false;
}

std::size_t Paths::bytes() const {
    return network_.leaving.bytes() + network_.entering.bytes() + settled_bytes_ +
           heap_bytes(network_.costs, distances_, labels_, values_, open_, settled_);
}

}  // namespace pymobb
