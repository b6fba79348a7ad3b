#include "enumeration/lanes.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "simd/kernels.hpp"

namespace pymobb {
namespace {

/// A table of about the square root of the count balances building it against walking the rest. One
/// that is sorted by a key can be larger, since only a window of it is scanned.
constexpr double kLeastTable = 8;
constexpr double kMostTable = 256;
constexpr double kMostKeyedTable = 8192;

/// After this many hits, and one more for each zone, the zones are stale and the sieve stops.
constexpr std::size_t kLeastHits = 64;
constexpr std::size_t kMostHits = 2048;

/// In a coarse round, a hit within this part of the shift of a new point is skipped, which keeps
/// the front evenly spread.
constexpr Int kThinning = 4;

/// Added to each weight when hits are sorted, so that a point comes after all that dominate it.
constexpr double kTieWeight = 1e-9;

using simd::kLaneLimit;
using simd::kLanes;
using simd::Lane;

/// Covers the rounding of a weighted sum of the objectives, relative to the size of its terms.
constexpr double kSumRoundoff = 1e-14;

/// Covers truncation to a lane, and rounding on the way there.
constexpr Lane kLaneRoundoff = 2;

/// The work of an exact check, in the units of the sieve.
constexpr int kCheckWork = 100;

/// The work of preparing a choice or a zone.
constexpr int kSetUpWork = 100;

Lane clamp_room(Int room) {
    return static_cast<Lane>(std::clamp(room, Int{-2} * kLaneLimit, Int{2} * kLaneLimit));
}

/// Rounding costs down keeps every combination that is within the budget.
double units_per_cost(const Blocks& blocks) {
    return blocks.budget() > 0 ? (simd::kBudget - 1) / blocks.budget() : 0;
}

}  // namespace

/// Orders the blocks by their second option, and sets the base solution.
void Lanes::list_choices(const Blocks& blocks) {
    base_.assign(blocks.origin().begin(), blocks.origin().end());
    order_.clear();
    for (int block = 0; block < blocks.size(); ++block) {
        const auto options = blocks.options(block);
        base_[options[0].column] += options[0].step;
        if (options.size() > 1) order_.emplace_back(options[1].cost, block);
    }
    std::ranges::sort(order_, {}, &std::pair<double, int>::first);

    const double units = units_per_cost(blocks);
    choices_.clear();
    costs_.clear();
    first_choice_.assign(1, 0);
    for (const auto& [cost, block] : order_) {
        const auto options = blocks.options(block);
        for (const Option& option : options.subspan(1)) {
            choices_.push_back({options.data(), &option});
            costs_.push_back(static_cast<int>(option.cost * units));
        }
        first_choice_.push_back(length(choices_));
    }
}

void Lanes::measure_choices(const Model& model, const Couplings& couplings) {
    const int width = sieve_.width;
    const int objectives = sieve_.bound_lane + 1;
    effects_.assign(choices_.size() * width, 0);
    for (int c = 0; c < length(choices_); ++c) {
        Int* effect = record(effects_, c, width).data();
        const auto [from, to] = choices_[c];
        couplings.add_effect(model, to->column, to->step, effect, effect + objectives);
        couplings.add_effect(model, from->column, -from->step, effect, effect + objectives);
    }
    spread_.assign(width, 0);
    for (int block = 0; block < length(order_); ++block) {
        for (int lane = 0; lane < objectives + model.p; ++lane) {
            Int most = 0;
            for (int c = first_choice_[block]; c < first_choice_[block + 1]; ++c) {
                most = std::max(most, std::abs(effects_[c * width + lane]));
            }
            spread_[lane] += most;
        }
    }
    base_effect_.assign(width, 0);
    std::ranges::copy(model.offset, base_effect_.begin() + objectives);
    for (int j = 0; j < model.n(); ++j) {
        couplings.add_effect(model, j, base_[j], base_effect_.data(), &base_effect_[objectives]);
    }
}

/// Lanes drop low bits by flooring. A sum of floors is at most the floor of the sum, so a solution
/// that has room keeps it.
void Lanes::fill_lanes(const Couplings& couplings) {
    const int width = sieve_.width;
    const int bound_lane = sieve_.bound_lane;
    const auto weighted_sum = [&](const Int* by_lane) {
        double sum = 0;
        for (int k = 0; k < sieve_.p; ++k)
            sum += halfspace_[k] * static_cast<double>(by_lane[bound_lane + 1 + k]);
        return sum;
    };
    shifts_.resize(width);
    for (int lane = 0; lane < width; ++lane) {
        shifts_[lane] =
            static_cast<int>(std::bit_width<std::uint64_t>(spread_[lane] / (kLaneLimit / 2)));
    }
    const double cut_spread = weighted_sum(spread_.data());
    cut_scale_ = cut_spread > 0 ? kLaneLimit / (2 * cut_spread) : 0;

    uses_.resize(choices_.size() * width);
    for (int c = 0; c < length(choices_); ++c) {
        const auto effect = record(effects_, c, width);
        const auto use = record(uses_, c, width);
        for (int lane = 0; lane < width; ++lane)
            use[lane] = static_cast<Lane>(effect[lane] >> shifts_[lane]);
        use[bound_lane] =
            static_cast<Lane>(weighted_sum(effect.data()) * cut_scale_) - kLaneRoundoff;
    }
    room_.assign(width, 0);
    for (int lane = 0; lane < bound_lane; ++lane) {
        room_[lane] = clamp_room((couplings.side(lane) - base_effect_[lane]) >> shifts_[lane]);
    }
}

/// Picks the row whose price leaves the narrowest window, if that is narrow next to a typical
/// option.
void Lanes::choose_key(const Blocks& blocks) {
    sieve_.key_lane = -1;
    double narrowest = 1;
    for (int lane = 0; lane < sieve_.bound_lane; ++lane) {
        const double price = blocks.couplings().price(lane);
        if (price <= 0 || spread_[lane] == 0) continue;
        const double window = blocks.budget() / price;
        const double width = window * length(order_) / static_cast<double>(spread_[lane]);
        if (width >= narrowest) continue;
        narrowest = width;
        sieve_.key_lane = lane;
        sieve_.key_window =
            std::ldexp(window, -shifts_[lane]) / (simd::kBudget - 1) * (1 + kSumRoundoff);
        sieve_.key_margin = shifts_[lane] == 0 ? 0 : length(order_) + 1;
    }
}

void Lanes::index_zones(std::span<const ZoneId> zones, std::optional<double> ceiling) {
    const int count = length(zones);
    needs_.reset(count, sieve_.p + 1);

    // The room of the sieve is that of the box around the zones. A zone needs what it has less.
    Lane* room = &room_[sieve_.bound_lane];
    with_dimension(sieve_.p, [&](auto p) {
        const int* shifts = &shifts_[sieve_.bound_lane + 1];
        const Int* base = &base_effect_[sieve_.bound_lane + 1];
        std::array<Lane, kMaxObjectives + 1> most;  // NOLINT(*-member-init): p + 1 are used
        for (int l = 0; l <= p; ++l) most[l] = -2 * kLaneLimit;
        for (int i = 0; i < simd::padded(count); ++i) {
            const Int* corner = context_.zones().corner(zones[std::min(i, count - 1)]);
            Lane* own = needs_.point(i);
            double sum = 0;
            for (int k = 0; k < p; ++k) {
                const double term = halfspace_[k] * static_cast<double>(corner[k] - base[k]);
                sum += term + kSumRoundoff * std::abs(term);
                own[(k + 1) * kLanes] = clamp_room((corner[k] - base[k]) >> shifts[k]);
            }
            own[0] = static_cast<Lane>(
                std::clamp<double>(sum * cut_scale_ + kLaneRoundoff, -kLaneLimit, kLaneLimit));
            for (int l = 0; l <= p; ++l) most[l] = std::max(most[l], own[l * kLanes]);
        }
        if (ceiling) {
            const double left = *ceiling - slack(halfspace_.data(), base, p);
            most[0] =
                static_cast<Lane>(std::clamp<double>(left * cut_scale_, -kLaneLimit, most[0]));
        }
        for (int first = 0; first < count; first += kLanes) {
            Lane* own = needs_.point(first);
            for (int i = 0; i < (p + 1) * kLanes; ++i) own[i] = most[i / kLanes] - own[i];
        }
        std::copy_n(most.begin(), p + 1, room);
    });
    needs_.close();
}

/// Keeps a solution that passed the sieve, and says whether there is room for more.
bool Lanes::note(std::span<const int> choices) {
    sieve_.work += kCheckWork;
    const int objectives = sieve_.bound_lane + 1;
    const auto base = std::span(base_effect_).subspan(objectives, sieve_.p);
    point_.assign(base.begin(), base.end());
    for (const int c : choices) {
        for (int k = 0; k < sieve_.p; ++k) point_[k] += effects_[c * sieve_.width + objectives + k];
    }
    if (context_.upper_bounds.is_overflow(point_)) return true;
    double weighted_sum = 0;
    for (int k = 0; k < sieve_.p; ++k) {
        weighted_sum += (halfspace_[k] + kTieWeight) * static_cast<double>(point_[k] - base[k]);
    }
    hits_.push_back({weighted_sum, length(hit_points_), length(picks_), length(choices)});
    hit_points_.insert(hit_points_.end(), point_.begin(), point_.end());
    picks_.insert(picks_.end(), choices.begin(), choices.end());
    return hits_.size() < hit_limit_;
}

/// Offers the best first, so that few zones are split by points that the next one dominates.
bool Lanes::offer_hits(const Model& model) {
    std::ranges::sort(hits_, {}, &Hit::weighted_sum);
    taken_.clear();
    for (const Hit& hit : hits_) {
        const Int* point = &hit_points_[hit.point];
        bool is_dominated = false;
        for (std::size_t i = 0; i < taken_.size() && !is_dominated; i += model.p) {
            is_dominated = at_most(&taken_[i], point, model.p);
        }
        if (is_dominated) continue;
        solution_ = base_;
        for (const int c : std::span(picks_).subspan(hit.first, hit.count)) {
            solution_[choices_[c].from->column] -= choices_[c].from->step;
            solution_[choices_[c].to->column] += choices_[c].to->step;
        }
        if (!context_.offer(model, solution_)) continue;
        for (int k = 0; k < model.p; ++k)
            taken_.push_back(point[k] - context_.upper_bounds.shift()[k] / kThinning);
    }
    return !taken_.empty();
}

Lanes::Report Lanes::sift(const Model& model, const Blocks& blocks, Halfspace halfspace,
                          std::span<const ZoneId> zones, double work_limit,
                          std::optional<double> ceiling) {
    halfspace_ = halfspace;
    sieve_.p = model.p;
    sieve_.bound_lane = blocks.couplings().size();
    sieve_.filter = sieve_.bound_lane + 1 + model.p;
    sieve_.width = simd::padded(sieve_.filter);
    list_choices(blocks);
    measure_choices(model, blocks.couplings());
    fill_lanes(blocks.couplings());
    choose_key(blocks);
    index_zones(zones, ceiling);

    sieve_.room = room_.data();
    sieve_.blocks = length(order_);
    sieve_.first_option = first_choice_.data();
    sieve_.cost = costs_.data();
    sieve_.use = uses_.data();
    sieve_.top_level = needs_.top_level();
    sieve_.need = needs_.levels();
    const bool is_keyed = sieve_.key_lane >= 0;
    const double table = std::sqrt(blocks.count()) * (sieve_.width == kLanes ? 3 : 1.5);
    sieve_.table_limit =
        static_cast<int>(std::clamp(table, kLeastTable, is_keyed ? kMostKeyedTable : kMostTable));
    const auto size = simd::scratch_size(sieve_.width, sieve_.blocks, sieve_.table_limit);
    scratch_.resize(std::max(scratch_.size(), static_cast<std::size_t>(size)));
    sieve_.scratch = scratch_.data();
    sieve_.found = [](void* self, const int* choices, int count) {
        return static_cast<Lanes*>(self)->note(std::span(choices, count));
    };
    sieve_.context = this;
    sieve_.work = 0;
    sieve_.work_limit = static_cast<std::int64_t>(work_limit);
    hits_.clear();
    hit_points_.clear();
    picks_.clear();
    hit_limit_ = std::min(kLeastHits + zones.size(), kMostHits);

    const bool is_complete = simd::kernels().sift(sieve_);
    context_.work += sieve_.work + kSetUpWork * (length(choices_) + length(zones));
    return {is_complete, offer_hits(model), sieve_.work > sieve_.work_limit,
            static_cast<double>(sieve_.work)};
}

}  // namespace pymobb
