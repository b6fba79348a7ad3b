#include "search/blocks.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/tune.hpp"

namespace pymobb {
namespace {

constexpr int kMaxOptions = 4096;
constexpr int kMaxBlocks = 256;

/// Covers the rounding of up to a million additions of costs, relative to their total size.
constexpr double kCostRoundoff = 1e-9;

}  // namespace

/// Makes a block of the row if no two of its free variables can both leave the bound that gives the
/// row the most room. With `must_choose`, only if one of them has to.
bool Blocks::absorb_row(const Node& node, const Certificate& certificate, int row,
                        bool must_choose) {
    const Domain& domain = node.domain;
    const Interval sides = node.model().rows[row].sides;
    const Interval activity = domain.activity(row);
    const Int up = sides.upper - activity.lower;
    const Int down = activity.upper - sides.lower;
    const Int sign = up <= down ? 1 : -1;
    const Int room = std::min(up, down);
    const Int resting = sign > 0 ? activity.lower : activity.upper;
    const auto holds = [&](Int value) { return sides.lower <= value && value <= sides.upper; };
    if (room >= 2 * node.model().rows[row].largest || (must_choose && holds(resting))) return false;

    const auto entries = node.model().by_row[row];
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
            for (const auto [i, a] : model.by_column[option.column]) {
                if (i < model.p) effect[i] = a * option.step;
                for (int c = coupling_of_[i]; c < length(couplings_) && couplings_[c].row == i;
                     ++c) {
                    effect[model.p + c] = couplings_[c].sign * a * option.step;
                }
            }
            bool is_dominated = false;
            for (int other = 0; other < kept && !is_dominated; ++other) {
                is_dominated = at_most(record(effects_, other, width).data(), effect.data(), width);
            }
            if (!is_dominated) options[kept++] = option;
        }
        span.count = kept;
    }
}

bool Blocks::build(const Node& node, const Certificate& certificate, double budget,
                   int max_couplings) {
    const Model& model = node.model();
    const Domain& domain = node.domain;
    live_rows_.clear();
    for (int i = model.p; i < model.row_count(); ++i) {
        if (domain.is_live(i)) live_rows_.push_back(i);
    }
    if (length(live_rows_) > max_couplings + domain.free_count() / 2) return false;

    budget_ = budget;
    cost_magnitude_ = budget;
    options_.clear();
    spans_.clear();
    couplings_.clear();
    is_taken_.assign(model.n(), 0);
    origin_.resize(model.n());
    row_price_.assign(model.row_count(), 0);
    const Multipliers& multipliers = certificate.multipliers();
    for (int s = 0; s < length(multipliers.rows); ++s) {
        const int i = multipliers.rows[s];
        row_price_[i] += multipliers.values[s] * node.relaxation->scale[i];
    }

    std::erase_if(live_rows_, [&](int i) { return absorb_row(node, certificate, i, true); });
    coupling_of_.assign(model.row_count(), max_couplings + 2);
    for (const int i : live_rows_) {
        if (absorb_row(node, certificate, i, false)) continue;
        coupling_of_[i] = length(couplings_);
        if (domain.activity(i).upper > model.rows[i].sides.upper) couplings_.push_back({i, 1});
        if (domain.activity(i).lower < model.rows[i].sides.lower) couplings_.push_back({i, -1});
        if (length(couplings_) > max_couplings) return false;
    }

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
            if (length(options_) > kMaxOptions) return false;
            options_.push_back({j, reduced < 0 ? -distance : distance, cost});
        }
        close_block(first);
        if (size() > kMaxBlocks) return false;
    }
    return size() <= kMaxBlocks;
}

double Blocks::count(double limit) const {
    // ways[kLevels + q] is the number of combinations that cost at most q levels of the budget.
    constexpr int kLevels = 16;
    std::array<float, 2UL * kLevels> ways{};
    std::fill(ways.begin() + kLevels, ways.end(), 1);
    const double levels_per_cost = budget_ > 0 ? (kLevels - 1) / budget_ : 0;
    for (int block = 0; block < size() && ways.back() <= limit; ++block) {
        std::array<float, kLevels> next{};
        for (const Option& option : options(block)) {
            const int level = static_cast<int>(option.cost * levels_per_cost + 0.5);
            for (int q = 0; q < kLevels; ++q) next[q] += ways[kLevels + q - level];
        }
        std::ranges::copy(next, ways.begin() + kLevels);
    }
    return ways.back();
}

}  // namespace pymobb
