// Halves the guarantee while a round is under way.
//
// The rounds take long steps where that is the quickest way to the whole front, and the guarantee
// stands still during each. So a second tree runs rounds with shifts in between. It waits until its
// share can pay for one, judging by the last. Where all rounds cost about the same, the search has
// ended by then.
#include <algorithm>
#include <optional>
#include <utility>

#include "techniques/side_tree.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// It asks for this share of the others' work, and for less once the guarantee is under this share
/// of the ranges.
constexpr double kRefiningShare = 0.4;
constexpr double kWideGap = 0.1;

/// What a round is taken to cost, as a multiple of the one before.
constexpr double kCostOfHalving = 4;

/// Nobody stops a search before this much work.
constexpr double kFirstLook = 3e7;

class Refinement final : public Technique {
public:
    explicit Refinement(Site& site) : Technique(site), side_(site) {}

    void begin_task() override {
        const Point shift = context_.upper_bounds.shift();
        if (std::ranges::equal(shift, tasks_shift_)) return;
        tasks_shift_.assign(shift.begin(), shift.end());
        last_cost_ = site_.work - std::exchange(tasks_began_, site_.work);
        shift_.clear();
    }

    [[nodiscard]] Bid bid() override {
        if (site_.work > next_look_) reconsider();
        return {.favour = share_,
                .set_up = shift_.empty() ? kCostOfHalving * last_cost_ : 0,
                .is_forecast = true};
    }

    Report run(std::int64_t budget) override {
        Context& own = side_.context;
        const std::int64_t start = own.total_work();
        context_.upper_bounds.publish(true);
        const Shift proven = own.upper_bounds.front().guarantee().shift().value_or(Shift());
        const bool is_of_use = !shift_.empty() && at_most(shift_.data(), proven.data(), own.root.p);
        if (!is_of_use && !open_round(proven)) {
            share_ = 0;
            return {};
        }
        take_news(start + budget);
        while (!side_.tree.open_nodes().empty() && own.total_work() - start < budget &&
               !own.limits.should_stop()) {
            side_.tree.step(budget);
        }
        side_.hand_over();
        last_cost_ += static_cast<double>(own.total_work() - start);
        if (side_.tree.open_nodes().empty() && !own.limits.is_stopped()) {
            own.upper_bounds.front().prove(std::exchange(shift_, {}));
            reconsider();
        }
        return {own.total_work() - start};
    }

    [[nodiscard]] std::size_t bytes() const override {
        return side_.bytes() + heap_bytes(news_, unread_);
    }

private:
    /// Where the learner does the proving, a tree alone would not get far.
    void reconsider() {
        const Front& front = context_.upper_bounds.front();
        const std::optional<Shift> proven = front.guarantee().shift();
        const double gap = proven ? share_of_ranges(front, *proven) : 0;
        const auto& tallies = context_.statistics.techniques;
        const auto trees = static_cast<double>(tallies[line_of("tree")].work + 1);
        const auto learners = static_cast<double>(tallies[line_of("learning")].work);
        share_ = kRefiningShare * std::min(gap / kWideGap, 1.0) * trees / (trees + learners);
        next_look_ = site_.work + site_.work / 8;
    }

    /// Says false if the round under way is the next step itself.
    bool open_round(const Shift& proven) {
        const int p = context_.root.p;
        shift_.clear();
        if (proven.empty()) return false;
        const Shift shift = finer(context_.upper_bounds.front(), proven, 2, tasks_shift_);
        bool is_between = false;
        for (int k = 0; k < p; ++k) is_between |= shift[k] - shift[k] / 3 > tasks_shift_[k];
        if (!is_between) return false;
        shift_ = shift;
        side_.tree.start({std::vector<Int>(p, kUnbounded), {}}, shift_);
        cursor_ = 0;
        unread_.clear();
        last_cost_ = 0;
        return true;
    }

    /// A point that is near one in the zones would only add zones.
    void take_news(std::int64_t work_limit) {
        Context& own = side_.context;
        if (unread_.empty()) {
            news_ = own.upper_bounds.front().points_since(cursor_);
            unread_ = shuffled_points(news_, own.root.p);
            own.work += own.upper_bounds.front().size();
        }
        std::vector<Int> moved(own.root.p);
        for (; !unread_.empty() && own.total_work() < work_limit; unread_.pop_back()) {
            const Point point = unread_.back();
            for (int k = 0; k < own.root.p; ++k) moved[k] = point[k] - shift_[k] + shift_[k] / 4;
            own.work += Archive::look_up_work(own.root.p);
            if (own.zones().holds(own.zones().root(), moved) && own.upper_bounds.insert(point))
                own.work += own.split_work();
        }
    }

    SideTree side_;
    Shift shift_;  ///< Of its round, if one is under way.
    std::uint64_t cursor_ = 0;
    std::vector<Int> news_;
    std::vector<Point> unread_;  ///< Of those.

    Shift tasks_shift_;
    double tasks_began_ = 0;  ///< The site's work when the tasks took on that shift.
    double last_cost_ = 0;    ///< Of the latest round, its own or theirs.
    double share_ = 0;
    double next_look_ = kFirstLook;
};

}  // namespace

std::unique_ptr<Technique> make_refinement(Site& site) {
    const Settings& settings = site.context.settings;
    if (site.thread > 0 || !site.has_all_zones || !settings.coarse_to_fine || settings.spread > 0 ||
        settings.learning == Learning::kOnly || site.context.zones().has_lids()) {
        return nullptr;
    }
    return std::make_unique<Refinement>(site);
}

}  // namespace pymobb
