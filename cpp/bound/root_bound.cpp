#include "bound/root_bound.hpp"

#include <algorithm>

#include "bound/lazy.hpp"

namespace pymobb {
namespace {

/// Past this many cuts, each new one takes the place of the one that was longest out of use.
constexpr int kMostCuts = 256;

/// The share of work without any success, and how fast the share follows experience.
constexpr double kLeastShare = 0.03;
constexpr double kLearningRate = 0.15;
constexpr double kPauseRate = 0.02;  ///< For an LP that has yet to finish.

}  // namespace

void RootBound::earn(std::int64_t work) {
    credit_ += (kLeastShare + success_) * static_cast<double>(work);
}

void RootBound::widen(std::span<Int> corner) const {
    const Cut cut = node_.cut(node_.cut_count() - 1);
    for (int k = 0; k < length(corner); ++k) {
        if (cut[k] == 0) corner[k] = kUnbounded;
    }
}

bool RootBound::has_refuted(Point corner) {
    const int p = length(corner);
    for (int i = length(node_.cuts) / (p + 1) - 1; i >= 0; --i) {
        work_ += p;
        if (slack(node_.cut(i).data(), corner.data(), p) >= 0) continue;
        const auto cut = node_.cuts.begin() + std::ptrdiff_t{i} * (p + 1);
        std::rotate(cut, cut + p + 1, node_.cuts.end());
        return true;
    }
    return false;
}

RootBound::Answer RootBound::try_to_refute(Point corner) {
    if (has_refuted(corner)) return Answer::kRefuted;
    if (credit_ <= 0) return Answer::kOutOfWork;
    LpBackend& backend = context_.backend;
    const std::int64_t start = backend.work;
    if (!node_.lp) {
        node_.lp = backend.make_lp();
        node_.rebase(root_, {});
    }
    ++context_.statistics.bound_lps;
    const LpStatus status =
        approach_corner(backend, node_, corner, static_cast<std::int64_t>(kCountedShare * credit_));
    certificate_.derive(*node_.lp, *root_, node_.domain);
    const double spent =
        static_cast<double>(backend.work - start + root_->by_row.nonzeros()) / kCountedShare;
    work_ += static_cast<std::int64_t>(spent);
    credit_ -= spent;

    const Cut cut = certificate_.cut();
    if (status != LpStatus::kPaused) context_.upper_bounds.add_to_floor(cut);
    const bool is_refuted = slack(cut.data(), corner.data(), length(corner)) < 0;
    if (!is_refuted && status == LpStatus::kPaused) {
        success_ *= 1 - kPauseRate;
        return Answer::kOutOfWork;
    }
    success_ += kLearningRate * (static_cast<int>(is_refuted) - success_);
    if (!is_refuted) return Answer::kOpen;
    if (node_.cut_count() == kMostCuts) {
        node_.cuts.erase(node_.cuts.begin(), node_.cuts.begin() + std::ssize(cut));
    }
    node_.cuts.insert(node_.cuts.end(), cut.begin(), cut.end());
    return Answer::kRefuted;
}

}  // namespace pymobb
