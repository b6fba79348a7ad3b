#include "presolve/postsolve.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace pymobb {
namespace {

void undo(int column, const Postsolve::Definition& definition, std::vector<Int>& x) {
    x[column] = definition.constant + value_of(definition.terms, x);
}

void undo(int column, const Postsolve::Merger& merger, std::vector<Int>& x) {
    x[column] = std::max(x[merger.into] - merger.range, Int{0});
    x[merger.into] -= x[column];
}

}  // namespace

void Postsolve::finish(int n, std::vector<int> kept) {
    n_ = n;
    kept_ = std::move(kept);
}

void Postsolve::restore(std::span<const Int> x, std::vector<Int>& solution) const {
    solution.assign(n_, 0);
    for (int j = 0; j < length(kept_); ++j) solution[kept_[j]] = x[j];
    for (const auto& step : std::views::reverse(steps_)) {
        std::visit([&](const auto& change) { undo(step.column, change, solution); }, step.change);
    }
}

void Postsolve::project(std::vector<Int>& x) const {
    for (const auto& [column, change] : steps_) {
        if (const auto* merger = std::get_if<Merger>(&change)) x[merger->into] += x[column];
        const auto* definition = std::get_if<Definition>(&change);
        if (definition != nullptr && definition->terms.size() == 1 &&
            definition->terms[0].index == column) {
            x[column] = (x[column] - definition->constant) * definition->terms[0].value;
        }
    }
    for (int j = 0; j < length(kept_); ++j) x[j] = x[kept_[j]];
    x.resize(kept_.size());
}

std::vector<double> Postsolve::inherit(std::vector<double> numbers) const {
    if (numbers.empty()) return numbers;
    for (const auto& [column, change] : steps_) {
        int heir = column;
        if (const auto* merger = std::get_if<Merger>(&change)) heir = merger->into;
        const auto* definition = std::get_if<Definition>(&change);
        if (definition != nullptr && definition->terms.size() == 1)
            heir = definition->terms[0].index;
        numbers[heir] = std::max(numbers[heir], numbers[column]);
    }
    std::vector<double> inherited;
    inherited.reserve(kept_.size());
    for (const int j : kept_) inherited.push_back(numbers[j]);
    return inherited;
}

}  // namespace pymobb
