#include "model/model.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace pymobb {
namespace {

/// A solution may break a mixed row by one part in so many of its stride.
constexpr Int kRowPrecision = Int{1} << 26;

bool evaluate_mixed(const Model& model, std::span<const Int> x, std::vector<Int>& activity) {
    std::vector<Wide> sums(model.row_count());
    for (int j = 0; j < model.n(); ++j) {
        if (x[j] == 0) continue;
        if (x[j] < 0 || x[j] > model.range[j] * model.kinds.unit(j)) return false;
        const Wide value = model.is_continuous(j) ? Wide{x[j]} : Wide{x[j]} * kFine;
        for (const auto [i, a] : model.by_column[j]) sums[i] += a * value;
    }
    activity.resize(sums.size());
    std::ranges::transform(sums, activity.begin(), whole_above);
    for (int k = 0; k < model.p; ++k) activity[k] += model.offset[k];
    for (int i = model.p; i < model.row_count(); ++i) {
        const Model::Row& row = model.rows[i];
        const Int leeway = row.is_mixed ? row.stride / kRowPrecision : 0;
        if (activity[i] < row.sides.lower - leeway || activity[i] > row.sides.upper + leeway)
            return false;
    }
    return true;
}

void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

void check_row(std::span<const Sparse<Int>::Entry> row, std::span<const Int> range) {
    Int room = kMaxActivity;
    for (const auto [j, a] : row) {
        require(j >= 0 && j < length(range), "a column index is out of range");
        require(a >= -kMaxActivity && a <= kMaxActivity, "a coefficient exceeds 2**60");
        require(range[j] == 0 || std::abs(a) <= room / range[j], "an activity can exceed 2**60");
        room -= std::abs(a) * range[j];
    }
}

}  // namespace

std::vector<Int> Model::worst_point() const {
    std::vector<Int> point(p);
    for (int k = 0; k < p; ++k) point[k] = objective_span(k).upper;
    return point;
}

Int Model::objective_step(int k) const {
    if (rows[k].is_mixed) return 1;
    Int step = 0;
    for (const auto [j, a] : by_row[k]) {
        step = std::gcd(step, a);
        if (step == 1) break;
    }
    return std::max(step, Int{1});
}

std::vector<double> Model::mean_costs() const {
    std::vector<double> costs(n());
    for (int k = 0; k < p; ++k) {
        for (const auto [j, a] : by_row[k]) {
            costs[j] += static_cast<double>(a * grain(j)) / static_cast<double>(rows[k].stride);
        }
    }
    return costs;
}

std::vector<Int> Model::point_of(std::span<const Int> x) const {
    std::vector<Int> point = offset;
    for (int k = 0; k < p; ++k) point[k] += whole_above(kinds.fine_value(by_row[k], x));
    return point;
}

std::optional<int> Model::column_of(int variable) const {
    const auto place = std::ranges::lower_bound(origin, variable);
    if (place == origin.end() || *place != variable) return {};
    return static_cast<int>(place - origin.begin());
}

Model Model::without_rows() const {
    Model other;
    other.p = p;
    other.range = range;
    other.kinds = kinds;
    other.offset = offset;
    other.origin = origin;
    other.base = base;
    other.by_row.reserve(row_count(), by_row.nonzeros());
    return other;
}

void Model::close_row(Interval sides, bool is_cut) {
    Row row{};
    row.stride = 1;
    row.is_cut = is_cut;
    row.is_mixed = kinds.is_mixed(by_row.open_line());
    for (const auto [j, a] : by_row.open_line()) {
        const Int change = a * range[j];
        row.activity.lower += std::min(change, Int{0});
        row.activity.upper += std::max(change, Int{0});
        row.swing = std::max(row.swing, std::abs(change));
        row.largest = std::max(row.largest, std::abs(a));
        row.stride = std::max(row.stride, std::abs(a) * grain(j));
    }
    // A side out of reach stays one step out of reach, so that the row is still infeasible.
    row.sides.lower = std::clamp(sides.lower, row.activity.lower, row.activity.upper + 1);
    row.sides.upper = std::clamp(sides.upper, row.activity.lower - 1, row.activity.upper);
    by_row.close_line();
    rows.push_back(row);
}

void Model::add_row(std::span<const Term> terms, Interval sides, bool is_cut) {
    for (const auto [j, a] : terms) by_row.add(j, a);
    close_row(sides, is_cut);
}

void Model::close() {
    by_column = by_row.transposed(n());
    links.assign(n(), 0);
    for (int i = p; i < row_count(); ++i) {
        if (by_row[i].size() != 2 || rows[i].is_cut) continue;
        for (const auto [j, a] : by_row[i]) ++links[j];
    }
}

bool Model::evaluate(std::span<const Int> x, std::vector<Int>& activity) const {
    if (is_mixed()) return evaluate_mixed(*this, x, activity);
    activity.assign(rows.size(), 0);
    for (int j = 0; j < n(); ++j) {
        if (x[j] == 0) continue;
        if (x[j] < 0 || x[j] > range[j]) return false;
        for (const auto [i, a] : by_column[j]) activity[i] += a * x[j];
    }
    for (int k = 0; k < p; ++k) activity[k] += offset[k];
    for (int i = p; i < row_count(); ++i) {
        if (activity[i] < rows[i].sides.lower || activity[i] > rows[i].sides.upper) return false;
    }
    return true;
}

std::size_t Model::bytes() const {
    return by_row.bytes() + by_column.bytes() + heap_bytes(rows, range, offset, origin, base);
}

Model make_model(int p, const Sparse<Int>& matrix, std::span<const Interval> sides,
                 std::vector<Int> range, Kinds kinds) {
    require(p >= 1 && p <= kMaxObjectives, "the number of objectives must be 1 to 32");
    require(matrix.lines() == p + length(sides), "each row needs its sides");
    for (const Int top : range) require(top >= 0 && top <= kMaxActivity, "a bound is out of range");
    require(!kinds.is_mixed() || kinds.grains().size() == range.size(), "each column needs a kind");
    for (int j = 0; j < length(kinds.grains()); ++j) {
        const Int grain = kinds.grains()[j];
        const bool fits = grain > 0 && grain <= kMostAmount && range[j] <= kMostAmount;
        require(grain == 0 || (fits && range[j] % 2 == 0), "a continuous column is not scaled");
    }

    Model model;
    model.p = p;
    model.range = std::move(range);
    model.kinds = std::move(kinds);
    model.offset.assign(p, 0);
    model.base.assign(model.n(), 0);
    model.origin.resize(model.n());
    std::iota(model.origin.begin(), model.origin.end(), 0);
    std::vector<int> last_row(model.n(), -1);
    for (int i = 0; i < matrix.lines(); ++i) {
        check_row(matrix[i], model.range);
        for (const auto [j, a] : matrix[i]) {
            require(std::exchange(last_row[j], i) != i, "a row lists a column twice");
            if (a != 0 && model.range[j] != 0) model.by_row.add(j, a);
        }
        model.close_row(i < p ? Interval{-kUnbounded, kUnbounded} : sides[i - p]);
    }
    model.close();
    return model;
}

}  // namespace pymobb
