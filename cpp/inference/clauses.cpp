#include "inference/clauses.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace pymobb {
namespace {

/// Learnt clauses up to this glue outlast this many reductions without a use.
constexpr int kTightGlue = 2;
constexpr int kTightPatience = 30;
constexpr int kFairGlue = 6;
constexpr int kFairPatience = 2;

/// However useful they are, no more learnt literals than this survive a reduction.
constexpr std::size_t kMostLearntLiterals = 8'000'000;

/// Pairs stay for good. Past this many, a learnt one is stored like any other clause.
constexpr std::size_t kMostPairs = 2'000'000;

/// Reading a clause costs a cache miss, as much as this many watches.
constexpr int kClauseWork = 4;

}  // namespace

void Clauses::watch(Literal literal, Literal blocker, int id) {
    const Literal trigger = ~literal;
    watches_[list_of(trail_.step_of(trigger), trigger.view)].push_back(
        {blocker, id, trigger.bound});
}

Reason Clauses::add(std::span<const Literal> literals, int glue) {
    const bool is_pair = literals.size() == 2 && (glue == kPermanent || pairs_ < kMostPairs);
    const int id = is_pair ? kPair : length(headers_);
    watch(literals[0], literals[1], id);
    watch(literals[1], literals[0], id);
    if (id == kPair) {
        ++pairs_;
        return Reason::literal(~literals[1]);
    }
    const auto capped = static_cast<std::uint16_t>(std::min(glue, int{UINT16_MAX}));
    headers_.push_back(
        {static_cast<std::uint32_t>(literals_.size()), length(literals), 2, capped, 0});
    literals_.insert(literals_.end(), literals.begin(), literals.end());
    return Reason::clause(id);
}

void Clauses::note_use(int id, int glue) {
    Header& header = headers_[id];
    header.glue = std::min<int>(header.glue, glue);
    header.idle = 0;
}

bool Clauses::propagate(Trail::Event event, std::vector<Literal>& conflict) {
    const auto [first, last] = trail_.steps_crossed(event);
    for (int step = first; step <= last; ++step) {
        std::vector<Watch>& list = watches_[list_of(step, event.literal.view)];
        ++work;
        if (!list.empty() && !visit(list, event, conflict)) return false;
    }
    return true;
}

/// A literal after the watched two that is not false, if there is one.
inline Literal* Clauses::find_watch(Header& header) {
    Literal* const clause = &literals_[header.first];
    int place = header.resume;
    for (int left = header.size - 2; left > 0; --left) {
        if (!trail_.is_false(clause[place])) {
            work += (header.size - left) / 2;
            header.resume = place;
            return clause + place;
        }
        place = place + 1 == header.size ? 2 : place + 1;
    }
    work += header.size / 2;
    return nullptr;
}

bool Clauses::visit(std::vector<Watch>& list, const Trail::Event& event,
                    std::vector<Literal>& conflict) {
    const int view = event.literal.view;
    Watch* kept = list.data();
    const Watch* next = kept;
    const Watch* const end = kept + list.size();
    work += end - next;
    bool holds = true;
    while (next != end && holds) {
        const Watch seen = *kept++ = *next++;
        if (trail_.is_true(seen.blocker) || seen.trigger > event.literal.bound) continue;
        if (seen.id == kPair) {
            const Literal cause{view, seen.trigger};
            holds = !trail_.is_false(seen.blocker);
            holds ? trail_.push(seen.blocker, Reason::literal(cause))
                  : conflict.assign({cause, ~seen.blocker});
            continue;
        }

        Header& header = headers_[seen.id];
        Literal* const clause = &literals_[header.first];
        if (clause[0].view == opposite(view)) std::swap(clause[0], clause[1]);
        work += kClauseWork;
        kept[-1].blocker = clause[0];
        if (trail_.is_true(clause[0])) continue;

        if (Literal* const other = find_watch(header)) {
            std::swap(clause[1], *other);
            watch(clause[1], clause[0], seen.id);
            --kept;
        } else if (!trail_.is_false(clause[0])) {
            trail_.push(clause[0], Reason::clause(seen.id));
        } else {
            holds = false;
            conflict.clear();
            for (const Literal literal : literals(seen.id)) conflict.push_back(~literal);
        }
    }
    list.erase(list.begin() + (kept - list.data()), list.begin() + (next - list.data()));
    return holds;
}

std::vector<bool> Clauses::choose_victims() const {
    const auto is_proven = [this](int id) {
        const Header& header = headers_[id];
        return (header.glue <= kTightGlue && header.idle < kTightPatience) ||
               (header.glue <= kFairGlue && header.idle < kFairPatience);
    };
    std::vector<int> learnt;
    for (int id = 0; id < length(headers_); ++id) {
        if (headers_[id].glue != kPermanent) learnt.push_back(id);
    }
    std::ranges::sort(learnt, {}, [&](int id) {
        const Header& header = headers_[id];
        return std::tuple(!is_proven(id), header.idle > 0, header.glue, header.size, id);
    });
    const auto proven = std::ranges::count_if(learnt, is_proven);
    const auto survivors = proven + (length(learnt) - proven) / 2;
    std::vector<bool> is_victim(headers_.size());
    std::size_t total = 0;
    for (int rank = 0; rank < length(learnt); ++rank) {
        total += headers_[learnt[rank]].size;
        is_victim[learnt[rank]] = rank >= survivors || total > kMostLearntLiterals;
    }
    return is_victim;
}

void Clauses::reduce() {
    const auto is_true = [this](Literal literal) { return trail_.is_true(literal); };
    const std::vector<bool> is_victim = choose_victims();
    pairs_ = 0;
    for (std::vector<Watch>& list : watches_) {
        std::erase_if(list, [&](const Watch& w) { return w.id != kPair || is_true(w.blocker); });
        pairs_ += list.size();
    }
    pairs_ /= 2;
    work += static_cast<std::int64_t>(watches_.size() + pairs_ + literals_.size());

    const std::vector<Header> headers = std::exchange(headers_, {});
    const std::vector<Literal> old = std::exchange(literals_, {});
    literals_.reserve(old.size());
    std::vector<Literal> clause;
    for (int id = 0; id < length(headers); ++id) {
        const auto literals = std::span(old).subspan(headers[id].first, headers[id].size);
        if (is_victim[id] || std::ranges::any_of(literals, is_true)) continue;
        clause.assign(literals.begin(), literals.end());
        std::erase_if(clause, [this](Literal literal) { return trail_.is_false(literal); });
        if (add(clause, headers[id].glue).is_clause()) {
            headers_.back().idle = std::min(headers[id].idle + 1, kTightPatience);
        }
    }
}

std::size_t Clauses::bytes() const {
    return heap_bytes(literals_, headers_, watches_) +
           2 * sizeof(Watch) * (headers_.size() + pairs_);
}

}  // namespace pymobb
