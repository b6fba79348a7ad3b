#include "bound/root_bound.hpp"

#include <algorithm>

#include "bound/lazy.hpp"

namespace pymobb {
namespace {

/// Past this many halfspaces, each new one takes the place of the one that was longest out of use.
constexpr int kMostHalfspaces = 256;

}  // namespace

void RootBound::widen(std::span<Int> corner) const {
    const Halfspace halfspace = node_.halfspace(node_.halfspace_count() - 1);
    for (int k = 0; k < length(corner); ++k) {
        if (halfspace[k] == 0) corner[k] = kUnbounded;
    }
}

bool RootBound::has_refuted(Point corner) {
    const int p = length(corner);
    for (int i = length(node_.halfspaces) / (p + 1) - 1; i >= 0; --i) {
        work_ += p;
        if (slack(node_.halfspace(i).data(), corner.data(), p) >= 0) continue;
        const auto halfspace = node_.halfspaces.begin() + std::ptrdiff_t{i} * (p + 1);
        std::rotate(halfspace, halfspace + p + 1, node_.halfspaces.end());
        return true;
    }
    return false;
}

RootBound::Answer RootBound::try_to_refute(Point corner, std::int64_t learners_work) {
    if (has_refuted(corner)) return Answer::kRefuted;
    const auto credit = static_cast<std::int64_t>(budget_.credit(learners_work));
    if (credit <= 0) return Answer::kOutOfWork;
    LpBackend& backend = context_.backend;
    const std::int64_t start = backend.work;
    if (!node_.lp) {
        node_.lp = backend.make_lp();
        node_.rebase(root_, {});
    }
    ++context_.statistics.bound_lps;
    const LpStatus status = approach_corner(backend, node_, corner, credit);
    certificate_.derive(*node_.lp, *root_, node_.domain);
    const std::int64_t spent = backend.work - start + root_->by_row.nonzeros();
    work_ += spent;
    budget_.spend(static_cast<double>(spent));

    const Halfspace halfspace = certificate_.halfspace();
    if (status != LpStatus::kPaused) context_.upper_bounds.add_root_bound(halfspace);
    const bool is_refuted = slack(halfspace.data(), corner.data(), length(corner)) < 0;
    budget_.judge(is_refuted);
    if (!is_refuted) return status == LpStatus::kPaused ? Answer::kOutOfWork : Answer::kOpen;
    if (node_.halfspace_count() == kMostHalfspaces) {
        node_.halfspaces.erase(node_.halfspaces.begin(),
                               node_.halfspaces.begin() + std::ssize(halfspace));
    }
    node_.halfspaces.insert(node_.halfspaces.end(), halfspace.begin(), halfspace.end());
    return Answer::kRefuted;
}

}  // namespace pymobb
