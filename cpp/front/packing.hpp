// Solutions in as few bits as their bounds allow, the integers first.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "model/model.hpp"

namespace pymobb {

/// Points with their packed solutions.
struct Batch {
    std::vector<Int> points;
    std::vector<std::uint64_t> solutions;

    void append(Point point, std::span<const std::uint64_t> solution) {
        points.insert(points.end(), point.begin(), point.end());
        solutions.insert(solutions.end(), solution.begin(), solution.end());
    }
};

class Packing {
public:
    explicit Packing(const Model& model) : fields_(model.n()) {
        constexpr int kWordBits = 64;
        int used = 0;
        for (int j = 0; j < model.n(); ++j) {
            if (model.is_continuous(j)) continue;
            const int bits =
                std::max(1, static_cast<int>(std::bit_width<std::uint64_t>(model.range[j])));
            if (used + bits > kWordBits) {
                ++words_;
                used = 0;
            }
            fields_[j] = {words_ - 1, used, (std::uint64_t{1} << bits) - 1};
            used += bits;
        }
        integer_words_ = words_;
        for (int j = 0; j < model.n(); ++j) {
            if (model.is_continuous(j)) fields_[j] = {words_++, 0, UINT64_MAX};
        }
    }

    [[nodiscard]] int words() const { return words_; }
    [[nodiscard]] int integer_words() const { return integer_words_; }

    /// Appends a feasible solution and its point to a batch.
    void pack(Point point, std::span<const Int> solution, Batch& batch) const {
        batch.points.insert(batch.points.end(), point.begin(), point.end());
        batch.solutions.resize(batch.solutions.size() + words_);
        const auto words = std::span(batch.solutions).last(words_);
        for (int j = 0; j < length(fields_); ++j)
            words[fields_[j].word] |= static_cast<std::uint64_t>(solution[j]) << fields_[j].shift;
    }

    /// Writes solution i of a batch.
    template <class Value>
    void unpack(const Batch& batch, std::size_t i, std::span<Value> solution) const {
        const auto words = record(batch.solutions, i, words_);
        for (int j = 0; j < length(fields_); ++j) {
            const auto [word, shift, mask] = fields_[j];
            solution[j] = static_cast<Value>(words[word] >> shift & mask);
        }
    }

private:
    struct Field {
        int word;
        int shift;
        std::uint64_t mask;
    };

    std::vector<Field> fields_;
    int words_ = 1;
    int integer_words_;
};

}  // namespace pymobb
