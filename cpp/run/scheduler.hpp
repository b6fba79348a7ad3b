// How one thread divides its work among the techniques.
//
// Nobody can tell from a model which of them suits it, so the work follows their recent progress:
// the zones that they close, and the points that they find, each by the gap that it closes. Shares
// grow with the two-thirds power of progress. A technique that is k times as quick as another then
// settles at k squared times its work, and one that shows nothing is never quite shut out.
//
// Work is counted and not timed, so a search repeats.
#pragma once

#include <memory>
#include <vector>

#include "techniques/table.hpp"

namespace pymobb {

class Scheduler {
public:
    explicit Scheduler(Site& site);

    void begin_task();

    /// Gives a turn to the technique that is furthest behind its share.
    void take_turn();

    /// Gives one to a technique that needs no task and is worth a whole thread, if there is one.
    bool take_turn_alone();

    [[nodiscard]] std::size_t bytes() const;

private:
    struct Account {
        std::size_t line;
        std::unique_ptr<Technique> technique;
        double work = 0;      ///< Of late,
        double progress = 0;  ///< as is this.
    };

    Account& furthest_behind();
    void give_turn(Account& account);
    void book(Account& account, double work, double progress);

    Site& site_;
    std::int64_t even_turn_;  ///< See Checks::turn.
    std::vector<Account> accounts_;
};

}  // namespace pymobb
