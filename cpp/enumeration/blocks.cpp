#include "enumeration/blocks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace pymobb {
namespace {

constexpr int kMaxOptions = 512;

/// Covers the rounding of up to a million additions of costs, relative to their total size.
constexpr double kCostRoundoff = 1e-9;

}  // namespace

/// Makes a block of the row if no two of its free variables can both leave the bound that gives the
/// row the most room. With `must_choose`, only if one of them has to.
bool Blocks::absorb_row(const Domain& domain, const Certificate& certificate, int row,
                        bool must_choose) {
    const Interval sides = domain.model().rows[row].sides;
    const Interval activity = domain.activity(row);
    const Int up = sides.upper - activity.lower;
    const Int down = activity.upper - sides.lower;
    const Int sign = up <= down ? 1 : -1;
    const Int room = std::min(up, down);
    const Int resting = sign > 0 ? activity.lower : activity.upper;
    const auto holds = [&](Int value) { return sides.lower <= value && value <= sides.upper; };
    if (room >= 2 * domain.model().rows[row].largest || (must_choose && holds(resting)))
        return false;

    const auto entries = domain.model().by_row[row];
    for (const auto [j, a] : entries) {
        const Int range = domain.upper(j) - domain.lower(j);
        if (range > 1 || (range == 1 && (is_taken_[j] != 0 || 2 * std::abs(a) <= room)))
            return false;
    }

    const double price = row_price_[row];
    const int first = length(options_);
    const auto add = [&](int column, Int step, Int value) {
        if (!holds(value)) return;
        const Int distance = value - (price > 0 ? sides.lower : sides.upper);
        const double cost = certificate.reduced_cost(column) * static_cast<double>(step) +
                            price * static_cast<double>(distance);
        options_.push_back({column, step, cost});
    };
    add(0, 0, resting);
    for (const auto [j, a] : entries) {
        if (!domain.is_free(j)) continue;
        const Int step = sign * a > 0 ? 1 : -1;
        const double reduced = certificate.reduced_cost(j);
        is_taken_[j] = 1;
        origin_[j] = step > 0 ? domain.lower(j) : domain.upper(j);
        budget_ += std::min(reduced * static_cast<double>(step), 0.0);
        cost_magnitude_ += std::abs(reduced);
        add(j, step, resting + a * step);
    }
    close_block(first);
    return true;
}

void Blocks::close_block(int first) { spans_.push_back({first, length(options_) - first}); }

/// An option is needless if another of its block is no worse in any objective or coupling.
void Blocks::drop_dominated_options(const Model& model) {
    const int width = model.p + length(couplings_);
    for (Span& span : std::span(spans_).first(row_blocks_)) {
        const auto options = std::span(options_).subspan(span.first, span.count);
        effects_.assign(options.size() * width, 0);
        int kept = 0;
        for (const Option option : options) {
            if (kept > 0 && option.cost - options[0].cost > budget_) break;
            const auto effect = record(effects_, kept, width);
            std::ranges::fill(effect, 0);
            couplings_.add_effect(model, option.column, option.step, effect.data() + model.p,
                                  effect.data());
            bool is_dominated = false;
            for (int other = 0; other < kept && !is_dominated; ++other) {
                is_dominated = at_most(record(effects_, other, width).data(), effect.data(), width);
            }
            if (!is_dominated) options[kept++] = option;
        }
        span.count = kept;
    }
}

bool Blocks::build(const Relaxation& relaxation, const Domain& domain,
                   const Certificate& certificate, double slack, int max_couplings) {
    const Model& model = domain.model();
    live_rows_.clear();
    for (int i = model.p; i < model.row_count(); ++i) {
        if (domain.is_live(i) && !model.rows[i].is_cut) live_rows_.push_back(i);
    }
    if (length(live_rows_) > max_couplings + domain.free_count()) return false;

    slack_ = budget_ = cost_magnitude_ = slack;
    options_.clear();
    spans_.clear();
    is_taken_.assign(model.n(), 0);
    origin_.resize(model.n());
    row_price_.assign(model.row_count(), 0);
    const Multipliers& multipliers = certificate.multipliers();
    for (int s = 0; s < length(multipliers.rows); ++s) {
        const int i = multipliers.rows[s];
        row_price_[i] += multipliers.values[s] * relaxation.scale[i];
    }

    std::erase_if(live_rows_, [&](int i) { return absorb_row(domain, certificate, i, true); });
    std::erase_if(live_rows_, [&](int i) {
        return length(model.by_row[i]) > 2 && absorb_row(domain, certificate, i, false);
    });
    if (!couplings_.build(domain, live_rows_, row_price_, max_couplings)) return false;

    row_blocks_ = size();
    for (int block = 0; block < row_blocks_; ++block) {
        const auto options = std::span(options_).subspan(spans_[block].first, spans_[block].count);
        if (options.empty()) {
            budget_ = -1;
            return true;
        }
        std::ranges::sort(options, {}, &Option::cost);
        const double cheapest = options[0].cost;
        cost_magnitude_ += std::abs(cheapest) + std::abs(options.back().cost);
        budget_ -= cheapest;
        for (Option& option : options) option.cost -= cheapest;
    }
    budget_ += kCostRoundoff * cost_magnitude_;
    if (is_empty()) return true;
    drop_dominated_options(model);

    for (int j = 0; j < model.n(); ++j) {
        if (is_taken_[j] != 0) continue;
        const double reduced = certificate.reduced_cost(j);
        origin_[j] = reduced < 0 ? domain.upper(j) : domain.lower(j);
        if (!domain.is_free(j) || std::abs(reduced) > budget_) continue;
        const int first = length(options_);
        for (Int distance = 0; distance <= domain.upper(j) - domain.lower(j); ++distance) {
            const double cost = std::abs(reduced) * static_cast<double>(distance);
            if (cost > budget_) break;
            if (distance > kMaxOptions) return false;
            options_.push_back({j, reduced < 0 ? -distance : distance, cost});
        }
        close_block(first);
    }
    count_ways();
    return true;
}

void Blocks::narrow(double slack) {
    budget_ -= std::exchange(slack_, slack) - slack;
    if (is_empty()) return;
    for (Span& span : spans_) {
        while (options_[span.first + span.count - 1].cost > budget_) --span.count;
    }
    spans_.erase(std::remove_if(spans_.begin() + row_blocks_, spans_.end(),
                                [](Span span) { return span.count == 1; }),
                 spans_.end());
    count_ways();
}

/// A convolution of the blocks, with each cost rounded to the nearest level.
void Blocks::count_ways() {
    constexpr float kCountless = 1e30F;
    std::array<float, 2UL * kLevels> ways{};  // With zeros in front, for the levels below 0.
    std::fill(ways.begin() + kLevels, ways.end(), 1);
    const double levels_per_cost = budget_ > 0 ? (kLevels - 1) / budget_ : 0;
    for (int block = 0; block < size() && ways.back() < kCountless; ++block) {
        if (spans_[block].count == 1) continue;
        std::array<float, kLevels> next{};
        for (const Option& option : options(block)) {
            const Int level = nearest(option.cost * levels_per_cost);
            for (int q = 0; q < kLevels; ++q) next[q] += ways[kLevels + q - level];
        }
        std::ranges::copy(next, ways.begin() + kLevels);
    }
    std::copy_n(ways.begin() + kLevels, kLevels, ways_.begin());
}

double Blocks::slack_for(double limit) const {
    const auto levels = std::ranges::upper_bound(ways_, limit) - ways_.begin();
    return slack_ - budget_ * static_cast<double>(kLevels - levels) / (kLevels - 1);
}

}  // namespace pymobb
