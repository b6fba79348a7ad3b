#include "search/enumeration.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "model/tune.hpp"
#include "simd/kernels.hpp"

namespace pymobb {
namespace {

using simd::kLaneLimit;
using simd::kLanes;
using simd::Lane;

/// Covers the rounding of a weighted sum of the objectives, relative to the size of its terms.
constexpr double kSumRoundoff = 1e-14;

/// No sift runs longer than this, some tens of milliseconds, so that a search stops promptly.
constexpr double kMaxWork = 3e7;

constexpr int kAnyCouplings = 1000;

Lane clamp_room(Int room) {
    return static_cast<Lane>(std::clamp(room, Int{-2} * kLaneLimit, Int{2} * kLaneLimit));
}

}  // namespace

/// Orders the blocks by their second option, and sets the base solution.
void Enumerator::list_choices() {
    base_.assign(blocks_.origin().begin(), blocks_.origin().end());
    order_.clear();
    for (int block = 0; block < blocks_.size(); ++block) {
        const auto options = blocks_.options(block);
        base_[options[0].column] += options[0].step;
        if (options.size() > 1) order_.push_back(block);
    }
    std::ranges::sort(order_, {}, [this](int block) { return blocks_.options(block)[1].cost; });

    // Rounding down keeps every combination that is within the budget.
    const double units = blocks_.budget() > 0 ? (simd::kBudget - 1) / blocks_.budget() : 0;
    choices_.clear();
    costs_.clear();
    first_choice_.assign(1, 0);
    for (const int block : order_) {
        const auto options = blocks_.options(block);
        for (const Option& option : options.subspan(1)) {
            choices_.push_back({options.data(), &option});
            costs_.push_back(static_cast<int>(option.cost * units));
        }
        first_choice_.push_back(length(choices_));
    }
}

void Enumerator::measure_choices(const Model& model) {
    const auto couplings = blocks_.couplings();
    const int width = sieve_.width;
    const int spare = width;  // Takes the rows that have no lane.
    lane_of_.assign(model.row_count(), spare);
    for (int k = 0; k < model.p; ++k) lane_of_[k] = sieve_.cut_lane + 1 + k;
    for (int lane = 0; lane < length(couplings); ++lane) lane_of_[couplings[lane].row] = lane;

    effects_.assign(choices_.size() * (width + 1), 0);
    spread_.assign(width, 0);
    for (int block = 0; block < length(order_); ++block) {
        for (int c = first_choice_[block]; c < first_choice_[block + 1]; ++c) {
            const auto effect = record(effects_, c, width + 1);
            const auto add = [&](int column, Int step) {
                if (step == 0) return;
                for (const auto [i, a] : model.by_column[column])
                    effect[lane_of_[i]] += lane_of_[i] == spare ? 0 : a * step;
            };
            add(choices_[c].to->column, choices_[c].to->step);
            add(choices_[c].from->column, -choices_[c].from->step);
            for (int lane = 0; lane < length(couplings); ++lane) {
                effect[lane] = couplings[lane].sign * effect[lane_of_[couplings[lane].row]];
            }
        }
        for (int lane = 0; lane < width; ++lane) {
            Int most = 0;
            for (int c = first_choice_[block]; c < first_choice_[block + 1]; ++c) {
                most = std::max(most, std::abs(effects_[c * (width + 1) + lane]));
            }
            spread_[lane] += most;
        }
    }
}

/// Lanes drop low bits by flooring. A sum of floors is at most the floor of the sum, so a solution
/// that has room keeps it.
void Enumerator::fill_lanes(const Node& node) {
    const Model& model = node.model();
    const int width = sieve_.width;
    const int cut_lane = sieve_.cut_lane;
    shifts_.resize(width);
    for (int lane = 0; lane < width; ++lane) {
        shifts_[lane] =
            static_cast<int>(std::bit_width<std::uint64_t>(spread_[lane] / (kLaneLimit / 2)));
    }
    double cut_spread = 0;
    for (int k = 0; k < model.p; ++k) {
        cut_spread += cut_[k] * static_cast<double>(spread_[cut_lane + 1 + k]);
    }
    cut_scale_ = cut_spread > 0 ? kLaneLimit / (2 * cut_spread) : 0;

    uses_.resize(choices_.size() * width);
    for (int c = 0; c < length(choices_); ++c) {
        const auto effect = record(effects_, c, width + 1);
        const auto use = record(uses_, c, width);
        for (int lane = 0; lane < width; ++lane)
            use[lane] = static_cast<Lane>(effect[lane] >> shifts_[lane]);
        double sum = 0;
        for (int k = 0; k < model.p; ++k)
            sum += cut_[k] * static_cast<double>(effect[cut_lane + 1 + k]);
        use[cut_lane] = static_cast<Lane>(sum * cut_scale_) - 2;  // For truncation and rounding.
    }

    model.evaluate(base_, base_activity_);
    room_.assign(width, 0);
    for (int lane = 0; lane < cut_lane; ++lane) {
        const auto [row, sign] = blocks_.couplings()[lane];
        const Int side = sign > 0 ? model.rows[row].sides.upper : model.rows[row].sides.lower;
        room_[lane] = clamp_room(sign * (side - base_activity_[row]) >> shifts_[lane]);
    }
}

void Enumerator::index_zones(const Node& node) {
    const int p = node.model().p;
    const int group_size = (p + 1) * kLanes;
    const auto groups_of = [](int count) { return simd::padded(count) / kLanes; };
    int total = 1;
    for (int count = length(node.zones); count > kLanes; total += count) count = groups_of(count);
    needs_.assign(static_cast<std::size_t>(total) * group_size, simd::kNoRoom);
    const auto at = [&](Lane* level, int i) {
        return level + i / kLanes * group_size + i % kLanes;
    };

    // First the room under each corner. The largest is the room of the sieve.
    Lane* room = &room_[sieve_.cut_lane];
    const int* shifts = &shifts_[sieve_.cut_lane + 1];
    std::fill_n(room, p + 1, -2 * kLaneLimit);
    Lane* level = needs_.data();
    int count = length(node.zones);
    with_dimension(p, [&](auto dimension) {
        for (int i = 0; i < count; ++i) {
            const Int* corner = context_.zones().corner(node.zones[i]);
            Lane* need = at(level, i);
            double sum = 0;
            for (int k = 0; k < dimension; ++k) {
                const Int difference = corner[k] - base_activity_[k];
                const double term = cut_[k] * static_cast<double>(difference);
                sum += term + kSumRoundoff * std::abs(term);
                need[(k + 1) * kLanes] = clamp_room(difference >> shifts[k]);
            }
            need[0] = static_cast<Lane>(
                std::clamp(sum * cut_scale_ + 2, -1.0 * kLaneLimit, 1.0 * kLaneLimit));
            for (int l = 0; l <= dimension; ++l) room[l] = std::max(room[l], need[l * kLanes]);
        }
    });
    for (int i = 0; i < count; ++i) {
        for (int l = 0; l <= p; ++l) at(level, i)[l * kLanes] = room[l] - at(level, i)[l * kLanes];
    }

    levels_.assign(1, level);
    while (count > kLanes) {
        count = groups_of(count);
        Lane* above = level + static_cast<std::ptrdiff_t>(count) * group_size;
        for (int i = 0; i < count; ++i) {
            for (int l = 0; l <= p; ++l, level += kLanes) {
                at(above, i)[l * kLanes] = *std::min_element(level, level + kLanes);
            }
        }
        levels_.push_back(level);
    }
}

/// Keeps a solution that passed the sieve if a live zone holds its point.
bool Enumerator::note(std::span<const int> choices) {
    const int p = sieve_.p;
    point_.assign(base_activity_.begin(), base_activity_.begin() + p);
    double weighted_sum = 0;
    for (const int c : choices) {
        const auto effect = record(effects_, c, sieve_.width + 1).subspan(sieve_.cut_lane + 1);
        for (int k = 0; k < p; ++k) point_[k] += effect[k];
    }
    sieve_.work += 100;
    if (!context_.zones().holds(context_.zones().root(), point_)) return true;
    for (int k = 0; k < p; ++k) {
        weighted_sum += (cut_[k] + 1e-9) * static_cast<double>(point_[k] - base_activity_[k]);
    }
    hits_.push_back({weighted_sum, length(picks_), length(choices)});
    picks_.insert(picks_.end(), choices.begin(), choices.end());
    return hits_.size() < hit_limit_;
}

/// Offers the best first, so that few zones are split by points that the next one dominates.
bool Enumerator::offer_hits(const Model& model) {
    std::ranges::sort(hits_, {}, &Hit::weighted_sum);
    bool has_new_point = false;
    for (const Hit& hit : hits_) {
        solution_ = base_;
        for (const int c : std::span(picks_).subspan(hit.first, hit.count)) {
            solution_[choices_[c].from->column] -= choices_[c].from->step;
            solution_[choices_[c].to->column] += choices_[c].to->step;
        }
        has_new_point |= context_.offer(model, solution_);
    }
    return has_new_point;
}

Enumerator::Result Enumerator::sift(const Node& node, Cut cut, double count, double work_limit) {
    const Model& model = node.model();
    cut_ = cut;
    sieve_.p = model.p;
    sieve_.cut_lane = length(blocks_.couplings());
    sieve_.width = simd::padded(sieve_.cut_lane + 1 + model.p);
    sieve_.filter = sieve_.cut_lane + 1 + (TUNE(FILTER, 1) ? model.p : 0);
    list_choices();
    measure_choices(model);
    fill_lanes(node);
    index_zones(node);

    sieve_.room = room_.data();
    sieve_.blocks = length(order_);
    sieve_.first_option = first_choice_.data();
    sieve_.cost = costs_.data();
    sieve_.use = uses_.data();
    sieve_.top_level = length(levels_) - 1;
    sieve_.need = levels_.data();
    sieve_.table_limit =
        static_cast<int>(std::clamp(TUNE(TABLE, 2) * std::sqrt(count), 8.0, TUNE(TMAX, 1024)));
    const auto size = static_cast<std::size_t>(
        simd::scratch_size(sieve_.width, sieve_.blocks, sieve_.table_limit));
    scratch_.resize(std::max(scratch_.size(), size));
    sieve_.scratch = scratch_.data();
    sieve_.found = [](void* self, const int* choices, int picked) {
        return static_cast<Enumerator*>(self)->note(std::span(choices, picked));
    };
    sieve_.context = this;
    sieve_.work = 0;
    sieve_.work_limit = static_cast<std::int64_t>(work_limit);
    hits_.clear();
    picks_.clear();
    hit_limit_ = TUNE(HITS, 64) + TUNE(ZHITS, 1) * node.zones.size();

    const bool is_done = simd::kernels().sift(sieve_);
    g_dbg[5] += count;
    g_dbg[6] += sieve_.work;
    g_dbg[7] += !is_done;
    g_dbg[8] += node.zones.size();
    g_dbg[9] += hits_.size();
    const bool has_new_point = offer_hits(model);
    if (is_done) return Result::kDone;
    return has_new_point ? Result::kInterrupted : Result::kDeclined;
}

Enumerator::Result Enumerator::by_reduced_cost(const Node& node, const Certificate& certificate,
                                               double budget) {
    if (!blocks_.build(node, certificate, budget, TUNE(COUPLINGS, 44))) return Result::kDeclined;
    if (blocks_.is_empty()) return Result::kDone;
    const double allowance = TUNE(WORK, 30000) + TUNE(ZWORK, 100) * length(node.zones);
    const double count = blocks_.count(allowance / work_per_combination_);
    if (count * work_per_combination_ > allowance) return Result::kDeclined;

    const Result result = sift(node, certificate.cut(), count, TUNE(OVERRUN, 8) * allowance);
    const bool ran_out = sieve_.work > sieve_.work_limit;
    if (result == Result::kDone || ran_out) {
        const double weight =
            std::min(1.0, std::max(count * work_per_combination_, 1.0 * sieve_.work) / allowance) *
            TUNE(LEARN, 0.1);
        const double seen = (sieve_.work + 1.0) * (ran_out ? 2 : 1) / count;
        work_per_combination_ += weight * (seen - work_per_combination_);
        work_per_combination_ = std::clamp(work_per_combination_, 1e-6, 20.0);
    }
    return result;
}

Enumerator::Result Enumerator::by_free_variables(Node& node) {
    const Domain& domain = node.domain;
    if (domain.free_count() > context_.settings.enumeration_limit) return Result::kDeclined;
    for (int j = 0; j < node.model().n(); ++j) {
        if (domain.upper(j) - domain.lower(j) > 1) return Result::kDeclined;
    }
    no_certificate_.clear(node.model());
    if (!blocks_.build(node, no_certificate_, 0, kAnyCouplings)) return Result::kDeclined;
    Result result = blocks_.is_empty() ? Result::kDone : Result::kInterrupted;
    while (result == Result::kInterrupted && !context_.limits.should_stop()) {
        result = sift(node, no_certificate_.cut(), blocks_.count(kMaxWork), kMaxWork);
        context_.zones().refresh(node.zones);
        if (node.zones.empty()) return Result::kDone;
    }
    return result;
}

Enumerator::Result Enumerator::run(Node& node, const Certificate& certificate, double budget) {
    switch (context_.settings.enumeration) {
        case Enumeration::kReducedCost: return by_reduced_cost(node, certificate, budget);
        case Enumeration::kFreeVariables: return by_free_variables(node);
        case Enumeration::kNone: break;
    }
    return Result::kDeclined;
}

}  // namespace pymobb
