// What branching on each variable has done so far: how many others propagation then fixed, and how
// often the child was closed at once.
//
// Gains in the bound (pseudocosts) are left out. They change with the weights of the objectives
// from zone to zone, and one-pivot penalties tell them better.
#pragma once

#include <array>
#include <vector>

namespace pymobb {

class History {
public:
    struct Branch {
        int variable;  ///< Of the root.
        bool is_up;
    };

    explicit History(int variables) : records_(variables) {}

    void note(Branch branch, double fixed, bool is_closed) {
        Record& own = records_[branch.variable][static_cast<int>(branch.is_up)];
        own.closing += kLearningRate * (static_cast<int>(is_closed) - own.closing);
        for (Record* record : {&own, &all_})
            record->fixed += (fixed - record->fixed) / ++record->count;
    }

    /// How much branching on a variable settles. One that is untried counts as the mean.
    [[nodiscard]] double effect(int variable) const {
        double reach = 1;
        double closing = kLeastClosing;
        for (const Record& record : records_[variable]) {
            reach += record.count > 0 ? record.fixed : all_.fixed;
            closing += record.closing;
        }
        return reach * reach * closing;
    }

private:
    static constexpr double kLearningRate = 0.1;
    static constexpr double kLeastClosing = 0.1;

    struct Record {
        double count = 0;
        double fixed = 0;
        double closing = 0.3;
    };

    std::vector<std::array<Record, 2>> records_;
    Record all_;
};

}  // namespace pymobb
