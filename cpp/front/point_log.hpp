// The points of one round in their order of arrival: one writer at a time, and readers that never
// lock. Chunks double in size and never move, so an entry below size() is always safe to read.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <vector>

#include "model/types.hpp"

namespace pymobb {

class PointLog {
public:
    struct Note {
        const void* source = nullptr;  ///< Lets a reader skip what it wrote itself.
        bool is_joined = false;        ///< Whether a segment leads here from the entry before.
    };

    struct Entry {
        Point point;
        Note note;
    };

    explicit PointLog(int p) : p_(p) {}

    [[nodiscard]] std::size_t size() const { return size_.load(std::memory_order_acquire); }

    Entry operator[](std::size_t i) const {
        const auto [chunk, place] = locate(i);
        return {record(chunks_[chunk].points, place, p_), chunks_[chunk].notes[place]};
    }

    void append(Point point, Note note) {
        const std::size_t i = size_.load(std::memory_order_relaxed);
        const auto [index, place] = locate(i);
        Chunk& chunk = chunks_[index];
        if (chunk.notes.empty()) {
            chunk.notes.resize(kFirstChunk << index);
            chunk.points.resize(chunk.notes.size() * p_);
        }
        std::ranges::copy(point, record(chunk.points, place, p_).begin());
        chunk.notes[place] = note;
        size_.store(i + 1, std::memory_order_release);
    }

    /// Only while nobody reads or writes.
    void clear() { size_ = 0; }

private:
    static constexpr std::size_t kFirstChunk = 64;
    static constexpr std::size_t kChunks = 40;

    struct Chunk {
        std::vector<Int> points;
        std::vector<Note> notes;
    };

    static std::array<std::size_t, 2> locate(std::size_t i) {
        const std::size_t chunk = std::bit_width(i / kFirstChunk + 1) - 1;
        return {chunk, i + kFirstChunk - (kFirstChunk << chunk)};
    }

    int p_;
    std::array<Chunk, kChunks> chunks_;
    std::atomic<std::size_t> size_ = 0;
};

}  // namespace pymobb
