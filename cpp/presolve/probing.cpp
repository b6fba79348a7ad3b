// Tries both values of each 0-1 column, and propagates (Savelsbergh, 1994). A value that fails is
// ruled out, a bound that both imply holds anyway, and a flag that follows the column both ways
// equals it. No solution goes.
#include "inference/propagator.hpp"
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

/// The work of the propagator that counts as one term.
constexpr int kWorkPerTerm = 16;

class Probes {
public:
    /// Columns that are continuous, or too wide for the propagator, are left out, with their rows.
    explicit Probes(Draft& draft)
        : draft_(draft), implied_(2 * static_cast<std::size_t>(draft.n()), kNone) {
        for (int j = 0; j < draft.n(); ++j)
            propagator_.add_variable(is_narrow(j) ? static_cast<Bound>(draft.range(j)) : 0, 1);
        std::vector<WeightedView> views;
        for (int i = 0; i < draft.row_count(); ++i) {
            const auto& [terms, sides] = draft.row(i);
            if (!std::ranges::all_of(terms, [&](Term term) { return is_narrow(term.index); }))
                continue;
            for (const int sign : {1, -1}) {
                if (!side_of(draft, i, sign)) continue;
                views.clear();
                for (const auto [j, a] : terms)
                    views.push_back({view_of(j, sign * a < 0), std::abs(a)});
                propagator_.add_row(views, sign > 0 ? sides.upper : -sides.lower);
            }
        }
    }

    int run() {
        const Trail& trail = propagator_.trail();
        std::int64_t spent = 0;
        for (int j = 0; j < draft_.n() && propagator_.propagate(); ++j) {
            const std::int64_t work = propagator_.work() / kWorkPerTerm;
            if (!draft_.spend(work - std::exchange(spent, work))) break;
            if (draft_.range(j) == 1 && trail.lower(view_of(j)) < trail.upper(view_of(j)))
                try_both(j);
        }
        if (!propagator_.propagate()) {
            draft_.set_infeasible();
            return 1;
        }
        // The copies go first, as restricting a column may shift it.
        int count = 0;
        for (const auto [y, j, constant] : copies_) {
            if (draft_.range(y) == 0 || draft_.range(j) == 0) continue;
            count += static_cast<int>(draft_.substitute(y, constant, {{j, 1 - 2 * constant}}));
        }
        for (int j = 0; j < draft_.n(); ++j) {
            const Interval bounds{trail.lower(view_of(j)), trail.upper(view_of(j))};
            if (!is_narrow(j) || bounds.upper - bounds.lower >= draft_.range(j)) continue;
            draft_.restrict(j, bounds.lower, bounds.upper);
            ++count;
        }
        return count;
    }

private:
    static constexpr Bound kNone = INT32_MIN;

    struct Copy {
        int column;
        int original;
        Int constant;  ///< 0 for a copy, and 1 for a complement.
    };

    [[nodiscard]] bool is_narrow(int j) const {
        return draft_.range(j) <= kMaxBound && !draft_.is_continuous(j);
    }

    void conclude(Literal literal) {
        propagator_.add_clause(std::array{literal});
        draft_.reward();
    }

    /// Lists what follows from a literal. If it fails, its negation is made to hold.
    bool follow(Literal literal, std::vector<Literal>& consequences) {
        propagator_.decide(literal);
        const bool holds = propagator_.propagate();
        const Trail& trail = propagator_.trail();
        consequences.clear();
        for (int e = 1; e < trail.size(); ++e) consequences.push_back(trail[e].literal);
        propagator_.backtrack(0);
        if (!holds) conclude(~literal);
        return holds;
    }

    void try_both(int j) {
        if (!follow(no_less(j, 1), if_one_) || !follow(no_more(j, 0), if_zero_)) return;
        for (const auto [view, bound] : if_one_) implied_[view] = bound;
        for (const auto [view, bound] : if_zero_) {
            const int y = variable_of(view);
            if (implied_[view] != kNone) {
                conclude({view, std::min(bound, implied_[view])});
            } else if (implied_[opposite(view)] != kNone && draft_.range(y) == 1) {
                copies_.push_back({y, j, is_negated(view) ? 0 : 1});
                draft_.reward();
            }
        }
        for (const auto [view, bound] : if_one_) implied_[view] = kNone;
    }

    Draft& draft_;
    Propagator propagator_;
    std::vector<Bound> implied_;  ///< By view: its bound with the column at 1.
    std::vector<Literal> if_one_;
    std::vector<Literal> if_zero_;
    std::vector<Copy> copies_;
};

}  // namespace

int probe(Draft& draft) { return Probes(draft).run(); }

}  // namespace pymobb
