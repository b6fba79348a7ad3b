// Halves the guarantee while a round is under way.
//
// The rounds take long steps where that is the quickest way to the whole front, and the guarantee
// stands still during each. So a second tree runs rounds with shifts in between. The wider the gap
// is, and the longer the user has waited, the more of the work that is worth.
#include <algorithm>
#include <optional>
#include <utility>

#include "techniques/side_tree.hpp"
#include "techniques/table.hpp"

namespace pymobb {
namespace {

/// It asks for as much work as the others do if the guarantee is this share of the ranges or more,
/// and the search is well past this age.
constexpr double kWideGap = 0.2;
constexpr double kPatience = 3e9;

class Refinement final : public Technique {
public:
    explicit Refinement(Site& site) : Technique(site), side_(site) {}

    [[nodiscard]] Bid bid() override {
        if (site_.work > next_look_) reconsider();
        return {.favour = share_, .set_up = usual_set_up(), .is_forecast = true};
    }

    Report run(std::int64_t budget) override {
        Context& own = side_.context;
        const std::int64_t start = own.total_work();
        context_.upper_bounds.publish(true);
        const Shift proven = own.upper_bounds.front().guarantee().shift().value_or(Shift());
        const bool is_overtaken = !shift_.empty() && !proven.empty() &&
                                  !at_most(shift_.data(), proven.data(), own.root.p);
        if ((shift_.empty() || is_overtaken) && !open_round(proven)) {
            share_ = 0;
            return {};
        }
        take_news();
        while (!side_.tree.open_nodes().empty() && own.total_work() - start < budget &&
               !own.limits.should_stop()) {
            side_.tree.step(budget);
        }
        side_.hand_over();
        if (side_.tree.open_nodes().empty() && !own.limits.is_stopped()) {
            own.upper_bounds.front().prove(std::exchange(shift_, {}));
        }
        return {own.total_work() - start};
    }

    [[nodiscard]] std::size_t bytes() const override { return side_.bytes(); }

private:
    /// Where the learner does the proving, a tree alone would not get far.
    void reconsider() {
        const Front& front = context_.upper_bounds.front();
        const std::optional<Shift> proven = front.guarantee().shift();
        const double gap = proven ? share_of_ranges(front, *proven) : 0;
        const auto trees = static_cast<double>(context_.statistics.techniques[0].work);
        const auto learners = static_cast<double>(context_.statistics.techniques[1].work);
        share_ = std::min(gap / kWideGap, 1.0) * site_.work / (site_.work + kPatience) * trees /
                 (trees + learners);
        next_look_ = site_.work + site_.work / 8;
    }

    /// Says false if the round under way is the next step itself.
    bool open_round(const Shift& proven) {
        const Model& root = context_.root;
        const Point least = context_.upper_bounds.shift();
        side_.tree.clear();
        shift_.clear();
        if (proven.empty()) return false;
        Shift shift = finer(context_.upper_bounds.front(), proven, 2);
        bool is_between = false;
        for (int k = 0; k < root.p; ++k) {
            is_between |= 2 * shift[k] > 3 * least[k];
            shift[k] = std::max(shift[k], std::min(least[k], proven[k]));
        }
        if (!is_between || shift == proven) return false;
        shift_ = std::move(shift);
        side_.tree.start({std::vector<Int>(root.p, kUnbounded), {}}, shift_);
        cursor_ = 0;
        return true;
    }

    /// A point that is near one in the zones would only add zones.
    void take_news() {
        Context& own = side_.context;
        const std::vector<Int> news = own.upper_bounds.front().points_since(cursor_);
        std::vector<Int> moved(own.root.p);
        for (const Point point : shuffled_points(news, own.root.p)) {
            for (int k = 0; k < own.root.p; ++k) moved[k] = point[k] - shift_[k] + shift_[k] / 4;
            own.work += Archive::look_up_work(own.root.p);
            if (own.zones().holds(own.zones().root(), moved) && own.upper_bounds.insert(point))
                own.work += own.split_work();
        }
        own.work += own.upper_bounds.front().size();
    }

    SideTree side_;
    Shift shift_;  ///< Of its round, if one is under way.
    std::uint64_t cursor_ = 0;

    double share_ = 0;
    double next_look_ = kPatience / 50;
};

}  // namespace

std::unique_ptr<Technique> make_refinement(Site& site) {
    const Settings& settings = site.context.settings;
    if (site.thread > 0 || !site.has_all_zones || !settings.coarse_to_fine ||
        settings.learning == Learning::kOnly) {
        return nullptr;
    }
    return std::make_unique<Refinement>(site);
}

}  // namespace pymobb
