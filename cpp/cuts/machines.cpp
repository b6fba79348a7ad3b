#include "cuts/machines.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace pymobb {
namespace {

using Job = Machines::Job;

/// Within these, no sum of times can overflow.
constexpr Int kLongestTime = Int{1} << 44;
constexpr int kMostJobs = 64;

constexpr int kLeastJobs = 3;

/// Looking through more rows would keep a stop waiting.
constexpr std::size_t kMostOrders = 100'000;

/// For times i and j: if i comes first, j is at least so much later. One of the two comes first.
using Gaps = std::map<std::pair<int, int>, Int>;

Gaps gaps_of(const Model& model) {
    // By the 0-1 variable, its value, and the times in their order.
    std::map<std::tuple<int, bool, int, int>, Int> forced;
    const auto is_flag = [&](Term term) { return model.range[term.index] == 1; };
    const auto is_time = [&](Term term) {
        return model.range[term.index] <= kLongestTime && !model.is_continuous(term.index);
    };
    for (int i = model.p; i < model.row_count() && forced.size() < kMostOrders; ++i) {
        if (length(model.by_row[i]) != 3) continue;
        std::vector<Term> terms(model.by_row[i].begin(), model.by_row[i].end());
        if (std::ranges::count_if(terms, is_flag) != 1 || !std::ranges::all_of(terms, is_time))
            continue;
        std::ranges::sort(terms, {},
                          [&](Term term) { return std::pair(is_flag(term), term.value); });
        if (terms[0].value != -1 || terms[1].value != 1) continue;
        const auto [flag, weight] = terms[2];
        const auto [lower, upper] = model.rows[i].sides;
        const auto force = [&, flag = flag](bool value, int first, int second, Int gap) {
            if (std::abs(gap) <= kLongestTime) forced[{flag, value, first, second}] = gap;
        };
        if (model.rows[i].has_lower())
            force(weight < 0, terms[0].index, terms[1].index, lower - std::min(weight, Int{0}));
        if (model.rows[i].has_upper())
            force(weight > 0, terms[1].index, terms[0].index, std::max(weight, Int{0}) - upper);
    }
    Gaps gaps;
    for (const auto& [condition, gap] : forced) {
        const auto [flag, value, first, second] = condition;
        const auto other = forced.find({flag, !value, second, first});
        if (other == forced.end()) continue;
        gaps[{first, second}] = gap;
        gaps[{second, first}] = other->second;
    }
    return gaps;
}

/// A column may count from any point of its job. This finds starts and ends which the gaps keep
/// apart: end_i - start_j <= gap_ij. They are the true ones if there are no set-up times.
std::vector<Job> jobs_of(std::span<const int> columns, const Gaps& gaps) {
    const int count = length(columns);
    const auto gap = [&](int i, int j) { return gaps.at({columns[i], columns[j]}); };
    std::vector<Int> starts(count, -kUnbounded);
    std::vector<Int> ends(count, kUnbounded);
    starts[0] = 0;
    for (int i = 1; i < count; ++i) ends[i] = gap(i, 0);
    for (int j = 1; j < count; ++j) {
        for (int i = 1; i < count; ++i) {
            if (i != j) starts[j] = std::max(starts[j], ends[i] - gap(i, j));
        }
        ends[0] = std::min(ends[0], gap(0, j) + starts[j]);
    }
    std::vector<Job> jobs;
    for (int j = 0; j < count; ++j) {
        if (ends[j] > starts[j]) jobs.push_back({columns[j], starts[j], ends[j] - starts[j]});
    }
    return jobs;
}

/// A unit for the jobs' lengths in which their products with times fit a row.
Int unit_for(std::span<const Job> jobs, Int release, const Model& model) {
    double lengths = 0;
    double latest = 0;
    for (const auto [column, start, duration] : jobs) {
        const auto j = model.column_of(column);
        const Int head_start = std::abs(model.base[column] + start - release);
        lengths += static_cast<double>(duration);
        latest = std::max(latest, static_cast<double>(head_start + (j ? model.range[*j] : 0)));
    }
    return 1 + static_cast<Int>(lengths * (lengths + latest) / (kMaxActivity / 2.0));
}

/// For the listed jobs, which start at `release` or later. Shorter jobs would be apart too, so the
/// lengths may be rounded down.
Constraint cut_for(std::span<const Job> jobs, Int release, const Model& model) {
    Constraint cut{{}, {-kUnbounded, 0}};
    const Int unit = unit_for(jobs, release, model);
    Int before = 0;
    for (const auto [column, start, duration] : jobs) {
        const Int weight = duration / unit;
        cut.sides.upper += weight * (model.base[column] + start - release - before);
        before += weight * unit;
        const auto j = model.column_of(column);
        if (j && weight > 0) cut.terms.push_back({*j, -weight});
    }
    return cut;
}

}  // namespace

/// Each time joins the first machine with all of whose jobs it has a gap.
Machines::Machines(const Model& root) {
    const Gaps gaps = gaps_of(root);
    std::vector<char> is_placed(root.n());
    std::vector<int> columns;
    for (auto pair = gaps.begin(); pair != gaps.end();) {
        const int first = pair->first.first;
        for (columns.assign(1, first); pair != gaps.end() && pair->first.first == first; ++pair) {
            const int next = pair->first.second;
            const auto has_gap = [&](int column) { return gaps.contains({column, next}); };
            if (is_placed[next] == 0 && length(columns) < kMostJobs &&
                std::ranges::all_of(columns, has_gap)) {
                columns.push_back(next);
            }
        }
        if (length(columns) < kLeastJobs) continue;
        for (const int column : columns) is_placed[column] = 1;
        machines_.push_back(jobs_of(columns, gaps));
    }
}

/// For each release, the most violated set is made of the jobs whose middles come first.
void Machines::separate(Separation& separation) const {
    if (machines_.empty()) return;
    const Model& model = separation.model;
    std::vector<double> x;
    model.lift<double>(separation.x, x);
    const auto earliest = [&](const Job& job) { return model.base[job.column] + job.start; };
    const auto start = [&](const Job& job) {
        return x[job.column] + static_cast<double>(job.start);
    };
    for (std::vector<Job> jobs : machines_) {
        std::ranges::sort(jobs, {}, [&](const Job& job) {
            return 2 * start(job) + static_cast<double>(job.length);
        });
        while (length(jobs) > 1) {
            const Int release = earliest(std::ranges::min(jobs, {}, earliest));
            Int end = release;
            double breach = 0;
            for (std::size_t count = 1; const Job& job : jobs) {
                breach += static_cast<double>(job.length) * (static_cast<double>(end) - start(job));
                end += job.length;
                if (breach > Separation::kMargin * static_cast<double>(end - release))
                    separation.cuts.push_back(
                        cut_for(std::span(jobs).first(count), release, model));
                separation.work += 20 * static_cast<std::int64_t>(count++);
            }
            std::erase_if(jobs, [&](const Job& job) { return earliest(job) == release; });
        }
    }
}

}  // namespace pymobb
