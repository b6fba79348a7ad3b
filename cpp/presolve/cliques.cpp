// Grows exclusions into cliques, and lets each clique replace the smaller ones inside it.
//
// If no two of some flags can hold together, at most one of them holds. No solution goes, and the
// relaxation gets much tighter: the pairs alone allow one half of each.
#include "presolve/rules.hpp"
#include "presolve/sides.hpp"

namespace pymobb {
namespace {

class Cliques {
public:
    explicit Cliques(Draft& draft)
        : draft_(draft),
          cliques_of_(2 * static_cast<std::size_t>(draft.n())),
          stamps_(cliques_of_.size()),
          loose_(cliques_of_.size()) {
        for (int i = 0; i < draft.row_count(); ++i) {
            if (draft.row(i).terms.size() < 2 || !counts_flags(draft, i)) continue;
            for (const int sign : {1, -1}) {
                const auto side = side_of(draft, i, sign);
                if (!side || side->room != 1) continue;
                std::vector<int> flags;
                for (const Term term : draft.row(i).terms) flags.push_back(side->flag(term));
                note({std::move(flags), only_side(draft, i) ? i : kKept});
            }
        }
    }

    int run() {
        int count = 0;
        const int seeds = length(cliques_);
        for (int seed = 0; seed < seeds && draft_.spend(); ++seed) {
            if (cliques_[seed].row == kKept || cliques_[seed].flags.empty()) continue;
            std::vector<int> flags = grown(cliques_[seed].flags);
            const bool has_grown = flags.size() > cliques_[seed].flags.size();
            if (flags.size() > 2) count += drop_those_inside(flags, has_grown ? -1 : seed);
            if (!has_grown) continue;
            draft_.add_row(at_most_of(flags, 1));
            note({std::move(flags), draft_.row_count() - 1});
        }
        return count;
    }

private:
    /// The row of a clique that is one side of it, so that the row cannot go.
    static constexpr int kKept = -1;

    struct Clique {
        std::vector<int> flags;  ///< None once it is replaced.
        int row;
    };

    void note(Clique clique) {
        for (const int flag : clique.flags) cliques_of_[flag].push_back(length(cliques_));
        cliques_.push_back(std::move(clique));
    }

    /// Calls visit(other, clique) for each flag that this one excludes, maybe more than once.
    template <class Visit>
    void for_each_rival(int flag, Visit visit) {
        for (const int c : cliques_of_[flag]) {
            draft_.spend(cliques_[c].flags.size() + 1);
            for (const int other : cliques_[c].flags) {
                if (column_of(other) != column_of(flag)) visit(other, cliques_[c]);
            }
        }
    }

    /// Keeps the candidates that a new member excludes, and counts the pairs that they would
    /// replace.
    void narrow(int member) {
        ++stamp_;
        for_each_rival(member, [&](int other, const Clique& clique) {
            stamps_[other] = stamp_;
            loose_[other] += static_cast<int>(clique.flags.size() == 2);
        });
        std::erase_if(candidates_, [&](int flag) {
            return stamps_[flag] != stamp_ || column_of(flag) == column_of(member);
        });
    }

    std::vector<int> grown(std::vector<int> flags) {
        std::ranges::sort(flags, {},
                          [&](int flag) { return std::pair(cliques_of_[flag].size(), flag); });
        candidates_.clear();
        ++stamp_;
        for (const int flag : flags) stamps_[flag] = stamps_[complement(flag)] = stamp_;
        for_each_rival(flags[0], [&](int other, const Clique&) {
            if (std::exchange(stamps_[other], stamp_) != stamp_) candidates_.push_back(other);
            loose_[other] = 0;
        });
        for (std::size_t next = 0; !candidates_.empty(); ++next) {
            if (next == flags.size())
                flags.push_back(
                    std::ranges::max(candidates_, {}, [&](int flag) { return loose_[flag]; }));
            narrow(flags[next]);
            if (!draft_.spend()) break;
        }
        return flags;
    }

    int drop_those_inside(std::span<const int> flags, int spared) {
        ++stamp_;
        for (const int flag : flags) stamps_[flag] = stamp_;
        const auto is_inside = [&](int flag) { return stamps_[flag] == stamp_; };
        int count = 0;
        for (const int flag : flags) {
            draft_.spend(cliques_of_[flag].size());
            for (const int c : cliques_of_[flag]) {
                auto& [members, row] = cliques_[c];
                if (c == spared || row == kKept || members.empty() ||
                    !std::ranges::all_of(members, is_inside))
                    continue;
                draft_.remove_row(row);
                members = {};
                ++count;
            }
            std::erase_if(cliques_of_[flag], [&](int c) { return cliques_[c].flags.empty(); });
        }
        return count;
    }

    Draft& draft_;
    std::vector<Clique> cliques_;
    std::vector<std::vector<int>> cliques_of_;  ///< By flag.
    std::vector<int> stamps_;                   ///< By flag.
    std::vector<int> loose_;                    ///< By candidate: its pairs with the members.
    int stamp_ = 0;
    std::vector<int> candidates_;
};

}  // namespace

int grow_cliques(Draft& draft) { return Cliques(draft).run(); }

}  // namespace pymobb
