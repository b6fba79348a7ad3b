#include "diagram/labels.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "front/spatial_order.hpp"
#include "simd/kernels.hpp"

namespace pymobb {
namespace {

using simd::kLanes;
using simd::Lane;

/// The work of an arc, of copying one value of a label, and of testing it against a group of eight.
constexpr int kLabelStepWork = 40;
constexpr int kCopyWork = 1;
constexpr int kTestWork = 6;

/// A longer list is put in spatial order after a merge, down to runs of this length.
constexpr int kLongList = 256;
constexpr int kShortRun = 32;
constexpr int kSortWork = 40;

}  // namespace

bool Labelling::suits(const Model& model) {
    Wide total = 0;
    for (int k = 0; k < model.p; ++k)
        total += model.rows[k].activity.upper - model.rows[k].activity.lower;
    return model.n() > 0 && std::ranges::max(model.range) < simd::kNoRoom && total < simd::kNoRoom;
}

Labelling::Labelling(const Model& model, std::vector<Layer> layers,
                     const std::optional<Reach>& reach)
    : model_(model), width_(width_for(model.p)), layers_(std::move(layers)) {
    for (const Layer& layer : layers_) arc_count_ += layer.size();
    if (arc_count_ == 0 && !layers_.empty()) {
        layers_.clear();
        return;
    }
    tails_.emplace_back(width_, 0).back() = -1;
    if (reach) measure_rooms(*reach);
}

Labelling::Costs Labelling::costs_of(const LayerArc& arc) const {
    Costs costs{};
    for (const auto [k, a] : model_.by_column[arc.column]) {
        if (k >= model_.p) break;
        costs[k] = static_cast<Lane>(a * arc.value);
        costs[model_.p] += costs[k];
    }
    return costs;
}

void Labelling::measure_rooms(const Reach& reach) {
    const int p = model_.p;
    weights_ = reach.weights;
    std::vector<double> rooms(p + 1, reach.ceiling);
    double magnitude = std::abs(reach.ceiling);
    for (int k = 0; k < p; ++k) {
        const auto [least, most] = model_.objective_span(k);
        const Int offset = model_.offset[k];
        rooms[k] = static_cast<double>(std::clamp(reach.box[k], least - 1, most) - offset);
        rooms[p] -= weights_[k] * static_cast<double>(offset);
        magnitude += weights_[k] * static_cast<double>(std::abs(offset) + most - least);
    }
    rooms[p] += kBudgetRoundoff * magnitude;
    rooms_.resize(layers_.size());
    for (int l = length(layers_) - 1; l >= 0; --l) {
        rooms_[l] = std::exchange(rooms, {});
        for (const LayerArc& arc : layers_[l]) {
            rooms.resize(std::max(length(rooms), (arc.tail + 1) * (p + 1)),
                         std::numeric_limits<double>::lowest());
            const Costs costs = costs_of(arc);
            const auto below = record(rooms_[l], arc.head, p + 1);
            const auto own = record(rooms, arc.tail, p + 1);
            double sum = 0;
            for (int k = 0; k < p; ++k) {
                own[k] = std::max(own[k], below[k] - costs[k]);
                sum += weights_[k] * costs[k];
            }
            own[p] = std::max(own[p], below[p] - sum);
        }
    }
}

/// The sum counts as one more objective, which makes a group of the index far tighter.
void Labelling::drop_dominated(Labels& labels, const Labels& rivals) {
    if (labels.empty() || rivals.empty()) return;
    const int p = width_ - 1;
    const int count = length(rivals) / width_;
    index_.reset(count, p);
    for (int i = 0; i < count; ++i) {
        for (int k = 0; k < p; ++k) index_.point(i)[k * kLanes] = rivals[i * width_ + k];
    }
    index_.close();

    simd::LabelFilter filter{index_.levels(), index_.top_level(), p, 0};
    work_ += kCopyWork * std::ssize(rivals);
    labels.resize(static_cast<std::size_t>(width_) *
                  simd::kernels().keep_undominated(filter, labels.data(), length(labels) / width_));
    work_ += kTestWork * filter.tests;
}

/// Puts the labels of the arc's tail, moved by its costs, into `incoming_`.
void Labelling::extend(const LayerArc& arc) {
    const int p = model_.p;
    const Costs costs = costs_of(arc);
    if (arc.tail >= length(tails_)) tails_.resize(arc.tail + 1);  // No path leads there.
    const Labels& labels = tails_[arc.tail];
    const double* room = rooms_.empty() ? nullptr : record(rooms_[layer_], arc.head, p + 1).data();
    incoming_.resize(labels.size());
    std::size_t end = 0;
    for (std::size_t i = 0; i < labels.size(); i += width_) {
        Lane* label = &incoming_[end];
        for (int k = 0; k <= p; ++k) label[k] = labels[i + k] + costs[k];
        label[p + 1] = labels[i + p + 1];
        bool fits = true;
        double sum = 0;
        for (int k = 0; k < p && room != nullptr; ++k) {
            fits &= label[k] <= room[k];
            sum += weights_[k] * label[k];
        }
        end += fits && (room == nullptr || sum <= room[p]) ? width_ : 0;
    }
    incoming_.resize(end);
    work_ += kLabelStepWork + kCopyWork * std::ssize(labels);
}

std::int64_t Labelling::step() {
    const Layer& layer = layers_[layer_];
    const LayerArc& arc = layer[arc_];
    heads_.resize(arc.head + 1);
    Labels& labels = heads_.back();
    head_bytes_ -= heap_bytes(labels);
    extend(arc);
    drop_dominated(incoming_, labels);
    drop_dominated(labels, incoming_);
    for (std::size_t i = width_ - 1; i < incoming_.size() && arc.value != 0; i += width_) {
        const int before = std::exchange(incoming_[i], length(moves_));
        moves_.push_back({arc.column, arc.value, before});
    }
    labels.insert(labels.end(), incoming_.begin(), incoming_.end());
    const bool has_merged =
        labels.size() > incoming_.size() && labels.size() < kLanes * incoming_.size();
    if (has_merged && length(labels) > kLongList * width_) sort_spatially(labels);
    head_bytes_ += heap_bytes(labels);
    longest_list_ = std::max(longest_list_, length(labels) / width_);
    if (++arc_ == length(layer)) next_layer();
    return std::exchange(work_, 0);
}

void Labelling::sort_spatially(Labels& labels) {
    std::vector<Placed<Lane>> items(labels.size() / width_);
    for (std::size_t i = 0; i < items.size(); ++i) items[i].start = i * width_;
    order_by_medians(std::span(items), labels.data(), model_.p, [](std::size_t count) {
        return count <= kShortRun ? 0 : std::bit_ceil(count) / 2;
    });
    incoming_.clear();
    for (const auto& [key, start] : items)
        incoming_.insert(incoming_.end(), &labels[start], &labels[start] + width_);
    labels = incoming_;
    work_ += kSortWork * std::ssize(items);
}

void Labelling::next_layer() {
    tails_ = std::exchange(heads_, {});
    tail_bytes_ = std::exchange(head_bytes_, 0);
    label_count_ = 0;
    for (const Labels& labels : tails_) label_count_ += length(labels) / width_;
    ++layer_;
    arc_ = 0;
}

int Labelling::size() const { return tails_.empty() ? 0 : length(tails_[0]) / width_; }

void Labelling::solution(int i, std::vector<Int>& x) const {
    x.assign(model_.n(), 0);
    follow(record(tails_[0], i, width_).back(), x);
}

void Labelling::follow(int move, std::span<Int> x) const {
    for (; move >= 0; move = moves_[move].before) x[moves_[move].column] = moves_[move].value;
}

Layer Labelling::give_last_layer() {
    Layer layer = std::move(layers_.back());
    layers_.pop_back();
    arc_count_ -= layer.size();
    return layer;
}

void Labelling::add_layer(Layer layer) {
    arc_count_ += layer.size();
    layers_.push_back(std::move(layer));
}

std::size_t Labelling::bytes() const {
    return arc_count_ * sizeof(LayerArc) + tail_bytes_ + head_bytes_ +
           moves_.size() * sizeof(Move) + heap_bytes(incoming_) + index_.bytes();
}

}  // namespace pymobb
