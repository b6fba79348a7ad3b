#include "run/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace pymobb {
namespace {

/// A turn is this share of the technique's recent work, within bounds.
constexpr double kTurnShare = 1.0 / 8;
constexpr double kShortestTurn = 1e5;
constexpr double kLongestTurn = 1e7;

/// What a unit of hope is worth, in points. A hard model may have only a few to find.
constexpr double kHope = 0.25;

}  // namespace

Scheduler::Scheduler(Site& site)
    : site_(site), even_turn_(kChecked ? site.context.checks.turn : 0) {
    for (std::size_t line = 0; line < kTechniques.size(); ++line) {
        if (!site.context.settings.uses(kTechniques[line].name)) continue;
        if (auto technique = kTechniques[line].make(site))
            accounts_.push_back({line, std::move(technique)});
    }
}

void Scheduler::begin_task() {
    for (Account& account : accounts_) account.technique->begin_task();
}

Scheduler::Account& Scheduler::furthest_behind() {
    Account* chosen = &accounts_.front();
    double least = std::numeric_limits<double>::infinity();
    double weights = 0;
    for (Account& account : accounts_) {
        auto [favour, hope, fee, is_forecast] = account.technique->bid();
        double weight =
            favour * (is_forecast ? weights : std::pow(account.progress + kHope * hope, 2.0 / 3));
        if constexpr (kChecked) {
            const bool is_labelling = kTechniques[account.line].phase == Phase::kDiagram;
            if (even_turn_ > 0 && !is_labelling) std::tie(weight, fee) = std::pair(1, 0);
            if (site_.context.checks.diagram_credit > 0 && is_labelling && weight > 0)
                return account;
        }
        weights += weight;
        if (account.work + fee >= least * weight || weight == 0) continue;
        least = (account.work + fee) / weight;
        chosen = &account;
    }
    return *chosen;
}

void Scheduler::take_turn() { give_turn(furthest_behind()); }

bool Scheduler::take_turn_alone() {
    const auto wants_thread = [](const Account& account) {
        const Technique::Bid bid = account.technique->bid();
        return bid.is_forecast && bid.favour >= 1;
    };
    const auto account = std::ranges::find_if(accounts_, wants_thread);
    if (account == accounts_.end()) return false;
    give_turn(*account);
    return true;
}

void Scheduler::give_turn(Account& account) {
    Context& context = site_.context;
    const TechniqueLine& line = kTechniques[account.line];
    const double turn = std::clamp(kTurnShare * account.work, kShortestTurn, kLongestTurn);
    const std::int64_t budget = even_turn_ > 0 ? even_turn_ : static_cast<std::int64_t>(turn);

    context.clock.enter(line.phase);
    const UpperBoundSet::Finds before = context.upper_bounds.finds();
    auto [work, zones, is_spent, zone_worth] = account.technique->run(budget);
    const std::int64_t points = context.upper_bounds.finds().points - before.points;
    const double gain = context.upper_bounds.finds().gain - before.gain;
    if (line.phase == Phase::kHeuristics) {
        context.statistics.heuristic_points += points;
        work += context.split_work() * points;
    }
    context.statistics.techniques[account.line] += {work, points, zones};
    book(account, static_cast<double>(work), gain + zone_worth * zones);
    // A heuristic with nothing to try rests as if it had used its turn.
    if (line.phase == Phase::kHeuristics || (even_turn_ > 0 && work == 0))
        account.work += static_cast<double>(std::max(budget - work, Int{0}));
    if (is_spent) accounts_.erase(accounts_.begin() + (&account - accounts_.data()));
}

/// The past counts half once the search is twice as old.
void Scheduler::book(Account& account, double work, double progress) {
    site_.work += work;
    const double kept = 1 - work / (kShortestTurn + site_.work);
    for (Account& each : accounts_) {
        each.work *= kept;
        each.progress *= kept;
    }
    account.work += work;
    account.progress += progress;
}

std::size_t Scheduler::bytes() const {
    std::size_t total = 0;
    for (const Account& account : accounts_) total += account.technique->bytes();
    return total;
}

}  // namespace pymobb
