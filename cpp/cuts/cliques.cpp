#include <algorithm>
#include <bitset>
#include <utility>
#include <vector>

#include "cuts/separators.hpp"

namespace pymobb {
namespace {

/// Only the literals with the highest values take part.
constexpr int kMostLiterals = 256;
using LiteralSet = std::bitset<kMostLiterals>;

/// Calls visit(literal, weight, room) for the 0-1 variables of one side of a row, which holds while
/// the weights of the true literals fit the room. Literal 2j is x_j, and 2j + 1 its complement.
template <class Visit>
void for_each_load(const Model& model, int i, Int sign, Visit visit) {
    const Model::Row& row = model.rows[i];
    const Int room = row.room(sign);
    if (row.is_cut || 2 * row.largest <= room || !(sign > 0 ? row.has_upper() : row.has_lower()))
        return;
    for (const auto [j, a] : model.by_row[i]) {
        if (model.range[j] == 1) visit(2 * j + static_cast<int>(a * sign < 0), std::abs(a), room);
    }
}

double value_of_literal(const Separation& separation, int literal) {
    return literal % 2 == 0 ? separation.x[literal / 2] : 1 - separation.x[literal / 2];
}

std::vector<int> highest_literals(const Separation& separation) {
    const Model& model = separation.model;
    std::vector<char> is_listed(2UL * model.n());
    std::vector<int> literals;
    for (int i = model.p; i < model.row_count(); ++i) {
        for (const Int sign : {1, -1}) {
            for_each_load(model, i, sign, [&](int literal, Int, Int) {
                const bool is_true =
                    value_of_literal(separation, literal) > 1 - Separation::kMargin;
                if (!is_true && std::exchange(is_listed[literal], 1) == 0)
                    literals.push_back(literal);
            });
        }
    }
    std::ranges::stable_sort(literals, std::greater{},
                             [&](int literal) { return value_of_literal(separation, literal); });
    literals.resize(std::min(length(literals), kMostLiterals));
    return literals;
}

std::vector<LiteralSet> conflicts_among(Separation& separation, std::span<const int> literals) {
    const Model& model = separation.model;
    std::vector<int> place(2UL * model.n(), -1);
    for (int i = 0; i < length(literals); ++i) place[literals[i]] = i;
    std::vector<LiteralSet> conflicts(literals.size());
    std::vector<Term> loads;
    for (int i = model.p; i < model.row_count(); ++i) {
        for (const Int sign : {1, -1}) {
            loads.clear();
            for_each_load(model, i, sign, [&](int literal, Int weight, Int room) {
                const int own = place[literal];
                if (own < 0) return;
                for (const auto [other, load] : loads) {
                    if (weight + load > room) conflicts[own][other] = conflicts[other][own] = true;
                }
                separation.work += 2 * length(loads);
                loads.push_back({own, weight});
            });
        }
    }
    return conflicts;
}

}  // namespace

void separate_cliques(Separation& separation) {
    const std::vector<int> literals = highest_literals(separation);
    const std::vector<LiteralSet> conflicts = conflicts_among(separation, literals);
    separation.work += 6 * separation.model.by_row.nonzeros();
    for (int seed = 0; seed < length(literals) && separation.is_fractional(literals[seed] / 2);
         ++seed) {
        Constraint cut{{}, {-kUnbounded, 1}};
        double total = 0;
        LiteralSet open = conflicts[seed];
        const auto take = [&](int i) {
            const int is_complement = literals[i] % 2;
            cut.terms.push_back({literals[i] / 2, 1 - 2 * is_complement});
            cut.sides.upper -= is_complement;
            total += value_of_literal(separation, literals[i]);
            open &= conflicts[i];
        };
        take(seed);
        for (int i = 0; i < length(literals); ++i) {
            const auto is_same = [&](Term term) { return term.index == literals[i] / 2; };
            if (open[i] && std::ranges::none_of(cut.terms, is_same)) take(i);
        }
        separation.work += 2 * length(literals);
        if (total > 1 + Separation::kMargin) separation.cuts.push_back(std::move(cut));
    }
}

}  // namespace pymobb
