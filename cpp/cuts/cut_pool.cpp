#include "cuts/cut_pool.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace pymobb {
namespace {

constexpr int kMostPoolNonzeros = 40'000;
constexpr int kMostCutsAtOnce = 200;

/// The least distance of a cut from the solution, and the greatest cosine between two cuts.
constexpr double kLeastDepth = 0.005;
constexpr double kMostCosine = 0.8;

struct Breach {
    double depth;
    double norm;
    int place;
};

double per_grain(const Model& model, int j, Int a) {
    return static_cast<double>(a) * static_cast<double>(model.grain(j));
}

std::vector<Breach> breaches(std::span<const Constraint> cuts, const Model& model,
                             std::span<const double> x) {
    std::vector<Breach> found;
    for (int place = 0; place < length(cuts); ++place) {
        double excess = -static_cast<double>(cuts[place].sides.upper);
        double squares = 0;
        for (const auto [j, a] : cuts[place].terms) {
            excess += static_cast<double>(a) * x[j];
            squares += per_grain(model, j, a) * per_grain(model, j, a);
        }
        const double norm = std::sqrt(std::max(squares, 1.0));
        if (excess > kLeastDepth * norm) found.push_back({excess / norm, norm, place});
    }
    std::ranges::stable_sort(found, std::greater{}, &Breach::depth);
    return found;
}

}  // namespace

std::vector<int> best_cuts(std::span<const Constraint> cuts, const Model& model,
                           std::span<const double> x) {
    std::vector<Breach> rest = breaches(cuts, model, x);
    std::vector<int> best;
    std::vector<double> direction(x.size());
    while (!rest.empty() && length(best) < kMostCutsAtOnce) {
        const Breach chosen = rest.front();
        rest.erase(rest.begin());
        best.push_back(chosen.place);
        for (const auto [j, a] : cuts[chosen.place].terms)
            direction[j] = per_grain(model, j, a) / chosen.norm;
        std::erase_if(rest, [&](const Breach& other) {
            double product = 0;
            for (const auto [j, a] : cuts[other.place].terms)
                product += direction[j] * per_grain(model, j, a);
            return product > kMostCosine * other.norm;
        });
        for (const auto [j, a] : cuts[chosen.place].terms) direction[j] = 0;
    }
    return best;
}

void CutPool::add(std::span<const Constraint> cuts) {
    for (const Constraint& cut : cuts) nonzeros_ += length(cuts_.emplace_back(cut).terms);
    auto oldest = cuts_.begin();
    for (; nonzeros_ > kMostPoolNonzeros; ++oldest) nonzeros_ -= length(oldest->terms);
    cuts_.erase(cuts_.begin(), oldest);
}

std::vector<Constraint> CutPool::against(const Model& model, std::span<const double> x) {
    std::vector<Constraint> taken;
    for (const int place : best_cuts(cuts_, model, x)) {
        nonzeros_ -= length(taken.emplace_back(std::exchange(cuts_[place], {})).terms);
    }
    std::erase_if(cuts_, [](const Constraint& cut) { return cut.terms.empty(); });
    add(taken);
    return taken;
}

}  // namespace pymobb
